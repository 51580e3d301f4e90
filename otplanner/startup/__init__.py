"""What must work before any library has loaded. It uses only Python's own."""
