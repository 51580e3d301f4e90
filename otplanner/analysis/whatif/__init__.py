"""Questions put to a solved plan."""
