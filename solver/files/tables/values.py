"""Cells to numbers, dates and ids, as people write them. Each raises ValueError with the mend."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from dateutil import parser

from solver.errors import quoted
from solver.files.file_import import FileImport
from solver.files.formats.sheet import NEEDS_GUARD, Sheet
from solver.files.tables.units import squeezed

_SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_NUMBER = {
    ".": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?([eE][+-]?\d{1,3})?", re.ASCII),
    ",": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][+-]?\d{1,3})?", re.ASCII),
}
_NUMERIC_DATE = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)\.?(.*)", re.ASCII)
_OFFSET = re.compile(r":\d\d ?(Z|[+-]\d\d:?\d\d)$")
_YES, _NO = "yes y true 1 x tak t ja j wahr prawda".split(), "no n false 0 nie nein falsch falsz".split()  # noqa: SIM905
_EXCEL_EPOCH = datetime(1899, 12, 30)


def _tidy(text: str) -> str:
    return _SPACING.sub("", text.lstrip("'").replace("−", "-")).strip()


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that these cells use beyond doubt."""
    marks: set[str] = set()
    for text in {_tidy(cell) for cell in cells if isinstance(cell, str) and len(cell) < 40}:
        fitting = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
        marks.update(fitting if len(fitting) == 1 and any(char.isdigit() for char in text) else ())
    return marks


def typed_number(text: str, plausible: Callable[[float], bool] | None = None) -> float:
    """From a field on screen, with either decimal mark. What may be thousands, as 4,000, is never guessed at.

    `plausible` settles that where it admits one reading alone. Without it, 7.125 is taken as the screen writes it.
    """
    number = _with_mark(text, "," if text.rfind(",") > text.rfind(".") else ".")
    if not (match := _EITHER_WAY.fullmatch(tidy := _tidy(text))):
        return number
    thousands = float(tidy.replace(match[1], ""))
    if plausible and plausible(number) != plausible(thousands):
        return number if plausible(number) else thousands
    if match[1] == "." and not tidy.endswith("0"):
        return number
    raise ValueError(f"{quoted(text)} can be read two ways. Write {thousands:g}, or {number:g}.")


