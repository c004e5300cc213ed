"""Working time, and the events applied to it in order."""
