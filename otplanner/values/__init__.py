"""Numbers, durations and dates as people and spreadsheets write them."""
