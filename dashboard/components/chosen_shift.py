"""The shift in a screen's address, or else the latest to have started, and its account."""

from datetime import datetime, timedelta

from dashboard.errors import Missing
from dashboard.frame import Screen
from dashboard.shift_account import Account
from solver import wording
from solver.worktime import ShiftTime, Workdays

SECOND = timedelta(seconds=1)
_NO_SHIFT = "There is no shift at this time. Open Shift from the menu, or check the calendar in Set-up."


def shift(screen: Screen) -> ShiftTime:
    try:
        named = datetime.fromisoformat(text) if (text := screen.address.get("shift")) else screen.now
        when = min(screen.now, screen.log.instant(named))
        found = workdays_at(screen, when).last_shift(when) if when.year > 1971 else None
    except (ValueError, OverflowError):
        found = None
    if found is None:
        raise Missing(_NO_SHIFT)
    return found


def workdays_at(screen: Screen, when: datetime) -> Workdays:
    """The calendar as it was then. For an earlier order, that takes replaying the log."""
    latest = screen.log.timeline.situation
    return latest.workdays if when >= latest.start_at else screen.log.replay(when, when)[0].situation.workdays


def account(screen: Screen) -> Account:
    """The chosen shift's account, with the overtime after it as far as that was worked or is booked."""
    chosen = screen.once(shift)
    after = workdays_at(screen, chosen.end).periods(chosen.end, chosen.end + timedelta(days=1))
    latest = chosen.end
    for period in after:
        if not period.overtime or period.day != chosen.day:
            break
        latest = period.end
    whole = account_between(screen, chosen.start, latest)
    ends = [whole.clock.seconds(chosen.end), *(int(part.end) + (not part.seconds) for part in whole.times)]
    return whole.cut(max([*ends, *(at + 1 for at, _ in whole.scrap)]))


def account_between(screen: Screen, since: datetime, until: datetime) -> Account:
    log, real = screen.log, screen.log.clock == "real"
    stops = screen.services.signals.stops(log.key, since.timestamp(), until.timestamp()) if real else []
    return Account.of(log, since, until, screen.now, stops)


def title(chosen: ShiftTime, now: datetime) -> str:
    return f"{chosen.name} · {wording.day(chosen.day, now.date())}, {chosen.start:%H:%M} to {chosen.end:%H:%M}"


def duration(seconds: float) -> str:
    """'40 s', '12 min' or '3 h 05 min'."""
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{seconds:.0f} s" if seconds < 59.5 else f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"
