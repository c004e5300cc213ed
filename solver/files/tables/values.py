"""Cells to numbers, dates and ids, as people write them. Each raises ValueError with the mend."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from dateutil import parser

from solver import wording
from solver.errors import quoted
from solver.files.file_import import FileImport
from solver.files.formats.sheet import NEEDS_GUARD, Sheet
from solver.files.tables.dates import readings
from solver.files.tables.units import squeezed
from solver.language import current, tr

_SPACING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_NUMBER = {
    ".": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?([eE][+-]?\d{1,3})?", re.ASCII),
    ",": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][+-]?\d{1,3})?", re.ASCII),
}
_NUMERIC_DATE = re.compile(r"(?<!\d)\d{1,2}([/ -]) ?\d{1,2}\1 ?\d\d")
_YES, _NO = "yes y true 1 x tak t ja j wahr prawda".split(), "no n false 0 nie nein falsch falsz".split()  # noqa: SIM905


def _tidy(text: str) -> str:
    return _SPACING.sub("", text.lstrip("'").replace("−", "-")).strip()


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that these cells use beyond doubt."""
    marks: set[str] = set()
    for text in {_tidy(cell) for cell in cells if isinstance(cell, str) and len(cell) < 40}:
        fitting = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
        marks.update(fitting if len(fitting) == 1 and any(char.isdigit() for char in text) else ())
    return marks


def either_way(cell: Any) -> str:
    """The separator of a text such as 1.250, which may mark decimals or thousands. Empty for any other cell."""
    return match[1] if isinstance(cell, str) and (match := _EITHER_WAY.fullmatch(_tidy(cell))) else ""


def sure_number(cell: Any) -> float | None:
    """The cell's number, if it has one that can be read in one way only."""
    with suppress(ValueError):
        if not either_way(cell):
            return with_mark(str(cell), next(iter(decimal_marks([cell])), "."))
    return None


def typed_number(text: str, plausible: Callable[[float], bool] | None = None) -> float:
    """From a field on screen, with either decimal mark. What may be thousands, as 4,000, is never guessed at.

    `plausible` settles that where it admits one reading alone. Without it, 7.125 is taken as the screen writes it,
    which in a language with a decimal comma is 7,125.
    """
    number = with_mark(text, next(iter(decimal_marks([text])), "," if text.rfind(",") > text.rfind(".") else "."))
    if not (match := _EITHER_WAY.fullmatch(tidy := _tidy(text))):
        return number
    thousands = float(tidy.replace(match[1], ""))
    if plausible and plausible(number) != plausible(thousands):
        return number if plausible(number) else thousands
    if match[1] == current().decimal_mark and not tidy.endswith("0"):
        return number
    raise ValueError(
        tr(
            "{text} can be read two ways. Write {thousands}, or {decimals}.",
            text=quoted(text),
            thousands=wording.with_marks(f"{thousands:g}"),
            decimals=wording.with_marks(f"{number:g}"),
        )
    )


