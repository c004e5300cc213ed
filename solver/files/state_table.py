"""State tables: one row a state, or the article's layout with machines side by side."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from pydantic import ValidationError

from solver.domain.line import State
from solver.domain.parsing import explain
from solver.errors import CaseError, quoted, suggestion
from solver.files.reading import Reading
from solver.files.sheets import Sheet, read_sheets
from solver.files.tables import Column, Heading, Record, Tables, heading_row, headings_in, squeezed
from solver.limits import MAX_STATES

SECONDS = (
    dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0)
    | dict.fromkeys(("min", "mins", "minutes"), 60.0)
    | {"h": 3600.0}
)
_PIECES = ("pcs", "pc", "pieces", "units", "parts", "cycles", "unitspertool", "pcstool", "pcspertool", "unitstool")
MACHINE = Column("machine", "Machine", "id", ("machine id", "machine no", "machine name", "station"), required=True)
_FIGURES = [
    Column(
        "cycle_s", "Cycle time [s]", names=("cycle", "t", "time", "takt", "takt time"), units=SECONDS, required=True
    ),
    Column(
        "tool_life",
        "Tool life [pcs]",
        names=("life", "z"),
        units=dict.fromkeys((*_PIECES, *SECONDS), 1.0),
        required=True,
    ),
    Column(
        "power_kw",
        "Power [kW]",
        names=("e", "p", "energy", "power draw"),
        units={"kw": 1, "w": 0.001, "kwh": 1},
        required=True,
    ),
]
STATE_COLUMNS = [
    Column("id", "State", "id", ("state id", "state no", "state number", "x", "no"), required=True),
    *_FIGURES,
    Column("note", "Note", "text", ("notes", "comment", "comments", "remark", "remarks", "setting", "settings")),
    Column("estimated", "Estimated", "flag"),
]


def read_state_tables(
    data: bytes, machines: Collection[str], reading: Reading, default: str = ""
) -> dict[str, tuple[State, ...]]:
    """A table for each of these machines that the file names. Where it names none, its states are `default`'s."""
    return tables_in(read_sheets(data, reading), machines, reading, default)


def tables_in(
    sheets: list[Sheet], machines: Collection[str], reading: Reading, default: str
) -> dict[str, tuple[State, ...]]:
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise CaseError(
            "The file is empty. Give a table with the columns machine, state, cycle_s, tool_life, power_kw."
        )
    tables = Tables(sheets, reading)
    usable = [sheet for sheet in sheets if len(_headings(sheet)[1]) >= 3] or sheets[:1]
    if len(usable) > 1 and not all(matching(sheet.name, machines) for sheet in usable):
        chosen = next((sheet.name for sheet in usable if squeezed(sheet.name) == "states"), None)
        chosen = chosen or reading.ask(
            "sheet", "Several sheets hold states.", {s.name: f"read {s.name}" for s in usable}
        )
        usable = [sheet for sheet in usable if sheet.name == chosen]
    records = [
        r for s in usable for r in state_records(tables, s, matching(s.name, machines) or default, list(machines))
    ]
    found = {name: checked_states(own, reading) for name, own in by_machine(records, machines, reading).items()}
    if not found and not reading.problems:
        reading.problem("", "The table has headings but no states. Add a row for each state.")
    reading.finish()
    return found


def matching(name: str, known: Collection[str]) -> str | None:
    """The known id that is meant, where case, spaces or leading zeros were lost on the way."""
    if name in known:
        return name
    alike = [other for other in known if squeezed(other).lstrip("0") == squeezed(name).lstrip("0") != ""]
    return alike[0] if len(alike) == 1 else None


def by_machine(records: Iterable[Record], known: Collection[str], reading: Reading) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(record.pop("machine", ""), []).append(record)
    found: dict[str, list[Record]] = {}
    for name, own in groups.items():
        if machine := matching(name, known):
            found.setdefault(machine, []).extend(own)
        else:
            wrong = f"there is no machine {quoted(name)}" if name else "names no machine"
            reading.problem(own[0].place("machine"), f"{wrong}. {suggestion(name, known)}")
    return found


def checked_states(records: list[Record], reading: Reading) -> tuple[State, ...]:
    """The valid ones. Every other is reported by its cell."""
    if len(records) > MAX_STATES:
        raise CaseError(
            f"{records[MAX_STATES].place()}: this is over the limit of {MAX_STATES:,} states a machine. Give fewer."
        )
    states: list[State] = []
    first_rows: dict[str, Record] = {}
    for record in records:
        if "id" in record and (first := first_rows.setdefault(record["id"], record)) is not record:
            reading.problem(
                record.place("id"), f"state {quoted(record['id'])} is in row {first.row} too. Give each its own id."
            )
            continue
        try:
            states.append(State.model_validate(record))
        except ValidationError as error:
            for finding in error.errors():
                if (key := str(finding["loc"][0])) not in record.failed:
                    reading.problem(record.place(key), explain(finding))
    return tuple(states)


