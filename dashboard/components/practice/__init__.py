"""What only a line for practice has: a clock of its own, a guided story, or simulated machines."""