def typed_days(text: str) -> list[date]:
    """Dates typed one to a line, in order."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    values = Values([Sheet("", {1: lines})], file_import := FileImport())
    days = sorted({values.moment(line, "") for line in lines}, key=str)
    if file_import.questions:
        raise ValueError(tr("a date there can be read two ways. Write it like {example}.", example="2025-12-24"))
    return days


def with_mark(text: str, mark: str) -> float:
    tidy = _tidy(text)
    if _NUMBER[mark].fullmatch(tidy):
        with suppress(ValueError):
            if math.isfinite(value := float(tidy.replace("." if mark == "," else ",", "").replace(",", "."))):
                return value
    raise ValueError(
        tr(
            "{text} is not a number. Write it like {with_point} or {with_comma}, without a unit.",
            text=quoted(text),
            with_point="12.5",
            with_comma="12,5",
        )
    )


class Values:
    """Reads the cells of one file. What one cell leaves open, the file's other cells may settle."""

    def __init__(
        self, sheets: list[Sheet], file_import: FileImport, topic: str = "", *, year_first: bool = False
    ) -> None:
        """With a `topic`, answers are remembered under it. With `year_first`, a date may begin with a short year."""
        self._readings = partial(readings, year_first=year_first)
        self._sheets, self._file_import, self._topic = sheets, file_import, topic
        self.marks: set[str] = set()  # filled from the columns that hold numbers
        self.whole_marks: set[str] = set()  # those that follow from pieces being whole
        self._date_orders: dict[str, set[str]] = {}  # by separator

    def number(self, cell: Any, place: Callable[[], str], marks: set[str]) -> float:
        """`marks` are the decimal marks that its column may have. Unless there is just one, 1.250 is asked about."""
        if isinstance(cell, date | time | timedelta):
            raise ValueError(
                tr("holds the date or time {cell}, not a number. Format the cell as a number and retype it.", cell=cell)
            )
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return with_mark(repr(cell), ".")
        text = str(cell)
        if not either_way(text):
            return with_mark(text, next(iter(decimal_marks([text])), "."))
        if len(marks) == 1 and "decimal" not in self._file_import.answers:
            return with_mark(text, next(iter(marks)))
        options = {
            name: tr("it is {number}", number=wording.with_marks(f"{with_mark(text, mark):g}"))
            for name, mark in (("point", "."), ("comma", ","))
        }
        question = tr(
            "{place}: {text} can be read two ways. Which is the decimal mark?", place=place(), text=quoted(text)
        )
        return with_mark(text, "." if self._ask("decimal", question, options) == "point" else ",")

    def moment(self, cell: Any, place: str) -> date:
        if isinstance(cell, date):
            return cell
        found = self._readings(str(cell))
        if found.wrong_weekday:
            raise ValueError(
                tr("{cell} does not fall on that weekday. Mend the weekday or the date.", cell=quoted(cell))
            )
        if not found.dates:
            raise ValueError(
                tr(
                    "{cell} is not a date. Write it like {date}, or {with_time}.",
                    cell=quoted(cell),
                    with_time="2025-06-12 14:30",
                    date="2025-06-12",
                )
            )
        if len(set(found.dates.values())) == 1:
            return next(iter(found.dates.values()))
        if len(orders := self._orders_of_dates(found.separator)) == 1 and "dates" not in self._file_import.answers:
            return found.dates[next(iter(orders))]
        options = {
            order: tr("day {day} of month {month}, {year}", day=day.day, month=day.month, year=day.year)
            for order, day in found.dates.items()
        }
        return found.dates[
            self._ask("dates", tr("{place}: {cell} can be read two ways.", place=place, cell=quoted(cell)), options)
        ]

    def _ask(self, key: str, text: str, options: dict[str, str]) -> str:
        return self._file_import.ask(key, text, options, remember=self._topic and f"{self._topic}/{key}")

    def _orders_of_dates(self, separator: str) -> set[str]:
        """The orders of day and month that the file's dates with this separator have beyond doubt."""
        if separator not in self._date_orders:
            cells = (cell for sheet in self._sheets for row in sheet.rows.values() for cell in row)
            texts = {cell for cell in cells if isinstance(cell, str) and len(cell) < 50 and _NUMERIC_DATE.search(cell)}
            sure = (
                found for found in map(self._readings, texts) if found.separator == separator and len(found.dates) == 1
            )
            self._date_orders[separator] = {order for found in sure for order in found.dates}
        return self._date_orders[separator]


def text(cell: Any, sheet: Sheet) -> str:
    """An id that Excel turned into a number is text again."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if sheet.delimiter and cell.startswith("'") and NEEDS_GUARD.match(cell[1:]):
        return str(cell[1:])
    return str(cell)


def identifier(cell: Any, sheet: Sheet) -> str:
    if isinstance(cell, date | time | timedelta):
        raise ValueError(
            tr("holds the date or time {cell}, not an id. Format the cell as text and retype it.", cell=cell)
        )
    if sheet.delimiter and (whole := re.fullmatch(r"(\d+)[.,]00?", cell)):
        return whole[1]
    return text(cell, sheet)


def flag(cell: Any) -> bool:
    word = squeezed(str(cell).removesuffix(".0"))
    if word not in (*_YES, *_NO):
        raise ValueError(tr("{cell} is neither yes nor no. Write one of them.", cell=quoted(cell)))
    return word in _YES


def clock(cell: Any) -> str:
    if isinstance(cell, timedelta) or (isinstance(cell, int | float) and 0 <= cell < 1):
        cell = datetime.min + timedelta(
            minutes=round((cell.total_seconds() if isinstance(cell, timedelta) else cell * 86_400) / 60)
        )
    if isinstance(cell, str) and re.fullmatch(r"\d{1,2}:\d\d(:\d\d)? ?[AaPp][Mm]", cell):
        cell = parser.parse(cell)
    return f"{cell:%H:%M}" if isinstance(cell, time | datetime) else str(cell)
