"""A whole case as one Excel workbook."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from solver.domain.case import Case, as_json
from solver.domain.events import Event
from solver.domain.line import State
from solver.files import workbook_layout as layout
from solver.files.state_table import MACHINE, STATE_COLUMNS, state_rows
from solver.files.tables import Column
from solver.files.writing import Table, to_xlsx

_CELL_CHARACTERS = 30_000  # Excel holds 32,767
_GUIDE = [
    ("Settings", "The line, the order, the calendar and the requirements, one to a row."),
    ("Machines", "In the order in which a unit passes them. Write yes under Spare for a machine that stands by."),
    ("States", "Each way to run a machine. Tool life is in pieces per tool. The note tells the operator what to set."),
    ("Covers", "Who may take over a failed machine. Mode is second_shift or merged (a neighbour), or spare."),
    ("Merged states", "Optional: the measured table of a merged cover. Without one it is derived from both machines."),
    ("Closed days", "Optional: days without work, besides weekends and public holidays."),
    ("Events", "Optional: what has happened so far."),
]


def case_to_workbook(case: Case) -> bytes:
    line, pins = case.line, case.requirements.pinned or {}
    spares = {spare.id for spare in line.spares}
    machines = [
        dict(machine) | {"spare": "yes" if name in spares else None, "pinned": pins.get(name)}
        for name, machine in line.by_id.items()
    ]
    merged = [[c.machine, *row] for c in line.covers if c.states for row in state_rows({c.by: c.states})]
    return to_xlsx(
        {
            "Settings": Table(
                ["Setting", "Value", "Meaning"],
                [[c.title, _setting(case, part, c.key), why] for part, c, why in layout.SETTINGS],
            ),
            "Machines": _table(layout.MACHINES, machines),
            "States": states_table({name: machine.states for name, machine in line.by_id.items()}),
            "Covers": _table(layout.COVERS, [dict(cover) for cover in line.covers]),
            "Merged states": Table([column.title for column in layout.MERGED_STATES], merged),
            "Closed days": _table(layout.CLOSED_DAYS, [{"day": day} for day in case.calendar.closed]),
            "Events": _table(layout.EVENTS, [row for event in case.events for row in _event_rows(event)]),
            "Guide": Table(["Sheet", "What it holds"], _GUIDE),
        }
    )


def states_table(tables: Mapping[str, Sequence[State]]) -> Table:
    return Table([column.title for column in (MACHINE, *STATE_COLUMNS)], state_rows(tables))


def _table(columns: list[Column], records: list[dict[str, Any]]) -> Table:
    return Table([column.title for column in columns], [[r.get(column.key) for column in columns] for r in records])


def _setting(case: Case, part: str, key: str) -> Any:
    name, _, side = key.partition(".")
    if side:
        return case.requirements.ring(name)[int(side)]
    value = getattr(getattr(case, part) if part else case, name)
    return ", ".join(value) if name == "weekdays" else f"{value:%H:%M}" if name == "shift_start" else value


def _event_rows(event: Event) -> Iterator[dict[str, Any]]:
    flat = {column.key for column in layout.EVENTS}
    nested = {key: value for key, value in as_json(event).items() if key not in flat}
    text = json.dumps(nested, separators=(",", ":")) if nested else ""
    # Cells are trimmed when read. A space occurs only inside JSON text, where it can be escaped.
    pieces = [text[start : start + _CELL_CHARACTERS] for start in range(0, len(text) or 1, _CELL_CHARACTERS)]
    first, *rest = (re.sub("^ | $", r"\\u0020", piece) for piece in pieces)
    yield event.model_dump(include=flat | {"first", "last"}) | {"details": first}
    yield from ({"type": layout.CONTINUED, "details": piece} for piece in rest)
