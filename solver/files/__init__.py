"""Reading and writing cases and state tables."""