def typed_days(text: str) -> list[date]:
    """Dates typed one to a line, in order."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    values = Values([Sheet("", {1: lines})], file_import := FileImport())
    days = sorted({values.moment(line, "") for line in lines}, key=str)
    if file_import.questions:
        raise ValueError("a date there can be read two ways. Write it like 2025-12-24.")
    return days


def _with_mark(text: str, mark: str) -> float:
    tidy = _tidy(text)
    if _NUMBER[mark].fullmatch(tidy):
        with suppress(ValueError):
            if math.isfinite(value := float(tidy.replace("." if mark == "," else ",", "").replace(",", "."))):
                return value
    raise ValueError(f"{quoted(text)} is not a number. Write it like 12.5 or 12,5, without a unit.")


class Values:
    """Reads the cells of one file. What one cell leaves open, the file's other cells may settle."""

    def __init__(self, sheets: list[Sheet], file_import: FileImport) -> None:
        self._sheets, self._file_import = sheets, file_import
        self.marks: set[str] = set()  # filled from the columns that hold numbers
        self._date_orders: set[str] | None = None

    def number(self, cell: Any, place: Callable[[], str], column_marks: set[str]) -> float:
        if isinstance(cell, date | time | timedelta):
            raise ValueError(f"holds the date or time {cell}, not a number. Format the cell as a number and retype it.")
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return _with_mark(repr(cell), ".")
        text = str(cell)
        if not (match := _EITHER_WAY.fullmatch(_tidy(text))):
            return _with_mark(text, next(iter(decimal_marks([text])), "."))
        marks = column_marks or self.marks
        if not marks and match[1] == "." and self._sheets[0].delimiter == ",":
            marks = {"."}
        if len(marks) == 1 and "decimal" not in self._file_import.answers:
            return _with_mark(text, next(iter(marks)))
        options = {name: f"it is {_with_mark(text, mark):g}" for name, mark in (("point", "."), ("comma", ","))}
        answer = self._file_import.ask(
            "decimal", f"{place()}: {quoted(text)} can be read two ways. Which is the decimal mark?", options
        )
        return _with_mark(text, "." if answer == "point" else ",")

    def moment(self, cell: Any, place: str) -> date:
        if isinstance(cell, date):
            return cell
        text = str(cell).lstrip("'")
        with suppress(ValueError, OverflowError):
            if re.fullmatch(r"[3-7]\d{4}(\.\d+)?", text):  # Excel's count of days
                when = _EXCEL_EPOCH + timedelta(seconds=round(float(text) * 86_400))
                return when.date() if when.time() == time(0) else when
            if match := _NUMERIC_DATE.fullmatch(text):
                day, month, year = int(match[1]), int(match[3]), int(match[4]) + 2000 * (len(match[4]) == 2)
                if self._month_first(day, month, match[2], text, place):
                    day, month = month, day
                text = f"{year}-{month:02}-{day:02} {match[5].strip(', ')}"
            # Parsed against two different defaults, a part that is not written comes out differently.
            first, second = (parser.parse(text, default=datetime(2000 + i, 1 + 2 * i, 1 + i, i)) for i in (0, 1))
            if first.date() == second.date() and (first.tzinfo is None or _OFFSET.search(text)):
                timed = first.hour == second.hour and ("T" in text or first.time() != time(0) or bool(first.tzinfo))
                moment: date = first if timed else first.date()
                return moment
        raise ValueError(f"{quoted(cell)} is not a date. Write it like 2025-06-12, or 2025-06-12 14:30.")

    def _month_first(self, first: int, second: int, separator: str, text: str, place: str) -> bool:
        if first > 12 or second > 12 or first == second or separator == ".":
            return second > 12 and separator != "."
        if self._date_orders is None:
            cells = (cell for sheet in self._sheets for row in sheet.rows.values() for cell in row)
            dates = [
                m
                for cell in cells
                if isinstance(cell, str) and (m := _NUMERIC_DATE.fullmatch(cell)) and m[2] == separator
            ]
            self._date_orders = {order for m in dates for order, part in (("dmy", 1), ("mdy", 3)) if int(m[part]) > 12}
        if len(self._date_orders) == 1 and "dates" not in self._file_import.answers:
            return "mdy" in self._date_orders
        options = {"dmy": f"day {first} of month {second}", "mdy": f"day {second} of month {first}"}
        return self._file_import.ask("dates", f"{place}: {quoted(text)} can be read two ways.", options) == "mdy"


def text(cell: Any, sheet: Sheet) -> str:
    """An id that Excel turned into a number is text again."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if sheet.delimiter and cell.startswith("'") and NEEDS_GUARD.match(cell[1:]):
        return str(cell[1:])
    return str(cell)


def identifier(cell: Any, sheet: Sheet) -> str:
    if isinstance(cell, date | time | timedelta):
        raise ValueError(f"holds the date or time {cell}, not an id. Format the cell as text and retype it.")
    if sheet.delimiter and (whole := re.fullmatch(r"(\d+)[.,]00?", cell)):
        return whole[1]
    return text(cell, sheet)


def flag(cell: Any) -> bool:
    word = squeezed(str(cell).removesuffix(".0"))
    if word not in (*_YES, *_NO):
        raise ValueError(f"{quoted(cell)} is neither yes nor no. Write one of them.")
    return word in _YES


def clock(cell: Any) -> str:
    if isinstance(cell, timedelta) or (isinstance(cell, int | float) and 0 <= cell < 1):
        cell = datetime.min + timedelta(
            minutes=round((cell.total_seconds() if isinstance(cell, timedelta) else cell * 86_400) / 60)
        )
    if isinstance(cell, str) and re.fullmatch(r"\d{1,2}:\d\d(:\d\d)? ?[AaPp][Mm]", cell):
        cell = parser.parse(cell)
    return f"{cell:%H:%M}" if isinstance(cell, time | datetime) else str(cell)
