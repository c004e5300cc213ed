"""What was made when, and at what cost. The timeline writes a row of spells, and every figure is a sum of them.

Times are the seconds of the plant's clock, as `Clock.seconds` gives them.
"""

from solver.account.ended_orders import EndedOrder, Ending
from solver.account.history import History, Outage, WorkedShift
from solver.account.ledger import AppliedPlan, LastCount, Ledger, Outcome
from solver.account.line_account import LineAccount, ShiftFigures, ShiftReport
from solver.account.period import Hour, Loss, PeriodAccount
from solver.account.seen_stops import SeenStop
from solver.account.sharing import Uncounted
from solver.account.spells import Output, Scrapped, Setup, Spell, outputs
