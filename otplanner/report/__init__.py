"""Results in a scheduler's words, shared by the command line and the window."""
