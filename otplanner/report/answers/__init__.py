"""Each analysis as a headline, tables and charts."""
