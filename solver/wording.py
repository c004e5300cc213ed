"""How figures and dates are written for people, on screen and on the command line.

A sentence is written whole, with a placeholder for each value, and each variant is a sentence of its own. Only whole
sentences and the items of a list are joined.
"""

import math
from collections.abc import Iterable, Sequence
from datetime import date, datetime

Item = object  # of a list to join: text, or anything false to leave it out, as in `late and "It is late."`

CRITERIA = {
    "cycle_s": "cycle time",
    "tool_cost": "tool cost",
    "energy_cost": "energy cost",
    "total_cost": "total cost",
    "order_cost": "cost of finishing",
    "expected_cost": "expected cost",
}

# Spelled out because strftime follows the machine's locale.
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NOUNS = {  # for one, and for any other number
    "change": ("{count} change", "{count} changes"),
    "cover": ("{count} cover", "{count} covers"),
    "day": ("{count} day", "{count} days"),
    "event": ("{count} event", "{count} events"),
    "listed pair": ("{count} listed pair", "{count} listed pairs"),
    "machine": ("{count} machine", "{count} machines"),
    "measured state": ("{count} measured state", "{count} measured states"),
    "order": ("{count} order", "{count} orders"),
    "plan": ("{count} plan", "{count} plans"),
    "problem": ("{count} problem", "{count} problems"),
    "product": ("{count} product", "{count} products"),
    "row": ("{count} row", "{count} rows"),
    "spare": ("{count} spare", "{count} spares"),
    "state": ("{count} state", "{count} states"),
    "table": ("{count} table", "{count} tables"),
    "unit": ("{count} unit", "{count} units"),
    "value": ("{count} value", "{count} values"),
    "waiting order": ("{count} waiting order", "{count} waiting orders"),
    "working day": ("{count} working day", "{count} working days"),
}


def day(when: date | None, today: date | None = None) -> str:
    """'Thu 12 Jun', with the year where it is not that of `today`."""
    if when is None:
        return "not within ten years"
    far = today is not None and when.year != today.year
    return f"{_WEEKDAYS[when.weekday()]} {when.day} {_MONTHS[when.month - 1]}" + (f" {when.year}" if far else "")


def moment(when: date | None, today: date | None = None) -> str:
    """'Thu 12 Jun 14:30', or like `day` for a plain date."""
    return f"{day(when, today)} {when:%H:%M}" if isinstance(when, datetime) else day(when, today)


def window(start: datetime, end: datetime) -> str:
    """'Sat 14 Jun 06:00 to 14:00', with the second day where there is one."""
    return f"{moment(start)} to {clock_time(end, start)}"


def clock_time(when: datetime, now: datetime) -> str:
    """The time of day alone, if it is today."""
    return f"{when:%H:%M}" if when.date() == now.date() else moment(when)


def lasting(seconds: float) -> str:
    """'12 min', '3 h' or '4 days', rounded down. Empty under a minute."""
    minutes = int(seconds // 60)
    if minutes < 120:
        return f"{minutes} min" if minutes > 0 else ""
    return f"{minutes // 60} h" if minutes < 48 * 60 else f"{minutes // 1440} days"


def plural(amount: int, one: str, other: str, **values: object) -> str:
    """The sentence that fits this amount, which is its {count}."""
    return (one if amount == 1 else other).format(count=f"{amount:,}", **values)


def percent(share: float) -> str:
    """A chance is never rounded to a certainty that it is not."""
    return f"{min(max(round(share * 100), share > 0), 99 + (share == 1)):.0f} %"


def share(value: float | None) -> str:
    """Like `percent`, but it may be over 100 %, or unknown."""
    return "–" if value is None else f"{value * 100:.0f} %" if value > 0.999_999 else percent(value)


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
    return plural(amount, *_NOUNS[noun])


def listing(parts: Sequence[str]) -> str:
    """'a, b and c'."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def dotted(*parts: Item) -> str:
    """'m1 · Lathe'."""
    return _joined(" · ", parts)


def commas(*parts: Item) -> str:
    return _joined(", ", parts)


def sentences(*parts: Item) -> str:
    return _joined(" ", parts)


def remarked(text: str, remark: Item) -> str:
    """'m1 failed (Tool)', or the text alone."""
    return f"{text} ({remark})" if remark else text


def _joined(between: str, parts: Iterable[Item]) -> str:
    return between.join(part for part in parts if part and isinstance(part, str))


def first_few(parts: Sequence[str], most: int) -> list[str]:
    """The first of a long list, and then how many more there are."""
    return [*parts[:most], f"{len(parts) - most:,} more"] if len(parts) > most else list(parts)


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def capital(text: str, names: Iterable[str] = ()) -> str:
    """With a capital first letter, unless it begins with one of these names, which keep their spelling."""
    return text if text.startswith(tuple(f"{name} " for name in names)) else text[:1].upper() + text[1:]
