"""CSV files and pasted text."""

import csv
import io
import re
from collections import Counter

from solver.errors import CaseError
from solver.files.formats.sheet import Sheet, refuse_large


def text_sheet(text: str) -> Sheet:
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|%PDF)", text[:200], re.IGNORECASE):
        raise CaseError("This is a web page or a document, not a table. Open it in a spreadsheet and save it as .xlsx.")
    text = re.sub(r"\r+\n?", "\n", text)
    if declared := re.match(r'"?sep=([^"\w\n ])"?[^\n\w]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(";\t,|", key=lambda candidate: _fit(text[:20_000], candidate))
    rows, number = {}, 0
    try:
        for number, cells in enumerate(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1):
            if any(cell.count("\n") and cell.count(delimiter) > 3 * cell.count("\n") for cell in cells):
                raise CaseError(
                    f"row {number}: a quotation mark opens here and swallows the next rows. Close or remove it."
                )
            if any(row := [cell.strip() or None for cell in cells]):
                rows[number] = row
            refuse_large(len(rows), 0)
    except csv.Error:
        raise CaseError(f"row {number + 1}: this is not readable as CSV. Check the quotes there.") from None
    return Sheet("", rows, delimiter)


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
