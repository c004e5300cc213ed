"""The grid of machines on the way to a new line."""

from collections.abc import Sequence
from typing import NamedTuple

from dashboard.components.imports.grid import GridRow, editable_grid, forget_rows, show_rows
from dashboard.components.imports.importer import Held, Importer
from dashboard.components.line_edits import Target
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Form, typed, ui
from solver import CaseError, wording
from solver.domain import Machine
from solver.files import (
    CYCLE,
    FIGURES,
    MACHINE,
    NOTE,
    PIECES,
    POWER,
    PRICE,
    TOOL_LIFE,
    Column,
    FileImport,
    machine_doubts,
    names,
    read_table,
)
from solver.language import marked, plural, tr
from solver.tooling import Tool, folded

_COLUMNS = [
    Column("name", marked("Name"), "text", ("machine", *MACHINE.names)),
    CYCLE,
    Column("tool_life", TOOL_LIFE.title, names=TOOL_LIFE.names, units=PIECES),
    POWER,
    Column(
        "tool_price", marked("Own tool price"), names=names("tool price, cena narzędzia, Werkzeugpreis"), units=PRICE
    ),
    Column("count", marked("In parallel"), "whole", ("machines in parallel",)),
    Column("note", marked("Setting"), "text", ("note", *NOTE.names)),
]
_OF_A_TOOL = {"tool_life", "tool_price"}


class Entered(NamedTuple):
    machines: list[Machine]
    tools: dict[str, list[Tool]]  # by machine
    doubts: list[str]


def grid() -> Content:
    hint = tr(
        "A row for each machine, in the order in which a unit passes them, with one setting that you know. You can "
        "paste from a spreadsheet. Leave the tool life empty where there is no tool. For a further tool of the same "
        "machine, give only its life and price in the next row."
    )
    titles = {column.key: column.shown_title for column in _COLUMNS}
    return ui.div(
        "stack", ui.caption(hint), editable_grid("machines", titles, [{}] * 4, _PASTED.name, Target(), kept=True)
    )


def forget() -> None:
    forget_rows("machines")


def machines_in(form: Form, rows: Sequence[GridRow], rates: dict[str, float]) -> Entered:
    """`rates` hold for every machine. Its tool price is that of a tool whose row has none."""
    groups: list[list[Form]] = []  # a machine's row, then those of its further tools
    for number, row in enumerate(rows, 1):
        labels = {
            column.key: wording.commas(tr("Row {number}", number=number), column.shown_label) for column in _COLUMNS
        }
        cells = Form({key: typed(cell) for key, cell in row.items()}, labels)
        if row and groups and row.keys() <= _OF_A_TOOL:
            groups[-1].append(cells)
        elif row:
            groups.append([cells])
    if not groups:
        raise CaseError(tr("The grid of machines is empty. Give each machine its cycle time and power."))
    entered = Entered([], {}, [])
    for number, (first, *further) in enumerate(groups, 1):
        tools = [_tool(form, row, rates) for row in (first, *further) if row.values.keys() & _OF_A_TOOL]
        one, name = folded(tools), f"m{number}"
        state = {key: first.number(key) for key in ("cycle_s", "power_kw")} | {"id": "1", "note": first.text("note")}
        count = first.count("count") if first.text("count") else 1
        data = {"id": name, "name": first.text("name"), "count": count, "states": [state | {"tool_life": one.life}]}
        entered.machines.append(first.checked(Machine, {**rates, **data, "tool_price": one.price}))
        entered.tools[name] = tools
    for machine, (first, *_) in zip(entered.machines, groups, strict=True):
        figures = {key: getattr(machine.states[0], key) for key in FIGURES if machine.tool_price or key != "tool_life"}
        figures |= {"labour_per_h": machine.labour_per_h} | {
            "tool_price": machine.tool_price * bool(first.text("tool_price"))
        }
        doubts = machine_doubts(figures, [other for other in entered.machines if other is not machine])
        entered.doubts.extend(str(first.refuse(key, text)) for key, text in doubts.items())
    return entered


def _tool(form: Form, row: Form, rates: dict[str, float]) -> Tool:
    if (life := row.number("tool_life")) <= 0:
        raise row.refuse("tool_life", tr("must be above 0. Leave it empty if there is no tool."))
    if (price := row.optional("tool_price")) is None and "tool_price" not in rates:
        raise form.refuse("tool_price", tr("is empty. Fill it in, or give each tool its own price."))
    if price is not None and price < 0:
        raise row.refuse("tool_price", tr("must be at least 0."))
    return row.checked(Tool, {"price": rates["tool_price"] if price is None else price, "life": life})


def _read(_screen: Screen, _target: Target, data: bytes, file_import: FileImport) -> list[GridRow]:
    records = read_table(data, _COLUMNS, file_import, "machines")
    file_import.finish()
    return [dict(record) for record in records]


@action("supervisor")
def use_pasted(tap: Tap, held: Held) -> Done:
    show_rows("machines", _PASTED.result(tap, held))
    return Done()


_PASTED: Importer[list[GridRow]] = Importer(
    name="machines",
    title=marked("Preview of the machines"),
    read=_read,
    summary=lambda _screen, _target, rows: [
        ui.caption(plural(len(rows), "This {count} row replaces the grid.", "These {count} rows replace the grid."))
    ],
    confirm=use_pasted,
    confirm_label=marked("Put them in the grid"),
)
