"""Finds a table in a sheet by its headings, and reads its rows into records that remember their cells."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from solver.errors import CaseError, quoted
from solver.files import values
from solver.files.reading import Reading
from solver.files.sheets import Sheet, Uncomputed
from solver.files.values import Values
from solver.lazy import lazy

Kind = Literal["id", "text", "word", "number", "whole", "share", "percent", "date", "clock", "flag"]
NUMERIC = ("number", "whole", "share", "percent")
_HEADING_ROWS = 40


def squeezed(text: object) -> str:
    """Without case, spaces and signs, so that Cycle time, cycle_time and CycleTime are one."""
    return re.sub(r"[\W_]+", "", str(text).casefold())


@dataclass(frozen=True)
class Column:
    """`units` maps each accepted unit to its factor. Without any, whatever stands in brackets is passed over."""

    key: str
    title: str
    kind: Kind = "number"
    names: tuple[str, ...] = ()
    units: Mapping[str, float] = field(default_factory=dict)
    required: bool = False

    @lazy
    def _names(self) -> set[str]:
        return {squeezed(name) for name in (self.key, re.sub(r"\[.*\]", "", self.title), *self.names)}

    def unit_in(self, heading: object) -> str | None:
        """The unit that this heading gives, empty for none; None if it does not name this column."""
        bare, bracket, unit = re.sub(r"[(\[{]", "[", str(heading)[:200]).partition("[")
        if squeezed(bare) in self._names:
            return squeezed(unit) if self.units else ""
        spellings = (
            unit
            for unit in self.units
            for joint in ("", "in")
            if squeezed(bare).endswith(joint + unit) and squeezed(bare).removesuffix(joint + unit) in self._names
        )
        return None if bracket else next(spellings, None)


@dataclass(frozen=True)
class Heading:
    column: Column
    index: int
    unit: str = ""


class Record(dict[str, Any]):
    """One row's values. `failed` are the keys already reported, so that nothing is reported twice."""

    def __init__(self, sheet: Sheet, row: int | None = None, headings: Sequence[Heading] = ()) -> None:
        super().__init__()
        self.sheet, self.row, self._headings = sheet, row, headings
        self.places: dict[str, str] = {}
        self.failed: set[str] = set()

    def place(self, key: str = "") -> str:
        if key in self.places or self.row is None:
            return self.places.get(key, f"sheet {self.sheet.name}" + (key and f" ({key})"))
        heading = next((heading for heading in self._headings if heading.column.key == key), None)
        if heading is None:
            return self.sheet.place(self.row) + (key and f" ({key})")
        return f"{self.sheet.place(self.row, heading.index)} ({heading.column.title})"


def headings_in(cells: Sequence[Any], columns: Sequence[Column]) -> list[Heading]:
    found = []
    for index, cell in enumerate(cells):
        units = ((column, column.unit_in(cell)) for column in columns if isinstance(cell, str))
        if match := next(((column, unit) for column, unit in units if unit is not None), None):
            found.append(Heading(match[0], index, match[1]))
    # Beside a column headed Note, one headed Remarks is just an extra column.
    proper = {h.column.key for h in found if squeezed(cells[h.index]) == squeezed(h.column.title)}
    return [
        h
        for h in found
        if h.column.kind != "text" or h.column.key not in proper or squeezed(cells[h.index]) == squeezed(h.column.title)
    ]


def heading_row(sheet: Sheet, columns: Sequence[Column]) -> tuple[int, list[Heading]]:
    """The first of the top rows that names the most columns."""
    top = ((number, headings_in(cells, columns)) for number, cells in islice(sheet.rows.items(), _HEADING_ROWS))
    return max(top, key=lambda entry: len({heading.column.key for heading in entry[1]}), default=(1, []))


