"""Accounts for a period of working time: what was made against the target, and where the rest went.

Times are the seconds of the plant's clock, as `Clock.seconds` gives them.
"""

from dashboard.shift_account.account import Account, Hour, Loss
