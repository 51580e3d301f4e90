"""A plan being edited: its JSON data, finished or not, seen as tables of typed text."""