def state_records(tables: Tables, sheet: Sheet, default: str, machines: Sequence[str]) -> list[Record]:
    number, headings = _headings(sheet)
    blocks = _blocks(headings)
    columns = STATE_COLUMNS if default or len(blocks) > 1 else [MACHINE, *STATE_COLUMNS]
    if not all(tables.check_headings(sheet, number, block, columns) for block in blocks):
        return []
    tables.remark_on_others(sheet, number, headings)
    records = []
    for block in blocks:
        owner = _owner(sheet, number, block, blocks, machines) if len(blocks) > 1 else default
        for record in tables.records(sheet, number, block):
            if len(blocks) > 1 and record.keys() | record.failed <= {"id"}:
                continue  # a shorter table beside a longer one
            if "machine" not in record and owner and owner != default and len(blocks) == 1:
                _remark_once(tables.reading, "An empty machine cell was read as the machine above it.")
            owner = record.setdefault("machine", owner)
            records.append(convert_units(record, block, sheet, number, tables.reading))
    return records


def convert_units(record: Record, headings: list[Heading], sheet: Sheet, number: int, reading: Reading) -> Record:
    units = {heading.column.key: heading for heading in headings if heading.unit}
    cycle = record.get("cycle_s", 0)
    if (life := units.get("tool_life")) and life.unit in SECONDS:
        question = (
            f"{sheet.place(number, life.index)}: tool life is headed as a time, but planning needs pieces per tool."
        )
        options = {
            "time": "divide by the cycle time, as if the tool cut all the while",
            "pieces": "the figures are pieces",
        }
        if reading.ask("tool_life", question, options) == "time" and "tool_life" in record and cycle > 0:
            record["tool_life"] = float(f"{record['tool_life'] * SECONDS[life.unit] / cycle:.12g}")
    if (power := units.get("power_kw")) and (power.unit == "kwh"):
        question = f"{sheet.place(number, power.index)}: this column is headed kWh, but planning needs power in kW."
        options = {"kw": "the figures are kW, as in the article", "kwh": "the figures are kWh a unit"}
        if reading.ask("power", question, options) == "kwh" and "power_kw" in record and cycle > 0:
            record["power_kw"] = float(f"{record['power_kw'] * 3600 / cycle:.12g}")
    return record


def _remark_once(reading: Reading, text: str) -> None:
    if text not in reading.remarks:
        reading.remarks.append(text)


def _headings(sheet: Sheet) -> tuple[int, list[Heading]]:
    """Side by side, a heading may carry its machine or a number: "m1 cycle time", "t 1"."""
    best = heading_row(sheet, [MACHINE, *STATE_COLUMNS])
    for number, cells in islice(sheet.rows.items(), 10) if len({h.column.key for h in best[1]}) < 4 else ():
        found = []
        for index, cell in enumerate(cells):
            spellings = [cell, *(rest for _, rest in _splits(cell))] if isinstance(cell, str) else []
            found += [replace(heading, index=index) for heading in headings_in(spellings, STATE_COLUMNS)[:1]]
        if len(_blocks(found)) > 1 and len(found) > len(best[1]):
            best = number, found
    return best


def _splits(heading: str) -> list[tuple[str, str]]:
    """Ways to read a heading as (machine, the rest)."""
    splits = []
    if match := re.fullmatch(r"([^\s_:]+)[\s_:]+(.+)", heading[:200]):
        splits.append((match[1], match[2]))
    if match := re.fullmatch(r"([^\d(\[]+?)[\s_]*((?<![a-z])[a-z]*\d+|\d+)\s*([(\[].*)?", heading[:200], re.IGNORECASE):
        splits.append((match[2], match[1] + (match[3] or "")))
    return splits


def _blocks(headings: list[Heading]) -> list[list[Heading]]:
    """The headings of each machine. A single column of state ids serves them all."""
    keys = [heading.column.key for heading in headings]
    if not keys.count("cycle_s") == keys.count("tool_life") == keys.count("power_kw") > 1:
        return [headings]
    shared = [heading for heading in headings if heading.column.key == "id"] if keys.count("id") == 1 else []
    blocks: list[list[Heading]] = [[]]
    for heading in headings:
        if heading not in shared:
            if any(other.column is heading.column for other in blocks[-1]):
                blocks.append([])
            blocks[-1].append(heading)
    return [block + shared for block in blocks]


def _owner(
    sheet: Sheet, number: int, block: list[Heading], blocks: list[list[Heading]], machines: Sequence[str]
) -> str:
    """A block's machine is named above it or in its headings. An index such as the 2 of "t 2" counts along the line."""
    own = [heading.index for heading in block if sum(heading in other for other in blocks) == 1]
    above: list[Any] = next((sheet.rows[row] for row in reversed(sheet.rows) if row < number), [])
    start = max((h.index + 1 for other in blocks for h in other if h.index < own[0] and other is not block), default=0)
    names = [str(cell).removesuffix(".0") for cell in above[start : own[-1] + 1] if cell is not None]
    names += [name for name, rest in _splits(str(sheet.rows[number][own[0]])) if headings_in([rest], STATE_COLUMNS)]
    for name in names:
        if found := matching(name, machines) or matching(re.sub(r"(?i)^machine\W*", "", name), machines):
            return found
    if len(names) == 1 and names[0].isdigit() and 0 < int(names[0][:9]) <= len(machines):
        return machines[int(names[0]) - 1]
    return names[0] if names else ""


def state_rows(tables: Mapping[str, Sequence[State]]) -> list[list[Any]]:
    """For export, in the order of MACHINE and STATE_COLUMNS."""
    return [
        [machine, s.id, s.cycle_s, s.tool_life, s.power_kw, s.note, "yes" if s.estimated else None]
        for machine, states in tables.items()
        for s in states
    ]
