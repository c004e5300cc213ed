"""A grid to type or paste into. A paste that has headings is previewed like a file."""

import csv
import io
import json
from collections.abc import Mapping, Sequence

import dash_ag_grid as dag
from dash import ALL, ClientsideFunction, Input, State, dcc, hooks, set_props
from pydantic import BaseModel, NonNegativeInt

from dashboard.components.imports.importer import importer_named
from dashboard.components.line_edits import Target
from dashboard.frame import Tap, action
from dashboard.widgets import Content, Dialog, grid_texts, ui
from solver import CaseError
from solver.files import is_word
from solver.language import current, plural, tr
from solver.limits import MAX_STATES

# For the `state` of an action that reads the grid. A screen has one at most.
GRID = {"grids": State({"editable": ALL}, "rowData")}
_GRID_AND_INFO = GRID | {"infos": State({"about": ALL}, "data")}
_SPARE_ROWS = 3
GridRow = Mapping[str, object]
Grids = Sequence[Sequence[GridRow] | None]


class GridInfo(BaseModel):
    """`importer`, for this target, takes a paste that has headings."""

    name: str
    keys: list[str]
    importer: str
    target: Target


class Pasted(BaseModel):
    """As assets/paste.js reports it: the text, and the cell in which it begins."""

    text: str = ""
    row: NonNegativeInt | None = None
    column: str | None = None


def editable_grid(
    name: str, columns: Mapping[str, str], rows: Sequence[GridRow], importer: str, target: Target, *, kept: bool = False
) -> Content:
    """`columns` are titles by key. What is typed into a `kept` grid outlasts a reload, until `forget_rows`."""
    mark = json.dumps(current().decimal_mark)
    number = {"headerName": tr("Row"), "valueGetter": {"function": "params.node.rowIndex + 1"}, "cellClass": "caption"}
    grid = dag.AgGrid(
        id={"editable": name},
        columnDefs=[
            number | {"editable": False, "suppressNavigable": True, "flex": 0, "minWidth": 76, "width": 76},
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
            "valueFormatter": {"function": f"cellAsTyped(params.value, {mark})"},
            "valueParser": {"function": f"cellAfterTyping(params, {mark})"},
            "cellEditorParams": {"useFormatter": True},
        },
        dashGridOptions={
            "rowHeight": 48,
            "animateRows": False,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "localeText": grid_texts(),
        },
        style={"height": "100%"},
    )
    about = GridInfo(name=name, keys=list(columns), importer=importer, target=target).model_dump()
    stores = [dcc.Store(id={"pasted": name}), dcc.Store(id={"about": name}, data=about)]
    if kept:
        stores.append(dcc.Store(id={"kept": name}, storage_type="session"))
    tools = ui.row(ui.button(tr("Add rows"), add_rows.id()), ui.button(tr("Clear all"), add_rows.id(clear=True)))
    return ui.div(
        "stack", ui.div("grid editable", grid, data_editable=name, data_kept=name if kept else None), tools, *stores
    )


hooks.clientside_callback(
    ClientsideFunction("editable", "keep"),
    Input({"editable": ALL}, "rowData"),
    Input({"editable": ALL}, "cellValueChanged"),
    prevent_initial_call=True,
)
hooks.clientside_callback(
    ClientsideFunction("editable", "restore"), Input({"kept": ALL}, "modified_timestamp"), State({"kept": ALL}, "data")
)


def forget_rows(name: str) -> None:
    set_props({"kept": name}, {"data": []})


def padded(rows: Sequence[GridRow]) -> list[GridRow]:
    return [*rows, *({} for _ in range(_SPARE_ROWS))]


def rows_in(grids: Grids) -> list[dict[str, object]]:
    """Without empty cells, but with empty rows, so that each keeps its number."""
    rows = next(filter(None, grids), [])
    cells = ({key: cell.strip() if isinstance(cell, str) else cell for key, cell in row.items()} for row in rows)
    return [{k: cell for k, cell in row.items() if isinstance(cell, str | int | float) and cell != ""} for row in cells]


def show_rows(name: str, rows: Sequence[GridRow]) -> None:
    set_props({"editable": name}, {"rowData": padded(rows)})


@action("supervisor", state=_GRID_AND_INFO)
def add_rows(tap: Tap, clear: bool = False, grids: Grids = (), infos: Sequence[GridInfo] = ()) -> None:
    for info in infos:
        rows = [{}, {}] if clear else rows_in(grids)
        show_rows(info.name, rows)
        set_props({"editable": info.name}, {"scrollTo": {"rowIndex": len(rows)}})


@action("supervisor", on=Input({"pasted": ALL}, "data"), state=_GRID_AND_INFO)
def paste(tap: Tap, value: Pasted | None, grids: Grids, infos: Sequence[GridInfo]) -> Dialog | None:
    if not value or not infos or not (text := value.text.rstrip("\r\n")):
        return None
    info, top = infos[0], value.row or 0
    try:
        lines = list(csv.reader(io.StringIO(text, newline=None), delimiter="\t"))
    except csv.Error:
        raise CaseError(tr("What you pasted is not a table. Copy cells from a spreadsheet.")) from None
    if any(len(words := list(filter(None, line))) >= 3 and all(map(is_word, words)) for line in lines[:5]):
        return importer_named(info.importer).dialog(tap.screen, text.encode(), info.target)
    keys = info.keys[info.keys.index(value.column) :] if value.column in info.keys else info.keys
    if any(any(line[len(keys) :]) for line in lines):
        raise CaseError(
            tr("That has more columns than fit from this cell. Pick a cell further left, or copy the headings too.")
        )
    if top + len(lines) > MAX_STATES:
        raise CaseError(
            plural(
                MAX_STATES,
                "That is over the limit of {count} row. Paste fewer.",
                "That is over the limit of {count} rows. Paste fewer.",
            )
        )
    rows = rows_in(grids)
    rows += [{} for _ in range(top + len(lines) - len(rows))]
    for row, line in zip(rows[top:], lines, strict=False):
        row.update(zip(keys, line, strict=False))
    while rows and not rows[-1]:
        rows.pop()
    show_rows(info.name, rows)
    return None
