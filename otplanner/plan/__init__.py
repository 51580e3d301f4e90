"""The plan in the user's terms: frozen types, their checks and the calendar."""
