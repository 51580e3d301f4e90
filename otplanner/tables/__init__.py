"""Other programs' tables: spreadsheets, reports and logs."""
