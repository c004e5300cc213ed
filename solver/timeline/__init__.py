"""Events applied in order, and the line run between them."""
