"""Charts as plain data: what to draw, where, and what it says on hover."""
