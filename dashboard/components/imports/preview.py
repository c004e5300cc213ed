"""How a reading is shown: its questions, each column's meaning and unit, and every row."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import islice
from typing import Any

import dash_ag_grid as dag
import dash_bootstrap_components as dbc
from dash import html

from dashboard.widgets import ui
from solver import wording
from solver.files import NONE, Column, FileImport, Heading, Question, Record, Table

_MOST_PROBLEMS, _MOST_ROWS, _MOST_COLUMNS = 50, 20_000, 60
_ROW_PX, _ROWS_IN_SIGHT = 34, 9


def _select(key: str, at: str, options: Mapping[str, str], value: str | None) -> Any:
    """`at` tells two controls for one answer apart."""
    entries = [{"label": text, "value": answer} for answer, text in options.items()]
    return dbc.Select(id={"answer": key, "at": at}, name=key, options=entries, value=value or "", placeholder="Choose…")


def _labelled(label: str, control: Any, css: str = "label") -> Any:
    return ui.tag(html.Label, [ui.span(css, label), control], "field")


def _meanings(asked: Question) -> dict[str, str]:
    return {answer: wording.capital(text) for answer, text in asked.options.items()}


def question(asked: Question) -> Any:
    control = _labelled(asked.text, _select(asked.key, "question", _meanings(asked), None), "visually-hidden")
    return ui.note(wording.capital(asked.text), "warn", control)


def problems(texts: Sequence[str]) -> Any:
    if not texts:
        return None
    more = [f"… and {len(texts) - _MOST_PROBLEMS:,} more."] * (len(texts) > _MOST_PROBLEMS)
    items = html.Ul([html.Li(wording.capital(text)) for text in [*texts[:_MOST_PROBLEMS], *more]])
    heading = html.Strong(f"This file has {wording.count(len(texts), 'problem')}.")
    return ui.div("note bad problems", heading, items, tabIndex=0)


def remarks(file_import: FileImport) -> Any:
    return ui.div("", bool(file_import.remarks) and ui.note("\n".join(map(wording.capital, file_import.remarks[:30]))))


def choices(file_import: FileImport) -> list[Any]:
    """Questions that have their answer, which can still be changed."""
    settled = [asked for asked in file_import.asked.values() if asked.answer is not None][:30]
    return [_labelled(wording.capital(q.text), _select(q.key, "choice", _meanings(q), q.answer)) for q in settled]


def columns(read: Table) -> Any:
    return ui.div("columns", *(_column(read, heading) for heading in read.headings[:_MOST_COLUMNS]))


def heading_row(read: Table) -> Any:
    numbers = sorted({0, *islice(read.context.sheet.rows, 15), read.header.row})
    options = {str(number): f"Row {number}" if number else "No row" for number in numbers}
    control = _select(f"{read.context.scope}headings", "table", options, str(read.header.row))
    return _labelled("The headings stand in", control)


def one_of_several(read: Table) -> Any:
    """It starts open only if there is something to look at."""
    title, troubled = read.context.sheet.name or "Table", any(record.problems or record.doubts for record in read.rows)
    body = [columns(read)]
    if read.context.topic != "settings":  # its one row stands in its columns
        body += [rows(read), ui.div("choices", heading_row(read))]
        title = f"{title}: {len(read.records):,} of {wording.count(len(read.rows), 'row')} read"
    is_open = bool(troubled or read.mapper.unsettled or read.unused())
    return html.Details([html.Summary(title), ui.div("stack", *body)], open=is_open)


def _column_of(read: Table, heading: Heading) -> Column | None:
    return next((column for column, chosen in read.chosen.items() if chosen == heading), None)


def _column(read: Table, heading: Heading) -> Any:
    column = _column_of(read, heading)
    meanings = {NONE: "Not read"} | {known.key: known.label for known in read.columns}
    meaning = _select(
        f"{read.context.scope}column.{heading.letter}", "column", meanings, column.key if column else NONE
    )
    cells = (cell for record in read.records if (cell := read.cell(record, heading)) not in (None, ""))
    parts = [
        ui.div("clip heading", heading.text or wording.capital(heading.where), title=heading.label),
        ui.div("caption clip", " · ".join(_text(cell)[:30] for cell in islice(cells, 3)) or "empty"),
        _labelled(f"Meaning of {heading.label}", meaning, "visually-hidden"),
    ]
    if column and column.numeric and len(units := column.measured_in.names) > 1:
        unit = _select(read.unit_key(column), "column", {name: name for name in units}, read.figures[column].unit)
        parts.append(_labelled(f"Unit of {heading.label}", unit, "visually-hidden"))
    return ui.div("column" if column else "column unread", *parts)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return str(value).removesuffix(":00")
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)[:200]


def _remark(record: Record) -> tuple[int, str, str]:
    """Its rank in the list, the class of its row, and its text."""
    if record.problems:
        return 0, "refused", " ".join(record.problems)
    if record.left_out:
        return 2, "left-out", f"Left out: {record.left_out}"
    return (1, "odd", f"Odd: {wording.sentences(*record.doubts.values())}") if record.doubts else (3, "", "")


def rows(read: Table) -> Any:
    """As they were understood, in Taktboard's units. What was not understood shows as the file has it."""
    shown = {heading: _column_of(read, heading) for heading in read.headings[:_MOST_COLUMNS]}
    remarked = sorted(((_remark(record), record) for record in read.rows), key=lambda entry: entry[0][0])

    def value(record: Record, heading: Heading, column: Column | None) -> str:
        known = column is not None and isinstance(record.get(column.key), str | int | float | date)
        return _text(record[column.key] if known and column and not record.left_out else read.cell(record, heading))

    cells = [
        {"row": record.row, "look": look, "remark": text}
        | {f"c{heading.index}": value(record, heading, column) for heading, column in shown.items()}
        for (_, look, text), record in remarked[:_MOST_ROWS]
    ]
    fields: list[dict[str, Any]] = [{"field": "row", "headerName": "Row", "flex": 0, "minWidth": 70, "width": 70}]
    if cells and cells[0]["remark"]:
        fields.append({"field": "remark", "headerName": "Remark", "tooltipField": "remark", "flex": 3, "minWidth": 260})
    fields += [
        {
            "field": f"c{h.index}",
            "headerName": column.title if column else h.text,
            "cellClass": "" if column else "unread",
        }
        for h, column in shown.items()
    ]
    grid = dag.AgGrid(
        columnDefs=fields,
        rowData=cells,
        defaultColDef={"flex": 1, "minWidth": 130, "sortable": False, "cellDataType": False, "suppressMovable": True},
        rowClassRules={look: f"params.data.look == '{look}'" for look in ("refused", "odd", "left-out")},
        dashGridOptions={"rowHeight": _ROW_PX, "headerHeight": _ROW_PX + 6, "animateRows": False},
        style={"height": f"{_ROW_PX * (min(len(cells), _ROWS_IN_SIGHT) + 1) + 26}px"},
    )
    cut = len(remarked) > _MOST_ROWS and ui.caption(f"These are the first {_MOST_ROWS:,} rows, with all remarks first.")
    return ui.div("understood", grid, cut)
