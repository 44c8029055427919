"""Reading a series from a file as people save them: cells, then the table in them, then numbers."""
