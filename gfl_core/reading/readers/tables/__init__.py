"""Users' own tables. Their content says what each column is; titles are evidence."""
