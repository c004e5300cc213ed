"""Reads a timeline's account: by shift for the line, and by day for the present order."""

import math
from collections.abc import Iterable
from datetime import date

from solver.account import LineAccount, Output, PeriodAccount, SeenStop, ShiftReport, WorkedShift, outputs
from solver.timeline.timeline import Timeline

_LONGEST_AHEAD_S = 86_400


def line_account(timeline: Timeline) -> LineAccount:
    return LineAccount(timeline.situation.workdays.clock, timeline.second, timeline.history, timeline.ledgers)


def shift_account(
    timeline: Timeline, account: LineAccount, shift: WorkedShift, stops: Iterable[SeenStop] = ()
) -> PeriodAccount:
    """The latest shift also has the time that is still to come, with the overtime that is booked after it."""
    if (shift,) != account.shifts[-1:]:
        return account.period(shift, shift, stops)
    later = timeline.copy()
    later.advance(account.clock.at(shift.end + _LONGEST_AHEAD_S))
    following = later.history.shifts[len(account.shifts) :]
    new = later.ledger.uncounted[len(timeline.ledger.uncounted) :]
    return account.period(shift, shift, stops, [s for s in new if not following or s.start < following[0].start])


def shift_report(
    timeline: Timeline, since: float = -math.inf, until: float = math.inf, stops: Iterable[SeenStop] = ()
) -> ShiftReport:
    """The shifts that overlap this time, from the first order's start until now."""
    account = line_account(timeline)
    return account.report(max(since, account.first_worked(timeline.first_start)), until, stops)


def daily_output(timeline: Timeline) -> dict[date, Output]:
    """Of the present order, for each date on which it has made something."""
    ledger, spells = timeline.ledger, timeline.ledger.spells
    starts: dict[date, float] = {}
    for shift in reversed(timeline.history.shifts) if spells else ():
        starts[shift.day] = shift.start
        if shift.start <= spells[0].start:
            break
    days = sorted(starts, key=starts.__getitem__) or [timeline.situation.today]
    sums = outputs(spells, ledger.scrap, [starts[day] for day in days[1:]])
    return {day: output for day, output in zip(days, sums, strict=True) if output.units}


def made_this_shift(timeline: Timeline) -> int:
    """The present order's good units in the latest shift. At the very start of a shift, that is the one before."""
    ledger, shift = timeline.ledger, shift_to_count(timeline)
    return outputs(ledger.spells, ledger.scrap, [shift.start] if shift else [])[-1].units


def shift_to_count(timeline: Timeline) -> WorkedShift | None:
    return timeline.history.shift_to_count(timeline.second)
