"""The plan as tables of typed text."""
