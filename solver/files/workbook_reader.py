"""Reads a case workbook, and reports everything that is wrong with it at once, by sheet, row and column."""

import re
from typing import Any

from pydantic import ValidationError

from solver.domain.case import FORMAT, Case
from solver.domain.order import WEEKDAYS
from solver.domain.parsing import explain, findings, refuse_long_lists
from solver.errors import CaseError, quoted, suggestion
from solver.files import workbook_layout as layout
from solver.files.json_case import parse_json
from solver.files.reading import Reading
from solver.files.sheets import Sheet, read_sheets
from solver.files.state_table import by_machine, checked_states, convert_units, matching, state_records
from solver.files.tables import NUMERIC, Column, Heading, Record, Tables, heading_row, squeezed
from solver.timeline.timeline import Timeline

_REQUIRED = ("Settings", "Machines", "States")
_SHEETS = (*_REQUIRED, "Covers", "Merged states", "Closed days", "Events", "Guide")


def read_workbook(data: bytes, reading: Reading) -> Case:
    found = read_sheets(data, reading)
    sheets = {name: next((s for s in found if squeezed(s.name) == squeezed(name)), Sheet(name, {})) for name in _SHEETS}
    if missing := [name for name in _REQUIRED if not sheets[name].rows]:
        raise CaseError(
            f"The workbook has no filled sheet named {', '.join(missing)}. Start from the template on the Line page."
        )
    for sheet in found:
        if sheet.rows and sheet not in sheets.values():
            hint = suggestion(sheet.name, _SHEETS)
            if hint.startswith("Did"):
                reading.problem(f"sheet {sheet.name}", f"is not read under this name. {hint} Rename or remove it.")
            else:
                reading.remarks.append(f"Passed over the sheet {quoted(sheet.name)}.")
    tables = Tables(found, reading)
    case = _Assembly(tables, sheets).case()
    refuse_long_lists(case, "")
    try:
        valid = Case.model_validate(case)
        reading.finish()
        Timeline(valid)
    except ValidationError as error:
        for finding in findings(error):
            if (place := _cell_of(case, finding["loc"])) is not None:
                reading.problem(place, _with_rows(explain(finding), case))
    except CaseError as error:
        reading.finish()
        raise CaseError(*(_with_rows(problem, case) for problem in error.problems)) from None
    reading.finish()
    return valid


class _Assembly:
    def __init__(self, tables: Tables, sheets: dict[str, Sheet]) -> None:
        self._tables, self._sheets, self._reading = tables, sheets, tables.reading

    def case(self) -> Record:
        machines = self._read("Machines", layout.MACHINES)
        names = [machine["id"] for machine in machines if "id" in machine]
        troubles = len(self._reading.problems)
        states = (
            by_machine(state_records(self._tables, self._sheets["States"], "", names), names, self._reading)
            if names
            else {}
        )
        unreadable = not states and len(self._reading.problems) > troubles
        case = self._settings()
        for machine in machines:
            own = states.get(machine.get("id", ""), [])
            machine["states"] = checked_states(own, self._reading)
            if not machine["states"]:
                machine.failed.add("states")
            if not own and not unreadable and "id" in machine:
                self._reading.problem(machine.place("id"), "has no states. Add rows for it on the sheet States.")
            if "pinned" in machine:
                case["requirements"].setdefault("pinned", {})[machine.get("id", "")] = machine.pop("pinned")
        standing_by = [machine.pop("spare", False) for machine in machines]
        line = case["line"]
        line["machines"] = [machine for machine, spare in zip(machines, standing_by, strict=True) if not spare]
        line["spares"] = [machine for machine, spare in zip(machines, standing_by, strict=True) if spare]
        line.places["machines"] = "sheet Machines"
        line["covers"] = self._covers(names)
        case["calendar"]["closed"] = [
            row["day"] for row in self._read("Closed days", layout.CLOSED_DAYS) if "day" in row
        ]
        case["events"] = self._events(names)
        return case

    def _read(self, sheet: str, columns: list[Column]) -> list[Record]:
        return self._tables.read(self._sheets[sheet], columns)

    def _settings(self) -> Record:
        sheet = self._sheets["Settings"]
        parts = {part: Record(sheet) for part, _, _ in layout.SETTINGS}
        for part, column, _ in layout.SETTINGS:
            parts[part].places[column.key] = f"sheet {sheet.name} ({column.title})"
        top, headings = heading_row(sheet, [Column("setting", "Setting"), Column("value", "Value")])
        at = {heading.column.key: heading.index for heading in headings}
        if len(at) < 2:
            raise CaseError(f"sheet {sheet.name}: no row holds the headings Setting and Value. Put them back.")
        rows = {number: [*cells, *[None] * max(at.values())] for number, cells in sheet.rows.items() if number > top}
        found = []
        for number, cells in rows.items():
            label, cell = cells[at["setting"]], cells[at["value"]]
            named = [(p, c, unit) for p, c, _ in layout.SETTINGS if (unit := c.unit_in(label)) in ("", *c.units)]
            if cell in (None, "") or squeezed(label) == "setting":
                continue
            if not named:
                titles = [known.title for _, known, _ in layout.SETTINGS]
                self._reading.problem(
                    sheet.place(number), f"{quoted(label or '')} is no setting. {suggestion(str(label), titles)}"
                )
            else:
                part, column, unit = named[0]
                found.append((parts[part], Heading(column, at["value"], unit or ""), number, cell))
        self._tables.note_marks(cell for _, heading, _, cell in found if heading.column.kind in NUMERIC)
        for record, heading, number, cell in found:
            key = heading.column.key
            record.places[key] = f"{sheet.place(number, heading.index)} ({heading.column.title})"
            if key in record:
                self._reading.problem(record.place(key), "is set twice. Remove one of the rows.")
            self._tables.put(record, heading, cell, set())
        return _nested(parts)

    def _covers(self, names: list[str]) -> list[Record]:
        covers, sheet = self._read("Covers", layout.COVERS), self._sheets["Merged states"]
        measured: dict[tuple[str, str], list[Record]] = {}
        top, headings = heading_row(sheet, layout.MERGED_STATES)
        for record in self._read("Merged states", layout.MERGED_STATES):
            _resolve(record, names)
            key = (record.pop("machine", ""), record.pop("by", ""))
            measured.setdefault(key, []).append(convert_units(record, headings, sheet, top, self._reading))
        for cover in covers:
            _resolve(cover, names)
            if cover.get("mode") == "merged" and (
                own := measured.pop((cover.get("machine", ""), cover.get("by", "")), None)
            ):
                cover["states"] = checked_states(own, self._reading) or None
        for own in measured.values():
            self._reading.problem(own[0].place(), "belongs to no merged cover. Add the cover on the sheet Covers.")
        return covers

    def _events(self, names: list[str]) -> list[Record]:
        events: list[Record] = []
        for record in self._read("Events", layout.EVENTS):
            if record.get("type") == layout.CONTINUED and events:
                events[-1]["details"] = events[-1].get("details", "") + record.get("details", "")
            else:
                events.append(record)
        for event in events:
            try:
                details = parse_json(event.pop("details", "{}"))
                if not isinstance(details, dict):
                    raise CaseError("must be a JSON object. Write it in { }.")
                event.update(details)
            except CaseError as error:
                self._reading.problem(event.place("details"), str(error))
        if not any(event.get("type") == "line" for event in events):  # an edit may bring in machines of its own
            for event in events:
                _resolve(event, names)
        return events


