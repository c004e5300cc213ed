"""The sortable, filterable table of the set."""

from datetime import date
from typing import Any

import dash_ag_grid as dag

from dashboard import tables, ui
from dashboard.service.plan_codes import code_of
from dashboard.service.results import Results

_KINDS = ("number", "money", "money", "money", "day", "number", "number", "text", "text")


def grid() -> Any:
    looks: dict[str, dict[str, Any]] = {
        "number": {"filter": "agNumberColumnFilter", "type": "numericColumn"},
        "money": {
            "filter": "agNumberColumnFilter",
            "type": "numericColumn",
            "valueFormatter": {"function": "money(params.value)"},
        },
        "day": {
            "filter": "agDateColumnFilter",
            "cellDataType": "dateString",
            "valueFormatter": {"function": "day(params.value)"},
            "minWidth": 118,
        },
        "text": {"filter": "agTextColumnFilter", "minWidth": 230},
    }
    columns = [
        {"field": f"c{i}", "headerName": name, **looks[kind]}
        for i, (name, kind) in enumerate(zip(tables.SET_HEADINGS, _KINDS, strict=True))
    ]
    table = dag.AgGrid(
        id={"grid": "plans"},
        columnDefs=columns,
        rowData=[],
        getRowId="params.data.code",
        defaultColDef={"flex": 1, "minWidth": 122, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions={
            "rowHeight": 44,
            "animateRows": False,
            "rowSelection": {"mode": "singleRow", "checkboxes": False},
        },
        style={"height": "100%"},
    )
    return ui.div("grid", table, data_picks="plan")


def grid_rows(results: Results) -> list[dict[str, Any]]:
    return [
        {
            "code": code_of(plan),
            **{f"c{i}": str(cell) if isinstance(cell, date) else cell for i, cell in enumerate(row)},
        }
        for plan, row in zip(tables.listed_plans(results), tables.set_table(results).rows, strict=True)
    ]
