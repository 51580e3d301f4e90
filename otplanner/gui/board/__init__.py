"""The Board tab, and making the schedule."""
