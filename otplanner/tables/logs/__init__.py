"""What a machine writes: its stops, its states and its counter."""