class Tables:
    """Reads the tables of one file."""

    def __init__(self, sheets: list[Sheet], reading: Reading) -> None:
        self.reading, self._values = reading, Values(sheets, reading)

    def read(self, sheet: Sheet, columns: Sequence[Column]) -> list[Record]:
        number, headings = heading_row(sheet, columns)
        if not sheet.rows or not self.check_headings(sheet, number, headings, columns):
            return []
        self.remark_on_others(sheet, number, headings)
        return self.records(sheet, number, headings)

    def check_headings(self, sheet: Sheet, number: int, headings: list[Heading], columns: Sequence[Column]) -> bool:
        before, keys = len(self.reading.problems), [heading.column.key for heading in headings]
        if missing := [column.title for column in columns if column.required and column.key not in keys]:
            self.reading.problem(sheet.place(number), f"no column is headed {', '.join(missing)}. Add the heading.")
        for position, heading in enumerate(headings):
            column, place = heading.column, sheet.place(number, heading.index)
            if column.key in keys[:position]:
                self.reading.problem(place, f"this is a second column for {column.title}. Rename or remove one.")
            if heading.unit and heading.unit not in column.units:
                self.reading.problem(place, f"the unit {quoted(heading.unit)} does not fit. Convert to {column.title}.")
        return len(self.reading.problems) == before

    def remark_on_others(self, sheet: Sheet, number: int, headings: Iterable[Heading]) -> None:
        known = {heading.index for heading in headings}
        if others := [quoted(cell) for index, cell in enumerate(sheet.rows[number]) if cell and index not in known]:
            self.reading.remarks.append(f"{sheet.place(number)}: passed over the columns {', '.join(others[:12])}.")

    def records(self, sheet: Sheet, below: int, headings: list[Heading]) -> list[Record]:
        titles = sheet.rows[below]
        rows = {number: cells for number, cells in sheet.rows.items() if number > below and cells != titles}
        marks = {
            h.index: values.decimal_marks(cells[h.index] for cells in rows.values() if h.index < len(cells))
            for h in headings
            if h.column.kind in NUMERIC
        }
        self._values.marks.update(*marks.values())
        note_last = any(h.index == len(titles) - 1 and h.column.kind == "text" for h in headings)
        records = []
        for number, cells in rows.items():
            filled = [
                (h, cells[h.index]) for h in headings if h.index < len(cells) and cells[h.index] not in (None, "")
            ]
            if not filled or self._is_remark(sheet, number, cells, len(headings)):
                continue
            record = Record(sheet, number, headings)
            if (
                sheet.delimiter
                and len(cells) > len(titles)
                and _has_slipped(cells, len(titles), sheet.delimiter, note_last)
            ):
                self.reading.problem(
                    record.place(),
                    f"has more cells than the heading. Put values that hold {quoted(sheet.delimiter)} in quotes.",
                )
                continue
            for heading, cell in filled:
                self.put(record, heading, cell, marks.get(heading.index, set()))
            records.append(record)
        return records

    def _is_remark(self, sheet: Sheet, number: int, cells: list[Any], columns: int) -> bool:
        """A line of text on its own, such as a footer or a comment."""
        filled = [cell for cell in cells if cell is not None]
        alone = columns > 2 and isinstance(filled[0], str) and (len(filled) == 1 or filled[0].startswith("# "))
        if alone:
            self.reading.remarks.append(f"{sheet.place(number)}: passed over {quoted(filled[0])}.")
        return alone

    def put(self, record: Record, heading: Heading, cell: Any, marks: set[str]) -> None:
        key = heading.column.key
        try:
            record[key] = self._convert(cell, heading, record, marks)
        except CaseError:
            raise
        except ValueError as error:
            record.failed.add(key)
            self.reading.problem(record.place(key), str(error))

    def note_marks(self, cells: Iterable[Any]) -> None:
        self._values.marks |= values.decimal_marks(cells)

    def _convert(self, cell: Any, heading: Heading, record: Record, marks: set[str]) -> Any:
        column, sheet = heading.column, record.sheet
        if isinstance(cell, Uncomputed):
            raise ValueError("holds a formula with no saved value. Open the file in Excel and save it again.")
        match column.kind:
            case "id":
                return values.identifier(cell, sheet)
            case "text":
                return values.text(cell, sheet)
            case "word":
                return re.sub(r"[\s-]+", "_", str(cell).casefold())
            case "flag":
                return values.flag(cell)
            case "clock":
                return values.clock(cell)
            case "date":
                return self._values.moment(cell, record.place(column.key))
        if (
            column.kind == "whole"
            and re.fullmatch(r"[1-9]\d{0,2}[.,](?!000)\d{3}", str(cell))
            and isinstance(cell, str)
        ):
            cell = re.sub(r"\D", "", cell)  # with decimals it would not be whole
        in_percent = column.kind in ("share", "percent") and isinstance(cell, str) and cell.endswith("%")
        number = self._values.number(cell[:-1] if in_percent else cell, record.place(column.key), marks)
        factor = 0.01 if in_percent and column.kind == "share" else column.units.get(heading.unit, 1)
        if factor != 1:
            number = float(f"{number * factor:.12g}")
        return int(number) if column.kind == "whole" and number.is_integer() else number


def _has_slipped(cells: list[Any], width: int, delimiter: str, note_last: bool) -> bool:
    """Extra cells are harmless if they are empty, unless a bare decimal comma has pushed digits into the note."""
    return any(cells[width:]) or (delimiter == "," and str(cells[width - 1]).isdigit() and note_last)
