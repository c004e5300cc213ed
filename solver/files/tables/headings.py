"""Finds a table's headings: their row, a row of groups above them, and a row of units above or below."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from solver.files.formats.sheet import Sheet, cell_at, letter
from solver.files.tables.columns import Column, Fit, Match
from solver.files.tables.units import is_unit, squeezed
from solver.language import tr

_ROWS_SEARCHED = 40
_FIGURE = re.compile(r"[-+'€$£\s]*\d[\d\s.,:'/-]*\D{0,8}")
_UNIT_ROW_LABELS = ("", "unit", "units", "jednostka", "jm", "einheit")
_UNIT_IN_TITLE = re.compile(r"[(\[]([^)\]]+)[)\]]|\b(?:in|w) (\w+)\W*$", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    """Of one column of a sheet."""

    index: int
    letter: str  # or the number of its row
    own: str
    above: str = ""  # a group's name, or the first half of a heading on two rows
    units: tuple[str, ...] = ()  # from rows of units
    is_row: bool = False  # in a sheet that is read on its side

    @property
    def text(self) -> str:
        return self.own or self.above

    @property
    def where(self) -> str:
        return tr("row {row}", row=self.letter) if self.is_row else tr("column {letter}", letter=self.letter)

    @property
    def label(self) -> str:
        return self.where + (f", {' '.join(self.text.split())[:60]}" if self.text else "")

    def match(self, column: Column) -> Match | None:
        joined = column.match(f"{self.above} {self.own}") if self.above and self.own else None
        return joined if joined and joined.fit > Fit.PART else column.match(self.text)

    def meaning(self, columns: Sequence[Column]) -> tuple[Column, Match] | None:
        """The column that it names best."""
        matches = [(column, match) for column in columns if self.text and (match := self.match(column))]
        return max(matches, key=lambda entry: entry[1].fit, default=None)


@dataclass(frozen=True)
class Header:
    """The rows on top of a table."""

    row: int  # of the headings; 0 if there are none
    last_row: int
    headings: Sequence[Heading]
    hints: tuple[str, ...] = ()  # units that the titles above may name, as in "All times in minutes"
    piece_hints: tuple[str, ...] = ()  # the same for whole pieces


def find_header(sheet: Sheet, columns: Sequence[Column], row: int | None = None) -> Header:
    """The headings are in the first of the top rows that names most columns, or else that has most words."""
    top = list(islice((number for number in sheet.rows if number not in sheet.hidden_rows), _ROWS_SEARCHED))
    if row is None:
        row = max(filter(lambda n: _is_wordy(sheet.rows[n]), top), key=lambda n: _rank(sheet, n, columns), default=0)
    headings = _headings(sheet, row, max(map(len, sheet.rows.values()), default=0))
    meanings = [found[0] if (found := h.meaning(columns)) and found[1].fit > Fit.PART else None for h in headings]
    below = next((number for number in top if number > row), None)
    unit_rows = [n for n in (row - 1, below) if row and n in top and _holds_units(sheet, n, row, meanings)]
    for index, heading in enumerate(headings):
        cells = (cell_at(sheet.rows[number], index) for number in unit_rows)
        units = tuple(str(cell) for cell in cells if cell is not None and cell != heading.own)
        headings[index] = replace(heading, above="" if heading.above in units else heading.above, units=units)
    titles = (cell for number in top if number < row for cell in sheet.rows[number] if isinstance(cell, str))
    hints = [hint[2] for title in dict.fromkeys(titles) if (hint := _UNIT_IN_TITLE.search(title[:200])) and hint[2]]
    return Header(row, max([row, *unit_rows]), headings, tuple(hints))


def unit_in_group(heading: Heading) -> str | None:
    """What may be a unit in the cell above a heading, as in "Times [min]"."""
    found = _UNIT_IN_TITLE.search(heading.above[:200])
    return (found[1] or found[2]) if found else heading.above if is_unit(heading.above) else None


def is_word(cell: Any) -> bool:
    return isinstance(cell, str) and not _FIGURE.fullmatch(cell[:60])


def _is_wordy(cells: list[Any]) -> bool:
    filled = [cell for cell in cells if cell is not None]
    return 3 * sum(map(is_word, filled)) > 2 * len(filled)


def _headings(sheet: Sheet, row: int, width: int) -> list[Heading]:
    own, above = (sheet.rows.get(number, []) for number in (row, row - 1))
    found = []
    for index in range(width):
        text, upper = ("" if (cell := cell_at(cells, index)) is None else str(cell) for cells in (own, above))
        found.append(Heading(index, letter(index), text, upper if upper != text else ""))
    return found


def _rank(sheet: Sheet, row: int, columns: Sequence[Column]) -> tuple[int, int]:
    width = max(len(sheet.rows[row]), len(sheet.rows.get(row - 1, [])))
    meanings = filter(None, (heading.meaning(columns) for heading in _headings(sheet, row, width)))
    named = len({column.key for column, match in meanings if match.fit > Fit.PART})
    if named >= min(2, len(columns)):
        return named, 0
    return 0, len({cell for cell in sheet.rows[row] if is_word(cell) and not is_unit(cell)})


def _holds_units(sheet: Sheet, number: int, heading_row: int, meanings: list[Column | None]) -> bool:
    """Text alone, with a unit among it, and nothing but a dash or a label under a column of names."""
    headings, units, strange = sheet.rows.get(heading_row, []), 0, 0
    for index, (cell, column) in enumerate(zip(sheet.rows[number], meanings, strict=False)):
        if cell is None or cell == cell_at(headings, index):
            continue
        if not isinstance(cell, str):
            return False
        bracketed = cell[0] in "([" and cell[-1] in ")]"
        if column and number < heading_row and cell_at(headings, index) is None:
            return False  # it is the heading
        if column and not column.numeric:
            if number > heading_row and not bracketed and squeezed(cell) not in _UNIT_ROW_LABELS:
                return False
        elif bracketed or is_unit(cell):
            units += 1
        elif not is_word(cell):
            return False
        elif column and number > heading_row:
            strange += 1
    leftmost = next((index for index, cell in enumerate(headings) if cell is not None), 0)
    is_title = set(sheet.rows[number]) <= {None, cell_at(sheet.rows[number], leftmost)}
    return units > 0 or (strange > 0 and not is_title)
