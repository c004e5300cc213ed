"""Machines that report for themselves.

    sources/ (readings) → tracker (parts, cycles, stops) → link (one connection) → hub → counts, questions, learning

Times are Unix seconds throughout. Nothing is ever written to a machine.
"""
