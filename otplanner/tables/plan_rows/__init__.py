"""A found table as rows of a plan."""
