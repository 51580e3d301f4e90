"""When overtime can be bought, and what must be remembered of it."""
