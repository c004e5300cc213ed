"""The shift in a screen's address, or else the latest to have started, and its account."""

from datetime import datetime

from dashboard.errors import Missing
from dashboard.frame import Screen
from dashboard.service import Snapshot
from solver import wording
from solver.account import LineAccount, PeriodAccount, SeenStop, WorkedShift
from solver.language import marked, tr
from solver.timeline import Timeline, line_account, shift_account
from solver.worktime import Clock

_NO_SHIFT = marked("This line has no shift at this time. Open Shift from the menu, or check the calendar in Set-up.")
_AFTERWARDS_S = 7 * 86_400  # how long after a shift the machines' stops may still concern it


def timeline(screen: Screen) -> Timeline:
    """To the second."""
    return Snapshot(screen.log, screen.now).timeline


def whole_account(screen: Screen) -> LineAccount:
    return line_account(screen.once(timeline))


def shift(screen: Screen) -> WorkedShift:
    """A time before the line's first shift means that shift."""
    whole = screen.once(whole_account)
    try:
        named = datetime.fromisoformat(text) if (text := screen.address.get("shift")) else screen.now
        second = whole.clock.seconds(screen.log.instant(named))
    except (ValueError, OverflowError):
        raise Missing(tr(_NO_SHIFT)) from None
    if not whole.shifts:
        raise Missing(tr(_NO_SHIFT))
    return whole.shift_at(second) or whole.shifts[0]


def account(screen: Screen) -> PeriodAccount:
    """The chosen shift's, with the work after it as far as that was done or is booked."""
    chosen = screen.once(shift)
    return shift_account(screen.once(timeline), screen.once(whole_account), chosen, seen_stops(screen, chosen, chosen))


def seen_stops(screen: Screen, first: WorkedShift, last: WorkedShift) -> list[SeenStop]:
    following = (each.start for each in screen.once(whole_account).shifts if each.start > last.start)
    return screen.services.signals.seen_stops(screen.log, first.start, next(following, last.end + _AFTERWARDS_S))


def title(chosen: WorkedShift, clock: Clock, now: datetime) -> str:
    start, end = clock.at(chosen.start), clock.at(chosen.end)
    hours = tr("{first} to {last}", first=f"{start:%H:%M}", last=f"{end:%H:%M}")
    return wording.dotted(wording.shift(chosen.name), wording.commas(wording.day(chosen.day, now.date()), hours))
