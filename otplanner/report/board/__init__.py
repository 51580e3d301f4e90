"""The board: the runs on the plant's clock, and each part's stock under them."""
