"""Which sheets of a file are read."""

from collections.abc import Sequence

from solver.errors import quoted
from solver.files.file_import import FileImport
from solver.files.formats.sheet import Sheet
from solver.files.tables.columns import Column
from solver.files.tables.headings import find_header
from solver.files.tables.units import squeezed
from solver.language import plural, tr


def reads(file_import: FileImport, key: str, what: str) -> bool:
    """Whether the user has chosen to read what is otherwise left out."""
    return file_import.offer(key, what, {"skip": tr("leave them out"), "read": tr("read them")}) == "read"


def reads_hidden(file_import: FileImport) -> bool:
    return reads(file_import, "hidden", tr("Hidden rows and sheets"))


def visible(sheets: list[Sheet], file_import: FileImport) -> list[Sheet]:
    """The sheets that hold anything and are not hidden."""
    hidden = [sheet for sheet in sheets if sheet.rows and sheet.hidden and not reads_hidden(file_import)]
    for sheet in hidden:
        file_import.remark(tr("Left out the hidden sheet {name}.", name=quoted(sheet.name)))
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
    options = {sheet.name: tr("read {sheet}", sheet=sheet.name) for sheet in (*likely, *sheets)}
    name = (file_import.offer if len(likely) == 1 else file_import.ask)(
        "sheet", tr("Which sheet holds the table?"), options
    )
    file_import.finish()  # what is wrong with the wrong sheet would only confuse
    chosen = next(sheet for sheet in sheets if sheet.name == name)
    leave_out([sheet for sheet in sheets if sheet is not chosen], file_import)
    return chosen


def leave_out(sheets: Sequence[Sheet], file_import: FileImport) -> None:
    if sheets:
        names = ", ".join(quoted(sheet.name) for sheet in sheets)
        file_import.remark(
            plural(len(sheets), "Left out the sheet {names}.", "Left out the sheets {names}.", names=names)
        )
