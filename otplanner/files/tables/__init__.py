"""Tables from spreadsheets and text files."""
