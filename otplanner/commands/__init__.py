"""What each command does. Each function gives the text to print."""
