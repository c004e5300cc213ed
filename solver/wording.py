"""How figures, dates and lists are written for people, in the language that is in use.

A sentence is written whole, with a placeholder for each value, and each variant is a sentence of its own. Only whole
sentences and the items of a list are joined.
"""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from solver.language import current, marked, plural, shown, stock, tr

Item = object  # of a list to join: text, or anything false to leave it out, as in `late and "It is late."`

CRITERIA = {
    "cycle_s": marked("cycle time"),
    "tool_cost": marked("tool cost"),
    "energy_cost": marked("energy cost"),
    "total_cost": marked("total cost"),
    "order_cost": marked("cost of finishing"),
    "expected_cost": marked("expected cost"),
}
_SHIFTS = {  # alone, "Early" and "Late" would seem to speak of the order
    stock("Early"): marked("Early shift"),
    stock("Late"): marked("Late shift"),
    stock("Night"): marked("Night shift"),
    stock("Day"): marked("Day shift"),
}
_FIGURE = re.compile(r"\d+(?:\.\d+)?")
_SETTINGS = {  # the parts of a note that the state builder and the importer write
    marked("{figure} m/min"),
    marked("{figure} mm/rev"),
    marked("speed {figure}"),
    marked("feed {figure}"),
    marked("speed {figure} %"),
    marked("feed {figure} %"),
    marked("override {figure} %"),
}


def criterion(name: str) -> str:
    return tr(CRITERIA[name])


def shift(name: str) -> str:
    return tr(_SHIFTS[name]) if name in _SHIFTS else shown(name)


def setting(state_id: str, note: str) -> str:
    """As a person sets it: by the table's note, which has speed, feed or override, and else by its number."""
    parts = []
    for part in note.split(", "):
        known = (match := _FIGURE.search(part)) and (form := part.replace(match[0], "{figure}", 1)) in _SETTINGS
        parts.append(tr(form, figure=with_marks(match[0])) if known and match else shown(part))
    return shortened(", ".join(parts), 80) or tr("setting {id}", id=state_id)


def day(when: date | None, today: date | None = None) -> str:
    """'Thu 12 Jun', with the year where it is not that of `today`."""
    if when is None:
        return tr("not within ten years")
    language = current()
    weekday, month = language.weekdays[when.weekday()], language.months[when.month - 1]
    text = tr("{weekday} {day} {month}", weekday=weekday, day=when.day, month=month)
    return f"{text} {when.year}" if today is not None and when.year != today.year else text


def moment(when: date | None, today: date | None = None) -> str:
    """'Thu 12 Jun 14:30', or like `day` for a plain date."""
    return f"{day(when, today)} {when:%H:%M}" if isinstance(when, datetime) else day(when, today)


def span(first: str, last: str) -> str:
    """'3 to 5', or one of them if they are the same."""
    return first if first == last else tr("{first} to {last}", first=first, last=last)


def window(start: datetime, end: datetime) -> str:
    """'Sat 14 Jun 06:00 to 14:00', with the second day where there is one."""
    return span(moment(start), clock_time(end, start))


def clock_time(when: datetime, now: datetime) -> str:
    """The time of day alone, if it is today."""
    return f"{when:%H:%M}" if when.date() == now.date() else moment(when)


def lasting(seconds: float) -> str:
    """'12 min', '3 h' or '4 days', rounded down. Empty under a minute."""
    minutes = int(seconds // 60)
    if minutes < 120:
        return f"{minutes} min" if minutes > 0 else ""
    return f"{minutes // 60} h" if minutes < 48 * 60 else plural(minutes // 1440, "{count} day", "{count} days")


def duration(seconds: float) -> str:
    """'40 s', '12 min' or '3 h 05 min'."""
    hours, minutes = divmod(round(seconds / 60), 60)
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    return f"{whole(hours)} h {minutes:02} min" if hours else f"{minutes} min"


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


def money(value: float, currency: str = "") -> str:
    return in_currency(with_marks(f"{value:,.{money_decimals(value)}f}"), currency)


def amount(value: float, currency: str = "") -> str:
    """Of a whole order, where cents are noise."""
    return in_currency(whole(value), currency) if value >= 10 else money(value, currency)


def in_currency(figure: str, currency: str) -> str:
    return f"{figure} {shortened(currency, 8)}" if currency else figure


def with_marks(figure: str) -> str:
    """A number as Python's `format` writes it, with the language's own decimal and thousands marks."""
    language = current()
    return figure.translate({ord("."): language.decimal_mark, ord(","): language.thousands_mark})


def whole(value: float) -> str:
    return with_marks(f"{round(value):,}")


def number(value: float, decimals: int = 1) -> str:
    """Without trailing zeros."""
    text = f"{value:,.{decimals}f}"
    return with_marks(text.rstrip("0").rstrip(".") if "." in text else text)


def figure(name: str, value: float, currency: str = "") -> str:
    """A criterion's value, with its unit."""
    return f"{number(value)} s" if name == "cycle_s" else money(value, currency)


def listing(parts: Sequence[str]) -> str:
    """'a, b and c'."""
    return tr("{others} and {last}", others=", ".join(parts[:-1]), last=parts[-1]) if parts[1:] else "".join(parts)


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
    more = len(parts) - most
    return [*parts[:most], plural(more, "{count} more", "{count} more")] if more > 0 else list(parts)


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def capital(text: str, names: Iterable[str] = ()) -> str:
    """With a capital first letter, unless it begins with one of these names, which keep their spelling."""
    return text if text.startswith(tuple(f"{name} " for name in names)) else text[:1].upper() + text[1:]
