"""Whole results: as text, JSON, paper and workbook."""
