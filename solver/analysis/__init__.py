"""Questions about a situation beyond its best plans."""
