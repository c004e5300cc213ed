"""Looks at an order list's cells as they are written, before the table reads them as values."""

import re
from collections.abc import Iterable

from solver.files.tables import values
from solver.files.tables.columns import Column
from solver.files.tables.headings import Heading
from solver.files.tables.records import Record
from solver.files.tables.table import Table


def heading_of(table: Table, column: Column) -> Heading | None:
    return next((heading for chosen, heading in table.chosen.items() if chosen.key == column.key), None)


def written(table: Table, record: Record, column: Column | Heading) -> str:
    """Empty if the cell is, or if the list has no such column."""
    heading = column if isinstance(column, Heading) else heading_of(table, column)
    cell = table.cell(record, heading) if heading else None
    return "" if cell is None else re.sub(r"^(\d+)[.,]00?$", r"\1", values.text(cell, table.context.sheet))


def topic(table: Table, key: str) -> str:
    """Under which the answer to this question is remembered, for lists with the same headings."""
    return f"{table.context.topic}/{key}"


def without_zeros(text: str) -> str:
    """What is left of an id once a spreadsheet has taken it for a number."""
    return text.lstrip("0") if text.isdecimal() else text


def by_number(ids: Iterable[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for each in ids:
        found.setdefault(without_zeros(each), []).append(each)
    return found
