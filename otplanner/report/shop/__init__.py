"""The whole shop on one page."""
