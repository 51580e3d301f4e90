"""Numbers, money and places as a scheduler says them."""
