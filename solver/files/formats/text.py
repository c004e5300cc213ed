"""CSV files and pasted text."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from solver.errors import CaseError
from solver.files.formats.sheet import Limits, Sheet
from solver.language import plural, tr

_WIDEST_ROW = 16_384  # cells, as in a spreadsheet
_MOST_SHARED = 50_000
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how an export keeps a spreadsheet from dropping leading zeros


def text_sheet(text: str, limits: Limits) -> Sheet:
    text = text.rstrip("\r\n") + "\n"
    while "\r\r" in text:
        text = text.replace("\r\r", "\r")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=([^"\w\n ])"?[^\n\w]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(";\t,|", key=lambda candidate: _fit(text[:20_000], candidate))
    sheet, number = Sheet("", delimiter=delimiter, limits=limits), 0
    texts: dict[str, str | None] = {}  # each text is held once, however many cells have it
    try:
        if text.count("\n") > limits.rows:
            limits.check(_filled_rows(text, delimiter, limits.rows + 1), 0)
        for number, cells in enumerate(
            csv.reader(_lines(text, delimiter), delimiter=delimiter, skipinitialspace=True), 1
        ):
            if not (joined := "".join(cells)):
                continue
            if "\n" in joined and any(
                cell.count("\n") and cell.count(delimiter) > 3 * cell.count("\n") for cell in cells
            ):
                raise CaseError(
                    tr(
                        "row {row}: a quotation mark opens here and swallows the next rows. Close or remove it.",
                        row=number,
                    )
                )
            if '="' in joined:
                cells = [kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(cell.strip())) else cell for cell in cells]
            if len(texts) > _MOST_SHARED:
                texts.clear()
            if any(row := [texts.setdefault(cell, cell.strip() or None) for cell in cells]):
                sheet.add_row(number, row.copy())  # a copy has no spare room
    except csv.Error:
        raise CaseError(tr("row {row}: this is not readable as CSV. Check the quotes there.", row=number + 1)) from None
    return sheet


def _filled_rows(text: str, delimiter: str, most: int) -> int:
    """Counts them without keeping them."""
    rows = csv.reader(_lines(text, delimiter), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):  # it is reported by its row when the rows are read
        return sum(1 for _ in islice(filter(any, rows), most))
    return 0


def _lines(text: str, delimiter: str) -> Iterator[str]:
    """One at a time, so that a long file is not copied."""
    for number, match in enumerate(re.finditer(r".*\n|.+", text), 1):
        if len(line := match[0]) > _WIDEST_ROW and line.count(delimiter) > _WIDEST_ROW:
            raise CaseError(
                plural(
                    _WIDEST_ROW,
                    "row {row}: this is over the limit of {count} column. Check the line ends.",
                    "row {row}: this is over the limit of {count} columns. Check the line ends.",
                    row=number,
                )
            )
        yield line


def _fit(head: str, delimiter: str) -> tuple[int, int]:
    """The delimiter is the one that splits a row into the most words, since decimal commas split only numbers."""
    rows = list(csv.reader(head.split("\n")[:60], delimiter=delimiter))
    widths = Counter(len(row) for row in rows)
    headings = (
        sum(bool(re.match(r"\s*[^\W\d]", cell)) for cell in row)
        for row in rows
        if widths[len(row)] > 1 or len(rows) < 4
    )
    return max(headings, default=0), max(widths, default=0)
