"""The case as users write it: self-validating, frozen, and free of any solver."""
