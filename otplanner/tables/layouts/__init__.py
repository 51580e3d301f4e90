"""Finding a table in a grid, and what its columns hold."""
