"""The shop's page, and its file."""
