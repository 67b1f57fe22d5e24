"""From files and archives to records."""
