"""Everything that can be wrong with a plan, found at once."""
