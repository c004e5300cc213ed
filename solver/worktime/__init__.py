"""When the plant works."""
