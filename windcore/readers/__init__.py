"""Users' own files, read into clean records."""
