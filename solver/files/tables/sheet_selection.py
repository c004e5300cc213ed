"""Which sheets of a file are read."""

from collections.abc import Sequence

from solver.errors import quoted
from solver.files.file_import import FileImport
from solver.files.formats.sheet import Sheet
from solver.files.tables.columns import Column
from solver.files.tables.headings import find_header
from solver.files.tables.units import squeezed

SKIP_OR_READ = {"skip": "leave them out", "read": "read them"}


def reads_hidden(file_import: FileImport) -> bool:
    return file_import.offer("hidden", "Hidden rows and sheets", SKIP_OR_READ) == "read"


def visible(sheets: list[Sheet], file_import: FileImport) -> list[Sheet]:
    """The sheets that hold anything and are not hidden."""
    hidden = [sheet for sheet in sheets if sheet.rows and sheet.hidden and not reads_hidden(file_import)]
    for sheet in hidden:
        file_import.remark(f"Left out the hidden sheet {quoted(sheet.name)}.")
    return [sheet for sheet in sheets if sheet.rows and sheet not in hidden]


def holding(sheets: list[Sheet], columns: Sequence[Column]) -> list[Sheet]:
    """The sheets whose headings name most of the required columns."""
    required = [column for column in columns if column.required]

    def named(sheet: Sheet) -> int:
        return len({found[0] for h in find_header(sheet, columns).headings if (found := h.meaning(required))})

    return [sheet for sheet in sheets if 2 * named(sheet) > len(required)]


def one_sheet(sheets: list[Sheet], columns: Sequence[Column], file_import: FileImport, topic: str) -> Sheet:
    """The only sheet with such a table, or the one named after the topic. Otherwise the user is asked."""
    if len(sheets) == 1:
        return sheets[0]
    likely = holding(sheets, columns)
    likely = [sheet for sheet in likely if squeezed(sheet.name) == topic] or likely
    options = {sheet.name: f"read {sheet.name}" for sheet in (*likely, *sheets)}
    name = (file_import.offer if len(likely) == 1 else file_import.ask)(
        "sheet", f"Which sheet holds the {topic}?", options
    )
    file_import.finish()  # what is wrong with the wrong sheet would only confuse
    chosen = next(sheet for sheet in sheets if sheet.name == name)
    leave_out([sheet for sheet in sheets if sheet is not chosen], file_import)
    return chosen


def leave_out(sheets: Sequence[Sheet], file_import: FileImport) -> None:
    if sheets:
        names = ", ".join(quoted(sheet.name) for sheet in sheets)
        file_import.remark(f"Left out the sheets {names}." if sheets[1:] else f"Left out the sheet {names}.")
