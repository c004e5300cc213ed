"""The workbook's sheet Settings, and the lists that are written into one cell."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from solver.domain import FORMAT, WEEKDAYS
from solver.errors import CaseError, quoted, suggestion
from solver.files.formats.sheet import MOST_COLUMNS, Sheet, cell_at
from solver.files.json_case import parse_json
from solver.files.plausibility import doubt
from solver.files.tables.columns import Column
from solver.files.tables.headings import Header, Heading, find_header
from solver.files.tables.mapping import NONE, Context
from solver.files.tables.records import Record
from solver.files.tables.sheet_selection import reads_hidden
from solver.files.tables.table import Table
from solver.files.tables.units import squeezed
from solver.files.tables.values import Values
from solver.files.workbook import layout

_FRAME = [Column("setting", "Setting", "text"), Column("value", "Value", "text"), Column("unit", "Unit", "text")]
_DAY_NAMES = (
    "pn wt sr cz pt sb nd",
    "pon wto sro czw pia sob nie",
    "mo di mi do fr sa so",
    "mon die mit don fre sam son",
)
_DAYS = {name: day for names in _DAY_NAMES for name, day in zip(names.split(), WEEKDAYS, strict=True)}


class _Turned(Sheet):
    """Settings on their side, so that they are read like any table: row 1 holds the labels and row 2 the values."""

    value_column = 1

    def place(self, row: int, column: int | None = None) -> str:
        return f"sheet {self.name}" if column is None else Sheet(self.name).place(column + 1, self.value_column)

    def column_name(self, column: int) -> str:
        return f"row {column + 1}"


def read_settings(context: Context, reader: Values) -> Record:
    """The case with its parts, each a record that knows its cells."""
    columns = [column for column, _ in layout.SETTINGS]
    sheet, headings = _turned(context)
    table = Table(replace(context, sheet=sheet), reader, columns, Header(1, 1, headings))
    for heading in table.unused() if not table.mapper.unsettled else ():
        if context.file_import.recall(context.topic_of(heading)) != NONE:
            mend = suggestion(heading.text, [column.title for column in columns])
            context.file_import.problem(
                context.sheet.place(heading.index + 1), f"{quoted(heading.text)} is no setting. {mend}"
            )
    given = table.rows[0]
    if text := doubt("availability", given.get("line.availability", 1)):
        given.doubt("line.availability", text)
        in_percent = [key for key, unit in given.units.items() if unit == "%"]  # as when 0.85 stands beside [%]
        table.ask_about_units(lambda _, share: not doubt("availability", share), in_percent)
    parts = {column.key.rpartition(".")[0].partition(".")[0]: Record(context) for column in columns}
    for column in columns:
        name, _, key = column.key.partition(".") if "." in column.key else ("", "", column.key)
        parts[name].places[key] = (
            given.place(column.key) if column in table.chosen else f"sheet {sheet.name} ({column.title})"
        )
        parts[name].failed |= {key} if column.key in given.failed else set()
        parts[name].update({key: given[column.key]} if column.key in given else {})
    case = parts.pop("")
    case.setdefault("format", FORMAT)
    parts["line"].setdefault("sync_margin_s", None)
    parts["requirements"].update(take_rings(parts["requirements"]))
    if days := parts["calendar"].get("weekdays"):
        parts["calendar"]["weekdays"] = weekdays(days)
    if "failure_reasons" in parts["line"]:
        parts["line"]["failure_reasons"] = take_list(parts["line"], "failure_reasons")
    case.update(parts)
    return case


def _turned(context: Context) -> tuple[Sheet, list[Heading]]:
    sheet = context.sheet
    header = find_header(sheet, _FRAME)
    at = {found[0].key: heading.index for heading in reversed(header.headings) if (found := heading.meaning(_FRAME))}
    if not {"setting", "value"} <= at.keys():
        raise CaseError(f"sheet {sheet.name}: no row holds the headings Setting and Value. Put them back.")
    turned, headings = _Turned(sheet.name, {1: [], 2: []}), []
    turned.value_column = at["value"]
    for number, cells in sheet.rows.items():
        label, value, unit = (cell_at(cells, at.get(column.key, MOST_COLUMNS)) for column in _FRAME)
        if number <= header.row or value in (None, "", label) or squeezed(str(label)) == "setting":
            continue
        if number in sheet.hidden_rows and not reads_hidden(context.file_import):
            context.file_import.remark(f"Left out {sheet.place(number)}: {sheet.hidden_rows[number]}.")
        else:
            turned.put(2, number - 1, value)
            headings.append(Heading(number - 1, f"row {number}", str(label or ""), units=(str(unit),) * bool(unit)))
    return turned, headings


def take_rings(record: Record) -> dict[str, tuple[Any, Any]]:
    """Takes the edges, keyed like cycle_s.0 and cycle_s.1, out of a record."""
    rings = {}
    for name in dict.fromkeys(key.partition(".")[0] for key in record if "." in key):
        record.places[name] = record.place(f"{name}.{int(f'{name}.0' not in record)}")
        rings[name] = (record.pop(f"{name}.0", None), record.pop(f"{name}.1", None))
    return rings


def list_text(items: Sequence[str]) -> str:
    """With commas between, or as JSON where that would not read back."""
    plain = items and not any(re.search(r"[,;]|^\[", item) for item in items)
    return ", ".join(items) if plain else json.dumps(list(items), ensure_ascii=False)


def take_list(record: Record, key: str) -> list[str]:
    if not (text := record.pop(key, "")).startswith("["):
        return [item.strip() for item in re.split(r"[,;\n]", text) if item.strip()]
    try:
        return [str(item) for item in parse_json(text)]
    except CaseError:
        record.refuse(key, "is no list. Write its entries with commas between.")
        return []


def weekdays(text: str) -> list[str]:
    """'Mon, Tue', 'Monday; Friday' or 'Mon-Fri'. What is not understood is left for validation to name."""
    days: list[str] = []
    for part in re.split(r"[\s,;/]+", re.sub(r"\s*(-|–|\bto\b)\s*", "-", text.lower()).strip(", ;")):
        first, *last = (_DAYS.get(word := squeezed(name)[:3], word) for name in part.split("-"))
        if len(last) == 1 and first in WEEKDAYS and last[0] in WEEKDAYS:
            week = (WEEKDAYS * 2)[WEEKDAYS.index(first) :]
            days += week[: week.index(last[0]) + 1]
        else:
            days.append(part if last else first)
    return days
