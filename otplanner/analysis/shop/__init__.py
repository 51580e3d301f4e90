"""Several presses, which meet only in their overtime crews."""
