"""Structures, their stations, and the one evaluator that gives every figure."""
