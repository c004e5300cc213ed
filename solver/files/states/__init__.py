"""State tables in a plant's own layouts, and which machine and product each row belongs to."""