def _resolve(record: Record, names: list[str]) -> None:
    for key in ("machine", "by"):
        if isinstance(record.get(key), str):
            record[key] = matching(record[key], names) or record[key]


def _nested(parts: dict[str, Record]) -> Record:
    case, wanted = parts.pop(""), parts["requirements"]
    case.setdefault("format", FORMAT)
    parts["line"].setdefault("sync_margin_s", None)
    for name in {key.partition(".")[0] for key in wanted if "." in key}:
        wanted.places[name] = wanted.places[f"{name}.{int(f'{name}.0' not in wanted)}"]
        wanted[name] = (wanted.pop(f"{name}.0", None), wanted.pop(f"{name}.1", None))
    if days := parts["calendar"].get("weekdays"):
        parts["calendar"]["weekdays"] = _weekdays(days)
    case.update(parts)
    return case


def _weekdays(text: str) -> list[str]:
    """'Mon, Tue', 'Monday; Friday' or 'Mon-Fri'. What is not understood is left for validation to name."""
    days: list[str] = []
    for part in re.split(r"[\s,;/]+", re.sub(r"\s*(-|–|\bto\b)\s*", "-", text.lower()).strip(", ;")):
        first, *last = (word[:3] for word in part.split("-"))
        if len(last) == 1 and first in WEEKDAYS and last[0] in WEEKDAYS:
            week = (WEEKDAYS * 2)[WEEKDAYS.index(first) :]
            days += week[: week.index(last[0]) + 1]
        else:
            days.append(part if last else first)
    return days


def _cell_of(case: Record, location: tuple[int | str, ...]) -> str | None:
    """None where that cell has been reported already."""
    record, key = case, ""
    node: Any = case
    for step in location:
        if node is record and not (step == record.get("type") and step not in record):
            key = str(step)
        if isinstance(node, dict | list) and (step in node if isinstance(node, dict) else isinstance(step, int)):
            node = node[step]  # type: ignore[index]
            record, key = (node, "") if isinstance(node, Record) else (record, key)
    if key in record.failed or (not key and record.failed):
        return None
    return "" if record is case and not key else record.place(key)


def _with_rows(text: str, case: Record) -> str:
    lists = {"covers": case["line"]["covers"], "events": case["events"]}
    return re.sub(r"^(covers|events)\[(\d+)\]", lambda match: lists[match[1]][int(match[2])].place(), text)
