"""Editing one state table. The grid is read like a file, so what is typed gets the same care and the same messages."""

from collections.abc import Sequence
from itertools import count

from dashboard.components.imports.grid import GRID, GridRow, Grids, editable_grid, rows_in
from dashboard.components.imports.state_files import STATES, save_merged
from dashboard.components.line_edits import Target, ask_in_dialog, cover_named, owner_text, save_tables, table_of
from dashboard.frame import Done, Tap, action
from dashboard.widgets import Dialog, ui
from solver import CaseError, wording
from solver.domain import State
from solver.files import FIGURES, STATE_COLUMNS, TOOL_LIFE, FileImport, Sheet, Unclear, state_cells, tables_in
from solver.language import stock, tr

_EDITED = stock("Edited settings")
_FLAGS = [column.key for column in STATE_COLUMNS if column.kind == "flag"]


class _GridSheet(Sheet):
    """Its headings are row 1, while the grid counts its rows from the first below them."""

    def place(self, row: int, column: int | None = None) -> str:
        return tr("Row {number}", number=row - 1) if row > 1 else tr("The grid")


@action("supervisor")
def open_states(tap: Tap, target: Target) -> Dialog:
    """Of a machine, of a product on it, or of a merged cover that it hosts."""
    line, owner, cover = tap.screen.situation.line, target.owner(tap.screen), cover_named(tap.screen, target.cover)
    states = (cover.states or ()) if cover else table_of(line, owner)
    columns = {c.key: c.shown_title for c in STATE_COLUMNS if c is not TOOL_LIFE or line.by_id[owner[1]].tool_price}
    rows = [{key: cell for key, cell in _cells(state).items() if key in columns} for state in states]
    grid = editable_grid("states", columns, rows, STATES.name, target)
    hint = wording.sentences(
        tr("Type in a cell, or paste from a spreadsheet. A paste with headings replaces the table, after a preview."),
        tr("To drop a setting, clear its figures."),
        cover and tr("With no settings here, the figures are worked out from both machines."),
    )
    title = (
        tr("{machine} doing the work of both", machine=line.label(cover.by))
        if cover
        else tr("Settings of {machine}", machine=owner_text(line, owner))
    )
    buttons = [
        STATES.button(tr("From a file"), target),
        ui.button(tr("Save the settings"), save.id(target=target), look="primary"),
    ]
    return Dialog(title, [ui.caption(hint), grid], buttons, "xl")


def _cells(state: State) -> GridRow:
    cells = state_cells(state)
    return cells | {key: tr("yes") for key in _FLAGS if cells[key]}


def _sheet(rows: Sequence[GridRow]) -> Sheet:
    """A row without figures is dropped, and a new one gets the next free number."""
    taken = {str(row.get("id")) for row in rows}
    free = (str(number) for number in count(1) if str(number) not in taken)
    cells: dict[int, list[object]] = {1: [column.title for column in STATE_COLUMNS]}
    for number, typed in enumerate(rows, 2):
        row = {**typed, **{key: "yes" for key in _FLAGS if typed.get(key) == tr("yes")}}
        if row.keys() & set(FIGURES):
            cells[number] = [row.get("id") or next(free), *(row.get(column.key) for column in STATE_COLUMNS[1:])]
    return _GridSheet("", cells)


@action("supervisor", state=GRID)
def save(tap: Tap, target: Target, answers: dict[str, str] | None = None, grids: Grids = ()) -> Done | None:
    owner, cover = target.owner(tap.screen), cover_named(tap.screen, target.cover)
    sheet, answers = _sheet(rows_in(grids)), answers or {}
    if len(sheet.rows) == 1:
        if cover:
            return save_merged(tap, cover, None)
        raise CaseError(tr("A machine needs a setting. Fill in one row at least."))
    try:
        file_import = FileImport({"headings": "1", "totals": "read", **answers})
        tables = tables_in([sheet], tap.screen.situation.line, file_import, owner)
    except Unclear as unclear:
        if unclear.others:
            raise CaseError(*unclear.others) from None
        asked = unclear.questions[0]
        again = {text: answers | {asked.key: answer} for answer, text in asked.options.items()}
        ask_in_dialog(asked.text, {wording.capital(t): save.id(target=target, answers=a) for t, a in again.items()})
        return None
    return save_merged(tap, cover, tables[owner]) if cover else save_tables(tap, tables, _EDITED)
