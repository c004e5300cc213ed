"""A grid to type or paste into. A paste that has headings is previewed like a file."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

import dash_ag_grid as dag
from dash import ALL, Input, State, dcc, set_props

from dashboard.actions import Tap, action
from dashboard.components import ui
from dashboard.components.dialog import Dialog
from dashboard.forms import Form
from dashboard.pages.setup.preview import IMPORTERS, Importer
from dashboard.screen import Data
from solver import CaseError
from solver.files.headings import is_word
from solver.limits import MAX_STATES

# For the `state` of an action that reads the grid. A screen has one at most.
GRID = {"grid": State({"editable": ALL}, "rowData"), "about": State({"about": ALL}, "data")}
_SPARE_ROWS = 3


def editable_grid(
    name: str, columns: Mapping[str, str], rows: Sequence[Data], importer: Importer[Any], **arguments: Any
) -> Any:
    """`columns` are titles by key. `importer`, with these arguments, takes a paste that has headings."""
    number = {"headerName": "Row", "valueGetter": {"function": "params.node.rowIndex + 1"}, "cellClass": "caption"}
    grid = dag.AgGrid(
        id={"editable": name},
        columnDefs=[
            number | {"editable": False, "suppressNavigable": True, "flex": 0, "minWidth": 64, "width": 64},
            *(
                {"field": key, "headerName": title, "flex": 1 + (key in ("note", "name"))}
                for key, title in columns.items()
            ),
        ],
        rowData=padded(rows),
        defaultColDef={
            "editable": True,
            "sortable": False,
            "cellDataType": False,
            "minWidth": 112,
            "suppressMovable": True,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
        },
        dashGridOptions={
            "rowHeight": 48,
            "animateRows": False,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
        },
        style={"height": "100%"},
    )
    about = {"name": name, "keys": list(columns), "importer": importer.name, "arguments": arguments}
    stores = [dcc.Store(id={"pasted": name}), dcc.Store(id={"about": name}, data=about)]
    tools = ui.row(ui.button("Add rows", add_rows.id()), ui.button("Clear all", add_rows.id(clear=True)))
    return ui.div("stack", ui.div("grid editable", grid, data_editable=name), tools, *stores)


def padded(rows: Sequence[Data]) -> list[Data]:
    return [*rows, *({} for _ in range(_SPARE_ROWS))]


def rows_in(form: Form) -> list[Data]:
    """Without empty cells, but with empty rows, so that each keeps its number."""
    rows = next((grid for grid in form.several("grid") if isinstance(grid, list)), [])
    cells = (
        {k: v.strip() if isinstance(v, str) else v for k, v in row.items()} for row in rows if isinstance(row, dict)
    )
    return [
        {key: cell for key, cell in row.items() if isinstance(cell, str | int | float) and cell != ""} for row in cells
    ]


def _about(form: Form) -> Form:
    return Form(next((about for about in form.several("about") if isinstance(about, dict)), {}), {})


def show_rows(name: str, rows: Sequence[Data]) -> None:
    set_props({"editable": name}, {"rowData": padded(rows)})


@action("supervisor", state=GRID)
def add_rows(tap: Tap) -> None:
    if name := _about(tap.form).text("name"):
        rows = [{}, {}] if tap.form.values.get("clear") else rows_in(tap.form)
        show_rows(name, rows)
        set_props({"editable": name}, {"scrollTo": {"rowIndex": len(rows)}})


@action("supervisor", on=Input({"pasted": ALL}, "data"), state=GRID)
def paste(tap: Tap) -> Dialog | None:
    pasted, about = Form(tap.form.mapping("value"), {}), _about(tap.form)
    keys, text = about.several("keys"), str(pasted.values.get("text", "")).rstrip("\r\n")
    if not keys or not text:
        return None
    try:
        lines = list(csv.reader(io.StringIO(text, newline=None), delimiter="\t"))
    except csv.Error:
        raise CaseError("What you pasted is not a table. Copy cells from a spreadsheet.") from None
    if any(len(words := list(filter(None, line))) >= 3 and all(map(is_word, words)) for line in lines[:5]):
        return IMPORTERS[about.text("importer")].dialog(tap.screen, text.encode(), about.mapping("arguments"))
    top, keys = (
        pasted.whole("row", needed=False) or 0,
        keys[keys.index(c) if (c := pasted.text("column")) in keys else 0 :],
    )
    if any(any(line[len(keys) :]) for line in lines):
        raise CaseError(
            "That has more columns than fit from this cell. Pick a cell further left, or copy the headings too."
        )
    if top + len(lines) > MAX_STATES:
        raise CaseError(f"That is over the limit of {MAX_STATES:,} rows. Paste fewer.")
    rows = rows_in(tap.form)
    rows += [{} for _ in range(top + len(lines) - len(rows))]
    for row, line in zip(rows[top:], lines, strict=False):
        row.update(zip(keys, line, strict=False))
    while rows and not rows[-1]:
        rows.pop()
    show_rows(about.text("name"), rows)
    return None
