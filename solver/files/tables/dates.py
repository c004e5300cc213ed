"""Dates as people write them in English, German and Polish: with weekdays, names of months, and the time first."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from dateutil import parser

from solver.files.tables.units import squeezed

_WEEKDAYS = (
    "mon monday mo montag pn pon poniedzialek",
    "tue tues tuesday tu di die dienstag wt wto wtorek",
    "wed wednesday we mi mit mittwoch sr sro sroda",
    "thu thur thurs thursday th do don donnerstag cz czw czwartek",
    "fri friday fr fre freitag pt pia piatek",
    "sat saturday sa sam samstag sonnabend sb so sob sobota",
    "sun sunday su so son sonntag nd ndz nie niedz niedziela",
)
_MONTHS = {
    "Jan": "januar janner sty stycznia styczen",
    "Feb": "februar lut lutego luty",
    "Mar": "marz maerz mrz marca marzec",
    "Apr": "kwi kwietnia kwiecien",
    "May": "mai maj maja",
    "Jun": "juni cze czerwca czerwiec",
    "Jul": "juli lip lipca lipiec",
    "Aug": "sie sierpnia sierpien",
    "Sep": "wrz wrzesnia wrzesien",
    "Oct": "okt oktober paz pazdziernika pazdziernik",
    "Nov": "lis listopada listopad",
    "Dec": "dez dezember gru grudnia grudzien",
}
_IN_ENGLISH = {name: month for month, names in _MONTHS.items() for name in names.split()}
_IN_ENGLISH |= dict.fromkeys(("uhr", "r", "roku", "godz", "um", "den"), "")
_WORD = re.compile(r"\(?([^\W\d_]+)\.?\)?")
_TIME_FIRST = re.compile(r"(\d{1,2}:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?)[\s,]+(.+)")
_NUMERIC = re.compile(r"(\d{1,2})([./ -]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?![\d:])\.?(.*)", re.ASCII)
_SAYS_ITS_ORDER = re.compile(r"\d{4}(\D|\d{4})|.*[A-Za-z]{3}")  # the year first, or a month by name
_OFFSET = re.compile(r":\d\d(\.\d+)? ?(Z|[+-]\d\d:?\d\d)$")
_EXCEL_EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True)
class Readings:
    """What one text may mean. With `separator`, it is a date of three numbers, by orders such as "dmy"."""

    dates: dict[str, date]
    separator: str = ""
    wrong_weekday: bool = False


def readings(written: str, *, year_first: bool = False) -> Readings:
    """Those that are in the calendar and fall on the weekday that the text names.

    With `year_first`, 26-05-06 may also be in 2026.
    """
    text, weekdays = _plain(written)
    found: dict[str, date | None] = {}
    if match := _NUMERIC.fullmatch(text):
        year, rest = int(match[4]) + 2000 * (len(match[4]) == 2), match[5].strip(", ")
        found["dmy"] = _parsed(f"{year}-{match[3]:0>2}-{match[1]:0>2} {rest}") if int(match[3]) <= 12 else None
        if match[2] != "." and int(match[1]) <= 12:
            found["mdy"] = _parsed(f"{year}-{match[1]:0>2}-{match[3]:0>2} {rest}")
        if year_first and match[2] == "-" and len(match[1]) == len(match[4]) == 2 and int(match[3]) <= 12:
            found["ymd"] = _parsed(f"20{match[1]}-{match[3]:0>2}-{match[4]} {rest}")
    elif re.fullmatch(r"[3-7]\d{4}([.,]\d+)?", text, re.ASCII):  # Excel's count of days
        when = _EXCEL_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
        found[""] = when.date() if when.time() == time(0) else when
    elif _SAYS_ITS_ORDER.match(text):
        found[""] = _parsed(text.removesuffix(".0") if len(text) == 10 else text)
    real = {order: day for order, day in found.items() if day}
    fitting = {order: day for order, day in real.items() if not weekdays or day.weekday() in weekdays}
    return Readings(fitting, match[2] if match else "", bool(real) and not fitting)


def _plain(written: str) -> tuple[str, set[int]]:
    """The date in English and before its time, and the weekdays that a word in it may name."""
    weekdays: set[int] = set()

    def replaced(match: re.Match[str]) -> str:
        word = squeezed(match[1])
        if days := {day for day, names in enumerate(_WEEKDAYS) if word in names.split()}:
            is_ending = match.string[: match.start()][-1:].isdigit() and word in ("th", "nd")  # as in 4th
            weekdays.update(() if is_ending else days)
            return " "
        return _IN_ENGLISH.get(word, match[0])

    text = " ".join(_WORD.sub(replaced, written[:80]).split()).strip(" ,'")
    return f"{match[2]} {match[1]}" if (match := _TIME_FIRST.fullmatch(text)) else text, weekdays


def _parsed(text: str) -> date | None:
    with suppress(ValueError, OverflowError):
        # Parsed against two different defaults, a part that is not written comes out differently.
        first, second = (parser.parse(text, default=datetime(2000 + i, 1 + 2 * i, 1 + i, i)) for i in (0, 1))
        if first.date() == second.date() and (first.tzinfo is None or _OFFSET.search(text)):
            timed = first.hour == second.hour and ("T" in text or first.time() != time(0) or bool(first.tzinfo))
            moment: date = first if timed else first.date()
            return moment
    return None
