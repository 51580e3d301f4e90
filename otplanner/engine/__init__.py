"""Numbers only: timeline, ledger, lattice, and the backward and forward passes."""
