"""Downloads of weather and water agencies, each recognised by its content."""
