"""What the workbook reader does not tell: error values, which it takes for blanks, and how a code is shown."""
