"""The CP-SAT model and its presolve."""
