"""The sortable, filterable table of the set."""

from collections.abc import Mapping

import dash_ag_grid as dag
from dash import ClientsideFunction, Input, Output, hooks
from pydantic_core import to_jsonable_python

from dashboard.frame import Costly, Done, Screen, Tap, action, download_links
from dashboard.pages.tradeoffs import tables
from dashboard.service import code_of
from dashboard.widgets import Content, grid_texts, ui
from solver.language import tr

# A cell's value sorts and filters, and the text beside it in the row is what is shown.
_NUMBER = {"filter": "agNumberColumnFilter", "type": "numericColumn"}
_LOOKS: dict[str, Mapping[str, object]] = {
    "number": _NUMBER,
    "money": _NUMBER,
    "day": {"filter": "agDateColumnFilter", "cellDataType": "dateString"},
    "text": {"filter": "agTextColumnFilter", "minWidth": 230},
}


def layout(screen: Screen) -> list[Content]:
    columns = [
        {
            "field": f"c{i}",
            "headerName": heading,
            "valueFormatter": {"function": f"params.data.shown[{i}]"},
            **_LOOKS[kind],
        }
        for i, (heading, kind) in enumerate(tables.set_columns(screen.situation.line.currency))
    ]
    table = dag.AgGrid(
        id={"grid": "plans"},
        columnDefs=columns,
        rowData=[],
        getRowId="params.data.code",
        defaultColDef={"flex": 1, "minWidth": 122, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions={
            "rowHeight": 48,
            "animateRows": False,
            "localeText": grid_texts(),
            "rowSelection": {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True},
        },
        style={"height": "100%"},
    )
    return [ui.region("set-tools", "row-of"), ui.div("grid plans", table)]


def tools(screen: Screen) -> list[Content]:
    return [*download_links(screen, "set"), *download_links(screen, "schedule", tr("Schedule") + ": ")]


def rows(screen: Screen) -> Costly:
    results = screen.results

    def build() -> list[dict[str, object]]:
        return [
            {
                "code": code_of(plan),
                "shown": ["" if cell is None else tables.cell_text(cell) for cell in cells],
                **{f"c{i}": to_jsonable_python(cell) for i, cell in enumerate(cells)},
            }
            for plan, cells in zip(tables.listed_plans(results), tables.set_table(results).rows, strict=True)
        ]

    return Costly(results.version, build)


@action("viewer", on=Input({"grid": "plans"}, "selectedRows"))
def pick(tap: Tap, value: list[dict[str, object]] | dict[str, object] | None) -> Done | None:
    """Until the grid has drawn its rows, `value` is what the page has asked it to select, which is no list."""
    code = str(value[0].get("code") or "") if value and isinstance(value, list) else ""
    return Done(address={"plan": code, "way": None}) if code and code != tap.screen.address.plan else None


hooks.clientside_callback(
    ClientsideFunction("taktboard", "rowOfPlan"),
    Output({"grid": "plans"}, "selectedRows"),
    Input({"address": "tradeoffs"}, "data"),
)
