"""What was forecast, and what came of it."""
