"""Every import: a file is held, shown as it was understood, corrected by the user, and only then used."""

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Annotated, Any, Generic, TypeVar

import dash_ag_grid as dag
import dash_bootstrap_components as dbc
from dash import ALL, Input, State, ctx, dcc, html, set_props
from pydantic import BaseModel, Field, Json

from dashboard.components.line_edits import Target
from dashboard.errors import Missing
from dashboard.frame import Action, Screen, Tap, action
from dashboard.widgets import Content, Dialog, grid_texts, ui
from solver import CaseError, wording
from solver.files import (
    NONE,
    ORDER_LISTS,
    Column,
    FileImport,
    Heading,
    Question,
    Record,
    Table,
    Unclear,
    tables_read,
    unit_label,
)
from solver.language import plural, tr

T = TypeVar("T")
_MOST_REMEMBERED = 2000
_NAMES = ("machine.", "product.")
_OF_ONE_LINE = (*_NAMES, ORDER_LISTS)  # what a name stands for, and how an order list is read
IMPORTERS: dict[str, "Importer[Any]"] = {}
_MOST_PROBLEMS, _MOST_ROWS, _MOST_COLUMNS = 50, 20_000, 60
_ROW_PX, _ROWS_IN_SIGHT = 34, 9


class Held(BaseModel):
    """A file that waits for its confirmation, with what the user has said about it."""

    importer: str
    ticket: str
    target: Target
    answers: dict[str, str] = {}


@dataclass(frozen=True, kw_only=True)
class Importer(Generic[T]):
    """One kind of import. `confirm` is the action that takes a `Held` file, and from `result` what to record.

    `title` and `confirm_label` are `marked`.
    """

    name: str
    title: str
    read: Callable[[Screen, Target, bytes, FileImport], T]
    summary: Callable[[Screen, Target, T], Sequence[object]]
    confirm: Action[...]
    confirm_label: str

    def __post_init__(self) -> None:
        IMPORTERS[self.name] = self

    def button(self, label: str, target: Target | None = None, *, enabled: bool = True) -> Content:
        face = ui.span("btn btn-outline-dark" if enabled else "btn btn-outline-dark disabled", ui.icon("upload"), label)
        place = {
            "upload": self.name,
            "target": (target or Target()).model_dump_json(exclude_defaults=True),
            "place": "",
        }
        # The label opens the file's input, and gives it a name.
        return html.Label(dcc.Upload(face, id=place, disable_click=True), className="upload") if enabled else face

    def dialog(self, screen: Screen, data: bytes, target: Target) -> Dialog:
        held = Held(importer=self.name, ticket=screen.services.uploads.hold(data), target=target)
        body, buttons = self.preview(screen, held)
        places = ui.div("stack", *body, id="preview"), ui.div("row-of", *buttons, id="preview-buttons")
        return Dialog(tr(self.title), [places[0]], [places[1]], "xl")

    def preview(self, screen: Screen, held: Held) -> tuple[list[Content], list[Content]]:
        """The dialog's body and buttons."""
        file_import, problems, summary = _file_import(screen, held), [], None
        try:
            summary = self.summary(screen, held.target, self._read(screen, held, file_import))
        except Unclear as unclear:
            problems = unclear.others
        except CaseError as error:
            problems = list(error.problems)
        tables = [table for table in tables_read(file_import) if table.rows or len(tables_read(file_import)) == 1]
        only = tables[0] if len(tables) == 1 else None
        body = [
            dcc.Store(id={"preview": "held"}, data=held.model_dump()),
            ui.div("", only and _columns(only)),  # first, so that it stays in place while questions come and go
            ui.div("stack", *map(_question, file_import.questions[:6]), _problem_list(problems), role="status"),
            ui.div("stack", *(summary or ())),
            _remarks(file_import),
            ui.div("stack", *([_rows(only)] if only else map(_one_of_several, tables))),
            ui.div("choices", *_choices(file_import), only and _heading_row(only)),
        ]
        confirm = self.confirm.id(held=held)
        buttons = [
            ui.caption(tr("Nothing changes until you confirm.")),
            self.button(tr("Choose the mended file") if problems else tr("Choose another file"), held.target),
            ui.submit(tr(self.confirm_label), confirm, enabled=summary is not None),
        ]
        return ui.placed(body, "preview"), ui.placed(buttons, "preview-buttons")

    def result(self, tap: Tap, held: Held) -> T:
        """What the preview showed. The user's answers are remembered for the next file like it."""
        found = self._read(tap.screen, held, file_import := _file_import(tap.screen, held))
        if file_import.learnt and not tap.screen.in_trial:
            _remember(tap.screen, file_import.learnt)
        return found

    def _read(self, screen: Screen, held: Held, file_import: FileImport) -> T:
        return self.read(screen, held.target, screen.services.uploads.get(held.ticket), file_import)


def _shelves(screen: Screen) -> tuple[str, str]:
    return "mappings", f"mappings/{screen.address.line}"


