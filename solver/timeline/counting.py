"""Which counts matter, so that a gateway may send one every second.

Of the counts that follow one another in one slot, with no other event between them, only the first, the last and the
confirmed ones have a lasting effect. A slot is a clock hour, or its part before or after a change of shift.
"""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime

from solver.domain import Calendar, minutes

CountSlot = tuple[datetime, int]


def shift_changes(*calendars: Calendar) -> list[int]:
    """The minutes of the day at which a shift of any of these calendars begins or ends, in order."""
    times = {calendar.shift_start for calendar in calendars if not calendar.shifts}
    times |= {at for calendar in calendars for shift in calendar.shifts or () for at in (shift.start, shift.end)}
    return sorted(map(minutes, times))


def count_slot(at: datetime, changes: Sequence[int]) -> CountSlot:
    return at.replace(minute=0, second=0, microsecond=0), bisect_right(changes, minutes(at.time()))
