"""The order book: the sequence of the orders, a plan for each, and the overtime on each date."""
