"""A found table as a machine's stops."""
