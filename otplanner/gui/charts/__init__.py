"""Draws the charts that report.charts describes."""
