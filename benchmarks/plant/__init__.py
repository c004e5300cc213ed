"""A simulated plant, in which the same orders are made under a foreman's rule and under Taktboard's advice.

Only `adviser` knows Taktboard. The line, the working days and the foreman share no code with it.
"""
