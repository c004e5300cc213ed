"""A whole case as one Excel workbook."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import time
from typing import Any

from solver.domain import RINGS, WHOLE_DAY_KEYS, Case, Event, Product, Shift, as_json
from solver.files.states.state_table import state_cells, states_table
from solver.files.tables.columns import Column
from solver.files.tables.export import ExportTable, to_xlsx
from solver.files.workbook import layout
from solver.files.workbook.reader import list_text

_CELL_CHARACTERS = 30_000  # Excel holds 32,767
Row = dict[str, Any]


def case_to_workbook(case: Case) -> bytes:
    line, pins = case.line, case.requirements.pinned or {}
    spares = {spare.id for spare in line.spares}
    machines = [
        dict(machine) | {"spare": "yes" if name in spares else None, "pinned": pins.get(name)}
        for name, machine in line.by_id.items()
    ]
    merged = [dict(cover) | state_cells(state) for cover in line.covers for state in cover.states or ()]
    settings = [[column.title, _setting(case, column.key), meaning] for column, meaning in layout.SETTINGS]
    return to_xlsx(
        {
            "Settings": ExportTable(["Setting", "Value", "Meaning"], settings),
            "Machines": _table(layout.MACHINES, machines),
            "States": states_table(line),
            "Shifts": _table(layout.SHIFTS, map(_shift_row, case.calendar.shifts or ())),
            "Covers": _table(layout.COVERS, map(dict, line.covers)),
            "Merged states": _table(layout.MERGED_STATES, merged),
            "Closed days": _table(layout.CLOSED_DAYS, ({"day": day} for day in case.calendar.closed)),
            "Products": _table(layout.PRODUCTS, map(_product_row, line.products)),
            "Changeovers": _table(layout.CHANGEOVERS, map(as_json, line.changeovers)),
            "Waiting orders": _table(layout.QUEUE, map(dict, case.queue)),
            "Events": _table(layout.EVENTS, (row for event in case.events for row in _event_rows(event))),
            "Guide": ExportTable(["Sheet", "What it holds"], list(layout.SHEETS.items())),
        }
    )


def _table(columns: Sequence[Column], rows: Iterable[Row]) -> ExportTable:
    return ExportTable(
        [column.title for column in columns], [[row.get(column.key) for column in columns] for row in rows]
    )


def _setting(case: Case, path: str) -> Any:
    value: Any = case
    for step in path.split("."):
        value = (value or (None, None))[int(step)] if step.isdigit() else getattr(value, step)
    if case.calendar.shifts and path.removeprefix("calendar.") in WHOLE_DAY_KEYS:
        return None
    return list_text(value) if isinstance(value, tuple) else f"{value:%H:%M}" if isinstance(value, time) else value


def _shift_row(shift: Shift) -> Row:
    breaks = ", ".join(f"{start:%H:%M}-{end:%H:%M}" for start, end in shift.breaks)
    return as_json(shift) | {"days": ", ".join(shift.days), "breaks": breaks}


def _product_row(product: Product) -> Row:
    skipped = [name for name, states in product.states.items() if states is None]
    edges = {f"{name}.{side}": edge for name in RINGS for side, edge in enumerate(product.requirements.ring(name))}
    return {"id": product.id, "name": product.name, "skips": list_text(skipped) if skipped else None, **edges}


def _event_rows(event: Event) -> Iterator[Row]:
    flat = {column.key for column in layout.EVENTS}
    nested = {key: value for key, value in as_json(event).items() if key not in flat}
    text = json.dumps(nested, separators=(",", ":")) if nested else ""
    # Cells are trimmed when read. A space occurs only inside JSON text, where it can be escaped.
    pieces = [text[start : start + _CELL_CHARACTERS] for start in range(0, len(text) or 1, _CELL_CHARACTERS)]
    first, *rest = (re.sub("^ | $", r"\\u0020", piece) for piece in pieces)
    yield event.model_dump(include=flat | {"first", "last"}) | {"details": first}
    yield from ({"type": layout.CONTINUED, "details": piece} for piece in rest)
