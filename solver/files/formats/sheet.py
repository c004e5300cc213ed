"""A sheet of cells as its author sees it, whichever kind of file it came from."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, time
from functools import lru_cache
from typing import Any

from openpyxl.utils import get_column_letter

from solver import wording
from solver.errors import CaseError
from solver.language import marked, plural, tr
from solver.limits import MAX_FILE_BYTES, MAX_MACHINES, MAX_STATES

MOST_COLUMNS = 1024
_MOST_ROWS = 2 * MAX_MACHINES * MAX_STATES
_MOST_CELLS = 20 * _MOST_ROWS
_ROWS_BETWEEN_LOOKS = 500
# Translators: why a row of a spreadsheet is left out.
HIDDEN, STRUCK = marked("hidden"), marked("struck through")
# What a spreadsheet would run as a formula, or take for a whole number. In CSV such text follows an apostrophe.
NEEDS_GUARD = re.compile(r"'*([=+\-@\t\r]|\d+[.,]0+$)")
# The parts of a number format: quoted text, an escaped letter, a currency, and what shows no letters.
_FORMAT_PARTS = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|[eE][+-]|\?+/[?\d]+|(.)')


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value. `fault` is marked text, in which {code} stands for `shown`."""

    shown: str
    fault: str

    @property
    def why(self) -> str:
        """Follows the name of its place in a message."""
        return tr(self.fault, code=self.shown)

    def __str__(self) -> str:
        return self.shown


UNCOMPUTED = Unreadable(
    "=…", marked("holds a formula with no saved value. Open the file in a spreadsheet and save it again.")
)


def failed_formula(code: str) -> Unreadable:
    return Unreadable(code, marked("holds the error {code}. Mend its formula."))


@dataclass(frozen=True)
class Measure:
    """A number that its cell shows with a unit."""

    value: float
    unit: str

    def __str__(self) -> str:
        return f"{self.value:.12g}{'' if self.unit == '%' else ' '}{self.unit}"


@dataclass(frozen=True)
class Limits:
    """How much of a file is read. `look` sees each sheet as it grows, and raises CaseError to stop the reading."""

    rows: int = _MOST_ROWS
    cells: int = _MOST_CELLS
    mend: str = marked("Remove what the case does not need.")
    look: "Callable[[Sheet], None] | None" = None

    def check(self, rows: int, cells: int) -> None:
        if rows > self.rows:
            raise CaseError(
                wording.sentences(
                    plural(
                        self.rows,
                        "A sheet is over the limit of {count} row.",
                        "A sheet is over the limit of {count} rows.",
                    ),
                    tr(self.mend),
                )
            )
        if cells > self.cells:
            raise CaseError(
                wording.sentences(
                    plural(
                        self.cells,
                        "The file is over the limit of {count} cell.",
                        "The file is over the limit of {count} cells.",
                    ),
                    tr(self.mend),
                )
            )


WIDEST = Limits()


@dataclass(eq=False)
class Sheet:
    """`rows` holds those that are not empty, by their number from 1. Columns count from 0; an empty cell is None."""

    name: str
    rows: dict[int, list[Any]] = field(default_factory=dict)
    delimiter: str = ""  # empty in a workbook
    hidden: bool = False
    hidden_rows: dict[int, str] = field(default_factory=dict)  # each HIDDEN or STRUCK
    hidden_columns: set[int] = field(default_factory=set)
    too_wide: bool = False  # whether cells beyond MOST_COLUMNS were left out
    limits: Limits = WIDEST
    _cells: int = 0

    def place(self, row: int, column: int | None = None) -> str:
        where = tr("row {row}", row=row)
        if column is not None:
            where = wording.commas(where, tr("column {letter}", letter=letter(column)))
        return wording.commas(sheet_place(self.name), where) if self.name else where

    def put(self, row: int, column: int, value: Any, number_format: str = "") -> None:
        if (value := _as_shown(value, number_format)) is None:
            return
        if column >= MOST_COLUMNS:
            self.too_wide = True
            return
        if (cells := self.rows.get(row)) is None:
            self.add_row(row, cells := [])
        if (lacking := column + 1 - len(cells)) > 0:
            cells += [None] * lacking
            self._cells += lacking
            self.limits.check(len(self.rows), self._cells)
        cells[column] = value

    def add_row(self, row: int, cells: list[Any]) -> None:
        if self.limits.look and len(self.rows) % _ROWS_BETWEEN_LOOKS == 0:
            self.limits.look(self)
        self.rows[row] = cells
        self._cells += len(cells)
        self.limits.check(len(self.rows), self._cells)

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """A merged cell's value holds for all its cells, ends included. Rows that hold nothing else stay empty."""
        if (value := cell_at(self.rows.get(top, []), left)) is None:
            return
        rows, columns = range(top, min(bottom, top + _MOST_ROWS) + 1), range(left, min(right + 1, MOST_COLUMNS))
        self._cells += len(rows) * len(columns) - 1  # counted before the work, since ranges may overlap
        self.limits.check(len(self.rows), self._cells)
        for row in filter(self.rows.__contains__, rows):
            for column in columns:
                self.put(row, column, value)

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(first, min(last + 1, MOST_COLUMNS)))


def sheet_place(name: str) -> str:
    return tr("sheet {name}", name=name)


def cell_at(cells: list[Any], column: int) -> Any:
    return cells[column] if column < len(cells) else None


def letter(column: int) -> str:
    return get_column_letter(min(column + 1, 18278))


def refuse_oversized(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise CaseError(
            tr(
                "The file is over the limit of {limit} MB. Remove what the case does not need.",
                limit=MAX_FILE_BYTES // 2**20,
            )
        )


def _as_shown(value: Any, number_format: str) -> Any:
    if isinstance(value, str):
        return value.strip() or None
    if isinstance(value, datetime) and value.time() == time(0):
        return value.date()
    if not number_format or not isinstance(value, int | float) or isinstance(value, bool):
        return value
    if re.fullmatch("00+", number_format) and float(value).is_integer():
        return f"{int(value):0{len(number_format)}}"
    unit, scale = _unit_of(number_format)
    return Measure(value if scale == 1 else float(f"{value * scale:.12g}"), unit) if unit else value


@lru_cache(maxsize=256)
def _unit_of(number_format: str) -> tuple[str, float]:
    """The text that a format shows beside a positive number, and by what it multiplies the number."""
    text = bare = ""
    for quoted, escaped, currency, plain in _FORMAT_PARTS.findall(number_format):
        if plain == ";":
            break
        text += quoted + escaped + currency + plain.strip("0#?.,@")
        bare += plain
    thousands = re.search(r"[0#?](,+)(?![0#?,])", bare)
    unit = text.strip(" \xa0+-()")
    return unit * any(char.isalpha() or char in "%€$£¥" for char in unit), (
        (100 if "%" in bare else 1) / 1000 ** (len(thousands[1]) if thousands else 0)
    )
