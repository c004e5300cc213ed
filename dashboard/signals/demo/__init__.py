"""A line fed by simulated machines."""
