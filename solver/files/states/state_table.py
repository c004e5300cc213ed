"""State tables: a row for each state, with machines in a column, above their rows, side by side, or a sheet each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from solver import wording
from solver.domain import Line, State
from solver.errors import CaseError, quoted
from solver.files import plausibility
from solver.files.file_import import FileImport
from solver.files.formats import read_sheets
from solver.files.formats.sheet import Sheet
from solver.files.states.columns import MACHINE, OVERRIDE, POWER, PRODUCT, SETTINGS, STATE_COLUMNS, TOOL_LIFE
from solver.files.states.length import limits_for, too_many_states
from solver.files.states.owners import Names, Owner, by_owner, machines_of, name_machines, products_of
from solver.files.states.side_by_side import blocks_of
from solver.files.tables import units
from solver.files.tables.columns import Column, units_in
from solver.files.tables.export import ExportTable
from solver.files.tables.mapping import Context
from solver.files.tables.records import Record
from solver.files.tables.sheet_selection import holding, leave_out, one_sheet, visible
from solver.files.tables.table import Table
from solver.files.tables.units import squeezed
from solver.files.tables.values import Values, either_way
from solver.language import marked, plural, tr
from solver.limits import MAX_STATES
from solver.tooling import NO_TOOL_LIFE

StateTables = dict[Owner, tuple[State, ...]]
_COLUMNS = [MACHINE, *STATE_COLUMNS, PRODUCT, *SETTINGS]
_LEAST_FACTOR, _MOST_FACTOR = 0.3, 2  # between these, 0.9 stands for 90 %
_OTHER_KINDS = {
    TOOL_LIFE: (
        "tool_life",
        marked("tool life is given as a time, but planning needs pieces per tool."),
        {
            "time": marked("divide by the cycle time, as if the tool cut all the while"),
            "pieces": marked("the figures are pieces"),
        },
    ),
    POWER: (
        "power",
        marked("this column is given as energy, but planning needs power."),
        {"kw": marked("the figures are power"), "kwh": marked("the figures are the energy for one unit")},
    ),
}


def read_state_tables(data: bytes, line: Line, file_import: FileImport, default: Owner = ("", "")) -> StateTables:
    """The tables that a file holds for this line. `default` owns the rows that name no product or machine."""
    return tables_in(read_sheets(data, file_import, limits_for(line)), line, file_import, default)


def tables_in(sheets: list[Sheet], line: Line, file_import: FileImport, default: Owner = ("", "")) -> StateTables:
    machines, products = machines_of(line), products_of(line)
    if not (sheets := visible(sheets, file_import)):
        raise CaseError(
            tr(
                "The file is empty. Give a table with the columns {headings} and {last}.",
                headings="Machine, Cycle time, Tool life",
                last="Power",
            )
        )
    named = [sheet for sheet in sheets if machines.find(sheet.name) or products.find(sheet.name)]
    if named and "sheet" not in file_import.answers and set(holding(sheets, _COLUMNS)) <= set(named):
        leave_out([sheet for sheet in sheets if sheet not in named], file_import)
        usable = named
    else:
        usable = [one_sheet(sheets, _COLUMNS, file_import, "states")]
    reader, tables = Values(sheets, file_import), []
    for sheet in usable:
        context = Context(sheet, file_import, "states", f"{squeezed(sheet.name)}." * (len(usable) > 1))
        tables += state_tables(context, reader, machines, products, machines.find(sheet.name) or default[1])
    groups = by_owner(tables, line, default[0])
    found = {owner: checked_states(own, bool(line.by_id[owner[1]].tool_price)) for owner, own in groups.items()}
    if not file_import.questions:
        found = _without_doubts(found, groups, tables, line)
    for table in tables:
        table.announce()
    if not any(found.values()) and not file_import.problems and not file_import.questions:
        file_import.problem("", tr("The table has no settings to read. Add a row for each setting."))
    file_import.finish()
    return {owner: states for owner, states in found.items() if states}


def with_tables(line: Line, tables: Mapping[Owner, Sequence[State]]) -> Line:
    products = tuple(
        product.model_copy(update={"states": product.states | own})
        if (own := {machine: tuple(states) for (name, machine), states in tables.items() if name == product.id})
        else product
        for product in line.products
    )
    line = line.with_tables({machine: states for (product, machine), states in tables.items() if not product})
    return line.model_copy(update={"products": products})


def state_tables(context: Context, reader: Values, machines: Names, products: Names, default: str) -> list[Table]:
    """Those of one sheet, with every record given its machine as the file names it."""
    blocks = blocks_of(context.sheet, list(machines.names), machines.find)
    tables = []
    for number, (owner, header) in enumerate(blocks, 1):
        table = Table(replace(context, scope=f"{context.scope}block{number}."), reader, STATE_COLUMNS, header)
        for record in table.records:
            record["machine"] = owner
            if record.keys() | record.failed <= {"id", "machine"}:  # a shorter table beside a longer one
                record.leave_out(tr("empty in the columns that are read"))
        tables.append(table)
    if not blocks:
        tables.append(Table(context, reader, _COLUMNS))
        name_machines(tables[0], machines, products, default)
    for table in tables:
        complete_states(table)
    return tables


def complete_states(table: Table) -> None:
    """Turns a tool life in time into pieces and an energy into power, and puts what is to be set into the note."""
    for record in table.records:
        if (cycle := record.get("cycle_s", 0)) > 0:
            _per_unit(table, record, cycle)
        elif record.units.get("tool_life", "pcs") not in units.PIECES.factors:
            del record["tool_life"]  # it is still in seconds
            record.failed.add("tool_life")
        settings = []
        for column in (column for column in SETTINGS if column.key in record):
            value, unit = record.pop(column.key), "".join(units_in(table.chosen[column].text)[:1])
            settings.append(_for_the_note(column, value, unit))
        if settings:
            record["note"] = ", ".join([*settings, *filter(None, [record.get("note")])])


def _for_the_note(column: Column, value: str, unit: str) -> str:
    """A note is stored, so it is English with a decimal point. `wording.setting` translates it."""
    if not either_way(value):
        value = re.sub(r"^(\d+),(\d+)(?= ?%?$)", r"\1.\2", value)
    figure = re.fullmatch(r"(\d{1,6}(?:\.\d+)?)\s?(%?)", value)
    if figure and (column is OVERRIDE or "%" in (unit, figure[2])):
        is_factor = not figure[2] and _LEAST_FACTOR <= float(figure[1]) <= _MOST_FACTOR
        return f"{column.key} {float(figure[1]) * (100 if is_factor else 1):g} %"
    return f"{value} {unit}" if unit and column is not OVERRIDE else f"{column.key} {value}"


def _per_unit(table: Table, record: Record, cycle: float) -> None:
    if (unit := record.units.get("tool_life", "pcs")) not in units.PIECES.factors:
        seconds = cycle if _is_meant(table, TOOL_LIFE) else units.TOOL_LIFE.factors[unit]
        record["tool_life"] = float(f"{record['tool_life'] / seconds:.12g}")
    if record.units.get("power_kw") in ("kWh", "Wh") and _is_meant(table, POWER):
        record["power_kw"] = float(f"{record['power_kw'] * 3600 / cycle:.12g}")


def _is_meant(table: Table, column: Column) -> bool:
    """Whether a unit of another kind than planning needs is really that of the figures."""
    (key, doubt, options), heading, context = _OTHER_KINDS[column], table.chosen[column], table.context
    if table.figures[column].told:
        return True
    text = f"{context.sheet.place(table.header.row or 1, heading.index)}: {tr(doubt)}"
    options = {answer: tr(meaning) for answer, meaning in options.items()}
    return context.file_import.ask(key, text, options, remember=context.topic_of(heading, key)) in ("time", "kwh")


def checked_states(records: list[Record], has_tool: bool = True) -> tuple[State, ...]:
    """The valid states of these records; each other one is reported by its cell. Without ids they are numbered."""
    if len(records) > MAX_STATES:
        raise too_many_states(records[MAX_STATES].place())
    numbered = not any("id" in record or "id" in record.failed for record in records)
    states: list[State | None] = []
    first_rows: dict[str, Record] = {}
    for number, record in enumerate(records, 1):
        record.update({"id": str(number)} if numbered else {})
        if not has_tool:
            record.setdefault("tool_life", NO_TOOL_LIFE)
        if "id" in record and (first := first_rows.setdefault(record["id"], record)) is not record:
            record.refuse(
                "id",
                tr("setting {id} is in row {row} too. Give each its own id.", id=quoted(record["id"]), row=first.row),
            )
        else:
            states.append(record.checked(State, {key: record[key] for key in State.model_fields if key in record}))
    return tuple(filter(None, states))


def _without_doubts(
    found: StateTables, groups: dict[Owner, list[Record]], tables: list[Table], line: Line
) -> StateTables:
    """An unlikely figure is asked about: first its column's unit, and then whether its row is right."""
    file_import, odd = tables[0].context.file_import, []
    usual = {key: plausibility.usual_values(line.by_id.values(), key) for key in plausibility.FIGURES}
    for owner, states in found.items():
        records = {record.get("id"): record for record in groups[owner]}
        for state, key, text in plausibility.state_doubts(
            states, usual, has_tool=bool(line.by_id[owner[1]].tool_price)
        ):
            records[state.id].doubt(key, text)
        odd += [(owner, record) for record in groups[owner] if record.doubts]
    for table in tables if "odd" not in file_import.answers else ():
        table.ask_about_units(
            lambda key, value: not plausibility.doubt(key, value, usual[key]), ("cycle_s", "power_kw")
        )
    if not odd or file_import.questions:
        return found
    key, why = next(iter(odd[0][1].doubts.items()))
    text = wording.sentences(
        f"{odd[0][1].place(key)}: {why}",
        odd[1:] and plural(len(odd), "In all, {count} row looks odd.", "In all, {count} rows look odd."),
    )
    if (
        file_import.answer("odd", text, {"keep": tr("the figures are right"), "skip": tr("leave out what looks odd")})
        != "skip"
    ):
        return found
    for _, record in odd:
        record.leave_out(tr("a figure looks odd"))
    gone = {(owner, record["id"]) for owner, record in odd}
    return {owner: tuple(state for state in states if (owner, state.id) not in gone) for owner, states in found.items()}


def state_cells(state: State) -> dict[str, Any]:
    """By the keys of STATE_COLUMNS, as they are written."""
    return {key: ("yes" if value else None) if isinstance(value, bool) else value for key, value in state}


def states_table(line: Line) -> ExportTable:
    """For export: the machines' own tables, and then those of the products."""
    tables = {("", name): machine.states for name, machine in line.by_id.items()}
    tables |= {(p.id, name): states for p in line.products for name, states in p.states.items() if states}
    columns = [MACHINE, *STATE_COLUMNS, *[PRODUCT] * bool(line.products)]
    rows = [
        state_cells(state) | {"machine": machine, "product": product or None}
        for (product, machine), states in tables.items()
        for state in states
    ]
    return ExportTable([column.title for column in columns], [[row[column.key] for column in columns] for row in rows])
