"""Choosing a plan: the spirals and their rings, the schedule, the cards, the rules and the ways out."""