def _file_import(screen: Screen, held: Held) -> FileImport:
    everywhere, here = map(screen.services.remembered.get, _shelves(screen))
    return FileImport(held.answers, everywhere | here)


def _remember(screen: Screen, learnt: Mapping[str, str]) -> None:
    for of_one_line, shelf in enumerate(_shelves(screen)):
        if new := {key: answer for key, answer in learnt.items() if key.startswith(_OF_ONE_LINE) == of_one_line}:
            old = {key: answer for key, answer in screen.services.remembered.get(shelf).items() if key not in new}
            screen.services.remembered.put(shelf, dict(list((old | new).items())[-_MOST_REMEMBERED:]))


def importer_named(name: str) -> Importer[Any]:
    if name not in IMPORTERS:
        raise Missing(tr("This upload is no longer held. Choose the file again."))
    return IMPORTERS[name]


@action("operator", in_trial=True, on=Input({"upload": ALL, "target": ALL, "place": ALL}, "contents"))
def receive(tap: Tap, value: str | None, upload: str, target: Json[Target]) -> Dialog | None:
    if not value:
        return None
    set_props(ctx.triggered_id, {"contents": None})  # so that the same file can be chosen again
    return importer_named(upload).dialog(tap.screen, base64.b64decode(value.partition("base64,")[2]), target)


@action(
    "operator",
    in_trial=True,
    on=Input({"answer": ALL, "at": ALL}, "value"),
    state={"held": State({"preview": ALL}, "data")},
)
def answer(tap: Tap, value: str | None, answer: str, held: Annotated[list[Held], Field(min_length=1)]) -> None:
    """`answer` is the key of the question."""
    if not value:
        return
    file = held[0].model_copy(update={"answers": with_answer(held[0].answers, answer, value)})
    body, buttons = importer_named(file.importer).preview(tap.screen, file)
    set_props("preview", {"children": body})
    set_props("preview-buttons", {"children": buttons})
    set_props("refusal", {"children": None})


def with_answer(answers: Mapping[str, str], key: str, value: str) -> dict[str, str]:
    """A column that is given a meaning takes it from any other, and loses the unit that was chosen for the old one."""
    scope, is_mapping, name = key.partition("column.")
    if key == "sheet":
        return {key: value}
    if not is_mapping or key.startswith(_NAMES) or (value == NONE and name.islower()):
        return {**answers, key: value}
    letter, meaning = (value, name) if name.islower() else (name, value)
    outdated = {f"{scope}column.{meaning}", f"{scope}unit.{letter}"}
    outdated |= {k for k, given in answers.items() if k.startswith(f"{scope}column.") and given == meaning != NONE}
    return {k: given for k, given in answers.items() if k not in outdated} | {f"{scope}column.{letter}": meaning}


def _select(key: str, at: str, options: Mapping[str, str], value: str | None) -> object:
    """`at` tells two controls for one answer apart."""
    entries = [{"label": text, "value": answer} for answer, text in options.items()]
    return dbc.Select(
        id={"answer": key, "at": at}, name=key, options=entries, value=value or "", placeholder=tr("Choose…")
    )


def _labelled(label: str, control: object, css: str = "label") -> Content:
    return ui.tag(html.Label, [ui.span(css, label), control], "field")


def _meanings(asked: Question) -> dict[str, str]:
    return {answer: wording.capital(text) for answer, text in asked.options.items()}


def _question(asked: Question) -> Content:
    control = _labelled(asked.text, _select(asked.key, "question", _meanings(asked), None), "visually-hidden")
    return ui.note(wording.capital(asked.text), "warn", control)


def _problem_list(texts: Sequence[str]) -> Content:
    if not texts:
        return None
    rest = len(texts) - _MOST_PROBLEMS
    more = [plural(rest, "… and {count} more problem.", "… and {count} more problems.")] if rest > 0 else []
    items = html.Ul([html.Li(wording.capital(text)) for text in [*texts[:_MOST_PROBLEMS], *more]])
    heading = html.Strong(plural(len(texts), "This file has {count} problem.", "This file has {count} problems."))
    return ui.div("note bad problems", heading, items, tabIndex=0)


def _remarks(file_import: FileImport) -> Content:
    return ui.div("", bool(file_import.remarks) and ui.note("\n".join(map(wording.capital, file_import.remarks[:30]))))


def _choices(file_import: FileImport) -> list[Content]:
    """Questions that have their answer, which can still be changed."""
    settled = [asked for asked in file_import.asked.values() if asked.answer is not None][:30]
    return [_labelled(wording.capital(q.text), _select(q.key, "choice", _meanings(q), q.answer)) for q in settled]


def _columns(read: Table) -> Content:
    return ui.div("columns", *(_column(read, heading) for heading in read.headings[:_MOST_COLUMNS]))


def _heading_row(read: Table) -> Content:
    numbers = sorted({0, *islice(read.context.sheet.rows, 15), read.header.row})
    options = {str(number): tr("Row {number}", number=number) if number else tr("No row") for number in numbers}
    control = _select(f"{read.context.scope}headings", "table", options, str(read.header.row))
    return _labelled(tr("The headings stand in"), control)


