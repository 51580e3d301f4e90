"""MTBF and MTTR from a machine's own stops."""
