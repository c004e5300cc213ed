"""Accounts for working time: what was made against the target, and where the rest went.

    the log → slices (of working time) and outages → account

Times are the seconds of the plant's clock, as `Clock.seconds` gives them.
"""
