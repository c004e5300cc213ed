"""The web pages that ERPs save as .xls: HTML, alone or packed as MHTML. Nothing that they link to is fetched."""

import email
import re
from contextlib import suppress
from dataclasses import dataclass, field
from html.parser import HTMLParser

from solver.errors import CaseError
from solver.files.file_import import FileImport
from solver.files.formats.decoding import decode_markup
from solver.files.formats.sheet import HIDDEN, MOST_COLUMNS, Limits, Sheet
from solver.language import tr

_BLOCKS = ("p", "div", "br", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_UNSEEN = ("script", "style", "title", "xml")
_NOT_DISPLAYED = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_FIGURE = re.compile(r"(?!0\d)[-+]?\d[\d\s.,/-]*")


def read_html(text: str, limits: Limits) -> list[Sheet]:
    """One sheet with the rows of all the page's tables. Text between them is a row of one cell."""
    return _with_tables([_sheet("", text, limits)])


def read_mhtml(data: bytes, file_import: FileImport, limits: Limits) -> list[Sheet]:
    """A sheet for each page that has a table."""
    limits.check(0, data.count(b"<td") + data.count(b"<TD"))
    parts = [part for part in email.message_from_bytes(data).walk() if part.get_content_type() == "text/html"]
    sheets = []
    for number, part in enumerate(parts, 1):
        if isinstance(body := part.get_payload(decode=True), bytes):
            text = decode_markup(body, file_import, part.get_content_charset())
            sheets.append(_sheet(f"Page {number}" if parts[1:] else "", text, limits))
    return _with_tables(sheets)


def _with_tables(sheets: list[Sheet]) -> list[Sheet]:
    if found := [sheet for sheet in sheets if any(len(cells) > 1 for cells in sheet.rows.values())]:
        return found
    raise CaseError(tr("This is a web page without a table. Export the list again, as .xlsx or .csv."))


def _sheet(name: str, text: str, limits: Limits) -> Sheet:
    limits.check(0, text.count("<td") + text.count("<TD"))
    page = _Page(Sheet(name, limits=limits))
    try:
        page.feed(text[: text.rfind(">") + 1])
    except AssertionError:  # how the parser refuses a broken declaration
        raise CaseError(tr("The file is damaged. Export it again, as .xlsx or .csv.")) from None
    if page.open_tables:
        raise CaseError(tr("The file ends in the middle of its table. Export it again."))
    for corners in page.merged:
        page.sheet.merge(*corners)
    return page.sheet


@dataclass
class _Cell:
    attributes: dict[str, str | None]
    texts: list[str] = field(default_factory=list)

    def span(self, name: str) -> int:
        written = self.attributes.get(name) or ""
        return max(1, int(written)) if re.fullmatch("[0-9]{1,5}", written) else 1

    def value(self) -> str | float:
        """Excel keeps a number's value beside the way it shows it."""
        text = " ".join("".join(self.texts).split())
        if (number := self.attributes.get("x:num")) and _FIGURE.fullmatch(text):
            with suppress(ValueError):
                return float(number)
        return text


class _Page(HTMLParser):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet, self.open_tables = sheet, 0
        self.merged: list[tuple[int, int, int, int]] = []
        self._row = self._column = 0
        self._cell: _Cell | None = None
        self._loose: list[str] = []  # text outside any cell
        self._unseen = ""  # the open tag whose text is not shown
        self._taken: dict[int, int] = {}  # by column, the last row that a cell above reaches down to

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._end_cell()
            self._cell = _Cell(dict(attrs))
        elif tag in ("tr", "table"):
            self._end_cell()
            self._end_loose_text()
            self._column = 0
            if tag == "table":
                self.open_tables += 1
                self._taken.clear()
            else:
                self._row += 1
                if _NOT_DISPLAYED.search(dict(attrs).get("style") or ""):
                    self.sheet.hidden_rows[self._row] = HIDDEN
        elif tag in _UNSEEN:
            self._unseen = tag
        elif tag in _BLOCKS and self._cell:
            self._cell.texts.append(" ")
        elif tag in _BLOCKS:
            self._end_loose_text()

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()
        if tag == "table":
            self.open_tables = max(0, self.open_tables - 1)
        elif tag == self._unseen:
            self._unseen = ""

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            (self._cell.texts if self._cell else self._loose).append(data)

    def _end_cell(self) -> None:
        if (cell := self._cell) is None:
            return
        while self._taken.get(self._column, -1) >= self._row:
            self._column += 1
        left, bottom = self._column, self._row + cell.span("rowspan") - 1
        self._cell, self._column = None, left + cell.span("colspan")
        self.sheet.put(self._row, left, cell.value())
        if bottom > self._row:
            self._taken |= dict.fromkeys(range(left, min(self._column, MOST_COLUMNS)), bottom)
        if bottom > self._row or self._column > left + 1:
            self.merged.append((self._row, left, bottom, self._column - 1))

    def _end_loose_text(self) -> None:
        if text := " ".join("".join(self._loose).split()):
            self._row += 1
            self.sheet.put(self._row, 0, text)
        self._loose = []
