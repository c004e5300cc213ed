"""State tables: a row for each state, with machines in a column, above their rows, side by side, or a sheet each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver.domain.line import Line, State
from solver.errors import CaseError, quoted
from solver.files import plausibility, units
from solver.files.columns import Column, units_in
from solver.files.formats import read_sheets
from solver.files.mapping import NONE, Context
from solver.files.reading import Reading
from solver.files.records import Record
from solver.files.sheets import Sheet
from solver.files.side_by_side import blocks_of
from solver.files.state_columns import MACHINE, POWER, PRODUCT, SETTINGS, STATE_COLUMNS, TOOL_LIFE
from solver.files.tables import Table, holding, one_of, visible
from solver.files.units import squeezed
from solver.files.values import Values
from solver.files.writing import Table as Written
from solver.limits import MAX_STATES
from solver.tools import NO_TOOL_LIFE
from solver.wording import count

Owner = tuple[str, str]  # a product, empty for the machine's own table, and a machine
StateTables = dict[Owner, tuple[State, ...]]
_COLUMNS = [MACHINE, *STATE_COLUMNS, PRODUCT, *SETTINGS]
_LABEL = re.compile(r"(?i)^(machine|station|maszyna|stanowisko|obrabiarka|maschine|anlage)\b\W*")


@dataclass(frozen=True)
class Names:
    """Ids, and the names that they also go by."""

    names: Mapping[str, str]

    def find(self, text: str) -> str | None:
        """The id that is meant, where case, spaces or leading zeros were lost on the way, or a name stands for it."""
        if text in self.names:
            return text
        for wanted in (squeezed(spelling).lstrip("0") for spelling in (text, _LABEL.sub("", text))):
            for spell in ("{0}", "{1}", "{0}{1}", "{1}{0}"):
                alike = [i for i, name in self.names.items() if squeezed(spell.format(i, name)).lstrip("0") == wanted]
                if wanted and len(alike) == 1:
                    return alike[0]
        return None

    @property
    def options(self) -> dict[str, str]:
        return {key: f"{key} {name}".strip() for key, name in self.names.items()}


def read_state_tables(data: bytes, line: Line, reading: Reading, default: Owner = ("", "")) -> StateTables:
    """The tables that a file holds for this line. `default` owns the rows that name no product or machine."""
    return tables_in(read_sheets(data, reading), line, reading, default)


def tables_in(sheets: list[Sheet], line: Line, reading: Reading, default: Owner = ("", "")) -> StateTables:
    machines = Names({name: machine.name for name, machine in line.by_id.items()})
    if not (sheets := visible(sheets, reading)):
        raise CaseError("The file is empty. Give a table with the columns Machine, Cycle time, Tool life and Power.")
    usable = holding(sheets, _COLUMNS)
    named = [sheet for sheet in sheets if machines.find(sheet.name)]
    usable = named if named and (usable == sheets or set(usable) <= set(named)) else one_of(usable, reading, "states")
    for sheet in (sheet for sheet in sheets if sheet not in usable and "sheet" not in reading.asked):
        reading.remark(f"Left out the sheet {quoted(sheet.name)}.")
    reader, tables = Values(sheets, reading), []
    for sheet in usable:
        context = Context(sheet, reading, "states", f"{squeezed(sheet.name)}." * (len(usable) > 1))
        tables += state_tables(context, reader, machines, machines.find(sheet.name) or default[1])
    groups = _by_owner(tables, line, machines, default[0])
    found = {owner: checked_states(own, bool(line.by_id[owner[1]].tool_price)) for owner, own in groups.items()}
    if not reading.questions:
        found = _without_doubts(found, groups, tables, line)
    for table in tables:
        table.announce()
    if not any(found.values()) and not reading.problems and not reading.questions:
        reading.problem("", "The table has no states to read. Add a row for each state.")
    reading.finish()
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


def state_tables(context: Context, reader: Values, machines: Names, default: str) -> list[Table]:
    """Those of one sheet, with every record given its machine as the file names it."""
    blocks = blocks_of(context.sheet, list(machines.names), machines.find)
    tables = []
    for number, (owner, header) in enumerate(blocks, 1):
        table = Table(replace(context, scope=f"{context.scope}block{number}."), reader, STATE_COLUMNS, header)
        for record in table.records:
            record["machine"] = owner
            if record.keys() | record.failed <= {"id", "machine"}:  # a shorter table beside a longer one
                record.leave_out("empty in the columns that are read")
        tables.append(table)
    if not blocks:
        tables.append(Table(context, reader, _COLUMNS))
        _name_machines(tables[0], machines, default)
    for table in tables:
        complete_states(table)
    return tables


def _name_machines(table: Table, machines: Names, default: str) -> None:
    """A machine holds for the rows below, whether it is named in its column, in a hidden row, or alone on a row."""
    sheet, heading = table.context.sheet, table.chosen.get(MACHINE)
    titles = (cell for number, cells in sheet.rows.items() if number < table.header.row for cell in cells if cell)
    owner = next(filter(None, (machines.find(title) for title in titles if isinstance(title, str))), default)
    for record in table.rows:
        if record.title and (machines.find(record.title) or heading or not default):
            owner = record.title
            if machines.find(owner):
                record.leave_out("names the machine of the rows below")
        elif record.row in sheet.hidden_rows and record.left_out and heading and table.cell(record, heading):
            owner = str(table.cell(record, heading)).removesuffix(".0")
        elif not record.left_out:
            if heading and "machine" not in record and owner != default:
                table.context.reading.remark("An empty machine cell was read as the machine above it.")
            owner = record.setdefault("machine", owner)


def complete_states(table: Table) -> None:
    """Turns a tool life in time into pieces and an energy into power, and puts speed and feed into the note."""
    for record in table.records:
        if (cycle := record.get("cycle_s", 0)) > 0:
            _per_unit(table, record, cycle)
        settings = []
        for column in (column for column in SETTINGS if column.key in record):
            value, unit = record.pop(column.key), "".join(units_in(table.chosen[column].text)[:1])
            settings.append(f"{value} {unit}" if unit else f"{column.label.lower()} {value}")
        if settings:
            record["note"] = ", ".join([*settings, *filter(None, [record.get("note")])])


def _per_unit(table: Table, record: Record, cycle: float) -> None:
    def meant(column: Column, key: str, doubt: str, options: dict[str, str]) -> bool:
        heading, context = table.chosen[column], table.context
        text = f"{context.sheet.place(table.header.row or 1, heading.index)}: {doubt}"
        topic = context.topic_of(heading, key)
        return table.figures[column].told or context.reading.ask(key, text, options, remember=topic) in ("time", "kwh")

    if (unit := record.units.get("tool_life", "pcs")) not in units.PIECES.factors:
        options = {
            "time": "divide by the cycle time, as if the tool cut all the while",
            "pieces": "the figures are pieces",
        }
        in_time = meant(
            TOOL_LIFE, "tool_life", "tool life is given as a time, but planning needs pieces per tool.", options
        )
        record["tool_life"] = float(
            f"{record['tool_life'] / (cycle if in_time else units.TOOL_LIFE.factors[unit]):.12g}"
        )
    if record.units.get("power_kw") in ("kWh", "Wh"):
        options = {"kw": "the figures are power, as in the article", "kwh": "the figures are the energy for one unit"}
        if meant(POWER, "power", "this column is given as energy, but planning needs power.", options):
            record["power_kw"] = float(f"{record['power_kw'] * 3600 / cycle:.12g}")


def _by_owner(tables: list[Table], line: Line, machines: Names, product: str) -> dict[Owner, list[Record]]:
    products = Names({known.id: known.name for known in line.products})
    named = {record.get("product") for table in tables for record in table.records}
    owners: dict[tuple[str, str], Owner | None] = {}
    groups: dict[Owner, list[Record]] = {}
    for table in (table for table in tables if not table.mapper.unsettled):
        above, reading = "", table.context.reading
        for record in table.records:
            if above and "product" not in record:
                options = {"above": "the product above", "own": "the machine's own table"}
                if (
                    reading.ask("empty_product", f"{record.place('product')} is empty. Whose is it?", options)
                    == "above"
                ):
                    record["product"] = above
            above = record.get("product", above)
            if (given := (record.get("product", ""), record["machine"])) not in owners:
                lone = len(named) == 1 and not line.products  # the sheet of a line that makes one thing
                whose = product if lone or not given[0] else _product(record, products)
                machine = _machine(table, record, machines)
                owners[given] = None if machine is None or whose is None else (whose, machine)
            if owner := owners[given]:
                groups.setdefault(owner, []).append(record)
            elif not reading.questions:
                record.leave_out("not of this line")
    return groups


def _machine(table: Table, record: Record, machines: Names) -> str | None:
    name, reading = record["machine"], table.context.reading
    if found := machines.find(name):
        return found
    free = [heading for heading in table.unused() if isinstance(table.cell(record, heading), str)]
    answered = reading.answers.keys() & {"machine", f"machine.{name}", f"{table.context.scope}column.machine"}
    if free and MACHINE not in table.chosen and not answered:
        table.mapper.ask(MACHINE, f"{record.place()}: no column is headed Machine. Which one holds it?", free)
        return None
    if name:
        text = f"{record.place('machine')}: there is no machine {quoted(name)}. Which is meant?"
        options = machines.options | {NONE: "none: leave its rows out"}
        answer = reading.answer(f"machine.{name}", text, options, remember=True)
        return answer if answer in machines.names else None
    return reading.answer("machine", f"{record.place()} names no machine. Whose states are these?", machines.options)


def _product(record: Record, products: Names) -> str | None:
    if found := products.find(name := record["product"]):
        return found
    text = f"{record.place('product')}: the line has no product {quoted(name)}. Whose states are these?"
    options = products.options | {"own": "the machines' own tables", NONE: "nobody's: leave them out"}
    answer = record.context.reading.answer(f"product.{name}", text, options, remember=True)
    return answer if answer in products.names else "" if answer == "own" else None


def checked_states(records: list[Record], has_tool: bool = True) -> tuple[State, ...]:
    """The valid ones. Every other is reported by its cell. Where no state has an id, they are numbered."""
    if len(records) > MAX_STATES:
        raise CaseError(
            f"{records[MAX_STATES].place()}: this is over the limit of {MAX_STATES:,} states a machine. Give fewer."
        )
    numbered = not any("id" in record or "id" in record.failed for record in records)
    states: list[State | None] = []
    first_rows: dict[str, Record] = {}
    for number, record in enumerate(records, 1):
        record.update({"id": str(number)} if numbered else {})
        if not has_tool:
            record.setdefault("tool_life", NO_TOOL_LIFE)
        if "id" in record and (first := first_rows.setdefault(record["id"], record)) is not record:
            record.refuse("id", f"state {quoted(record['id'])} is in row {first.row} too. Give each its own id.")
        else:
            states.append(record.checked(State, {key: record[key] for key in State.model_fields if key in record}))
    return tuple(filter(None, states))


def _without_doubts(
    found: StateTables, groups: dict[Owner, list[Record]], tables: list[Table], line: Line
) -> StateTables:
    """An unlikely figure is asked about: first its column's unit, and then whether its row is right."""
    reading, odd = tables[0].context.reading, []
    usual = {key: plausibility.usual_values(line.by_id.values(), key) for key in plausibility.FIGURES}
    for owner, states in found.items():
        records = {record.get("id"): record for record in groups[owner]}
        for state, key, text in plausibility.state_doubts(
            states, usual, has_tool=bool(line.by_id[owner[1]].tool_price)
        ):
            records[state.id].doubt(key, text)
        odd += [(owner, record) for record in groups[owner] if record.doubts]
    for table in tables if "odd" not in reading.answers else ():
        table.ask_about_units(
            lambda key, value: not plausibility.doubt(key, value, usual[key]), ("cycle_s", "power_kw")
        )
    if not odd or reading.questions:
        return found
    key, why = next(iter(odd[0][1].doubts.items()))
    text = f"{odd[0][1].place(key)}: {why}" + f" In all, {count(len(odd), 'row')} look odd." * (len(odd) > 1)
    if reading.answer("odd", text, {"keep": "the figures are right", "skip": "leave out what looks odd"}) != "skip":
        return found
    for _, record in odd:
        record.leave_out("a figure looks odd")
    gone = {(owner, record["id"]) for owner, record in odd}
    return {owner: tuple(state for state in states if (owner, state.id) not in gone) for owner, states in found.items()}


def state_cells(state: State) -> dict[str, Any]:
    """By the keys of STATE_COLUMNS, as they are written."""
    return {key: ("yes" if value else None) if isinstance(value, bool) else value for key, value in state}


def states_table(line: Line) -> Written:
    """For export: the machines' own tables, and then those of the products."""
    tables = {("", name): machine.states for name, machine in line.by_id.items()}
    tables |= {(p.id, name): states for p in line.products for name, states in p.states.items() if states}
    columns = [MACHINE, *STATE_COLUMNS, *[PRODUCT] * bool(line.products)]
    rows = [
        state_cells(state) | {"machine": machine, "product": product or None}
        for (product, machine), states in tables.items()
        for state in states
    ]
    return Written([column.title for column in columns], [[row[column.key] for column in columns] for row in rows])
