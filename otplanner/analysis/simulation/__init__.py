"""Playing a plan event by event, as a check on the engine."""
