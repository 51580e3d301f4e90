"""What to do next, in words that can be followed as written."""
