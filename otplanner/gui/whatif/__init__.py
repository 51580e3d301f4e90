"""The tabs that put further questions to a solved plan."""
