"""The times in a table, in whatever way they are written."""
