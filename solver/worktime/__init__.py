"""When the plant works: its clock, and each date's shifts, breaks and possible overtime."""

from solver.worktime.clock import Clock
from solver.worktime.presets import SHIFT_PRESETS, move_to_shifts
from solver.worktime.spans import Exact, Spans, exact, joined, length, seconds_in, within
from solver.worktime.workdays import DAY, Period, ShiftTime, Window, Workdays, dates