def _one_of_several(read: Table) -> Content:
    """It starts open only if there is something to look at."""
    title, troubled = (
        read.context.sheet.name or tr("Table"),
        any(record.problems or record.doubts for record in read.rows),
    )
    body = [_columns(read)]
    if read.context.topic != "settings":  # its one row stands in its columns
        body += [_rows(read), ui.div("choices", _heading_row(read))]
        title = plural(
            len(read.rows),
            "{sheet}: {read} of {count} row read",
            "{sheet}: {read} of {count} rows read",
            sheet=title,
            read=wording.whole(len(read.records)),
        )
    is_open = bool(troubled or read.mapper.unsettled or read.unused())
    return html.Details([html.Summary(title), ui.div("stack", *body)], open=is_open)


def _column_of(read: Table, heading: Heading) -> Column | None:
    return next((column for column, chosen in read.chosen.items() if chosen == heading), None)


def _column(read: Table, heading: Heading) -> Content:
    column = _column_of(read, heading)
    meanings = {NONE: tr("Not read")} | {known.key: known.shown_label for known in read.columns}
    meaning = _select(
        f"{read.context.scope}column.{heading.letter}", "column", meanings, column.key if column else NONE
    )
    cells = (cell for record in read.records if (cell := read.cell(record, heading)) not in (None, ""))
    parts = [
        ui.div("clip heading", heading.text or wording.capital(heading.where), title=heading.label),
        ui.div("caption clip", " · ".join(_text(cell)[:30] for cell in islice(cells, 3)) or tr("empty")),
        _labelled(tr("Meaning of {column}", column=heading.label), meaning, "visually-hidden"),
    ]
    if column and column.numeric and len(units := column.measured_in.names) > 1:
        unit = _select(
            read.unit_key(column), "column", {name: unit_label(name) for name in units}, read.figures[column].unit
        )
        parts.append(_labelled(tr("Unit of {column}", column=heading.label), unit, "visually-hidden"))
    return ui.div("column" if column else "column unread", *parts)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, date):
        return str(value).removesuffix(":00")
    return (
        "" if value is None else wording.with_marks(f"{value:.10g}") if isinstance(value, float) else str(value)[:200]
    )


def _remark(record: Record) -> tuple[int, str, str]:
    """Its rank in the list, the class of its row, and its text."""
    if record.problems:
        return 0, "refused", " ".join(record.problems)
    if record.left_out:
        return 2, "left-out", tr("Left out: {reason}", reason=record.left_out)
    if record.doubts:
        return 1, "odd", tr("Odd: {doubts}", doubts=wording.sentences(*record.doubts.values()))
    return 3, "", ""


def _rows(read: Table) -> Content:
    """As they were understood, in Taktboard's units. What was not understood shows as the file has it."""
    meanings = {heading: _column_of(read, heading) for heading in read.headings[:_MOST_COLUMNS]}
    remarked = sorted(((_remark(record), record) for record in read.rows), key=lambda entry: entry[0][0])

    def value(record: Record, heading: Heading, column: Column | None) -> str:
        known = column is not None and isinstance(record.get(column.key), str | int | float | date)
        return _text(record[column.key] if known and column and not record.left_out else read.cell(record, heading))

    cells = [
        {"row": record.row, "look": look, "remark": text}
        | {f"c{heading.index}": value(record, heading, column) for heading, column in meanings.items()}
        for (_, look, text), record in remarked[:_MOST_ROWS]
    ]
    fields: list[dict[str, object]] = [
        {"field": "row", "headerName": tr("Row"), "flex": 0, "minWidth": 80, "width": 80}
    ]
    if cells and cells[0]["remark"]:
        fields.append(
            {"field": "remark", "headerName": tr("Remark"), "tooltipField": "remark", "flex": 3, "minWidth": 260}
        )
    fields += [
        {
            "field": f"c{h.index}",
            "headerName": column.shown_title if column else h.text,
            "cellClass": "" if column else "unread",
        }
        for h, column in meanings.items()
    ]
    grid = dag.AgGrid(
        columnDefs=fields,
        rowData=cells,
        defaultColDef={"flex": 1, "minWidth": 130, "sortable": False, "cellDataType": False, "suppressMovable": True},
        rowClassRules={look: f"params.data.look == '{look}'" for look in ("refused", "odd", "left-out")},
        dashGridOptions={
            "rowHeight": _ROW_PX,
            "headerHeight": _ROW_PX + 6,
            "animateRows": False,
            "localeText": grid_texts(),
        },
        style={"height": f"{_ROW_PX * (min(len(cells), _ROWS_IN_SIGHT) + 1) + 26}px"},
    )
    cut = len(remarked) > _MOST_ROWS and ui.caption(
        plural(
            _MOST_ROWS,
            "This is the first {count} row, with all remarks first.",
            "These are the first {count} rows, with all remarks first.",
        )
    )
    return ui.div("understood", grid, cut)
