"""Making and mending the run list."""
