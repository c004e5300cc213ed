"""How figures and dates are written for people, on screen and on the command line."""

import math
from collections.abc import Sequence
from datetime import date, datetime

CRITERIA = {
    "cycle_s": "cycle time",
    "tool_cost": "tool cost",
    "energy_cost": "energy cost",
    "total_cost": "total cost",
    "order_cost": "cost of finishing",
}

# Spelled out because strftime follows the machine's locale.
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def day(when: date | None, today: date | None = None) -> str:
    """'Thu 12 Jun', with the year where it is not that of `today`."""
    if when is None:
        return "not within ten years"
    far = today is not None and when.year != today.year
    return f"{_WEEKDAYS[when.weekday()]} {when.day} {_MONTHS[when.month - 1]}" + (f" {when.year}" if far else "")


def moment(when: date) -> str:
    """'Thu 12 Jun 14:30', or the day alone for a plain date."""
    return f"{day(when)} {when:%H:%M}" if isinstance(when, datetime) else day(when)


def window(start: datetime, end: datetime) -> str:
    """'Sat 14 Jun 06:00 to 14:00', with the second day where there is one."""
    return f"{moment(start)} to " + (f"{end:%H:%M}" if end.date() == start.date() else moment(end))


def finish(when: date | None, today: date | None = None) -> str:
    """Like `day`, with the time of day where `when` has one."""
    return f"{day(when, today)} {when:%H:%M}" if isinstance(when, datetime) else day(when, today)


def percent(share: float) -> str:
    """A chance is never rounded to a certainty that it is not."""
    return f"{min(max(round(share * 100), share > 0), 99 + (share == 1)):.0f} %"


def money_decimals(value: float) -> int:
    """Decimals that keep three significant digits, and cents below 1,000."""
    size = abs(value)
    if size >= 1000:
        return 0
    return 2 if size == 0 else min(12, max(2, 2 - math.floor(math.log10(size))))


def money(value: float) -> str:
    return f"{value:,.{money_decimals(value)}f}"


def number(value: float, decimals: int = 1) -> str:
    """Without trailing zeros."""
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def figure(criterion: str, value: float) -> str:
    """A criterion's value, with its unit where it has one."""
    return f"{number(value)} s" if criterion == "cycle_s" else money(value)


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listing(parts: Sequence[str]) -> str:
    """'a, b and c'."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def dotted(*parts: str | None) -> str:
    """'m1 · Lathe'. Empty parts are left out."""
    return " · ".join(filter(None, parts))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
