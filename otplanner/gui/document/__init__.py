"""The open plan: its history, its file and its live result."""
