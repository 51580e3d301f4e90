"""The machine on a grid of progress and time."""
