"""The editors of a plan."""
