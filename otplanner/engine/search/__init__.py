"""The compiled heart of the schedule search: moves on a run list, and a quick estimate of its cost."""
