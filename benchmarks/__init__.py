"""Speed and memory, measured on generated lines."""
