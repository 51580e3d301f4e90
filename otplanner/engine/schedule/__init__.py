"""A schedule of runs, made ready for the passes."""
