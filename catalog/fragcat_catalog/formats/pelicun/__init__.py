"""pelicun: CSV tables, with their JSON metadata."""
