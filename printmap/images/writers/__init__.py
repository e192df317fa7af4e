"""One format a module. Each has `write(file, picture)`, and holds only a few strips at a time."""
