"""A CSV file or a workbook as sheets of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter

from solver.errors import CaseError
from solver.files.decoding import decode
from solver.files.reading import Reading
from solver.limits import MAX_FILE_BYTES, MAX_MACHINES, MAX_STATES, MAX_UNPACKED_BYTES

_MOST_COLUMNS = 1024
_MOST_ROWS = 2 * MAX_MACHINES * MAX_STATES
# What a spreadsheet would run as a formula, or take for a whole number. In CSV such text follows an apostrophe.
NEEDS_GUARD = re.compile(r"'*([=+\-@\t\r]|\d+[.,]0+$)")


class Uncomputed:
    """A formula whose value was never saved."""


@dataclass(frozen=True)
class Sheet:
    """`rows` holds those that are not empty, by number. An empty cell is None. `delimiter` is empty in a workbook."""

    name: str
    rows: dict[int, list[Any]]
    delimiter: str = ""

    def place(self, row: int, column: int | None = None) -> str:
        where = f"row {row}" + ("" if column is None else f", column {get_column_letter(min(column + 1, 18278))}")
        return f"sheet {self.name}, {where}" if self.name else where


def refuse_oversized(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise CaseError(
            f"The file is over the limit of {MAX_FILE_BYTES // 2**20} MB. Remove what the case does not need."
        )


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise CaseError("This is an old or password-protected Excel file. Save it as .xlsx without a password.")
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, reading: Reading) -> list[Sheet]:
    refuse_oversized(len(data))
    return _workbook_sheets(data) if is_workbook(data) else [text_sheet(decode(data, reading))]


def text_sheet(text: str) -> Sheet:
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
            _refuse_long(len(rows))
    except csv.Error as error:
        raise CaseError(f"row {number + 1}: this is not readable as CSV ({error}). Check the quotes there.") from None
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


def _refuse_long(rows: int) -> None:
    if rows > _MOST_ROWS:
        raise CaseError(f"A sheet is over the limit of {_MOST_ROWS:,} rows. Remove what the case does not need.")


def _workbook_sheets(data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise CaseError(
                    f"The workbook is over the limit of {MAX_UNPACKED_BYTES // 2**20} MB unpacked. Make it smaller."
                )
            formulas = any(
                re.search(rb"<(\w+:)?f[ >]", archive.read(n)) for n in archive.namelist() if "worksheets/" in n
            )
        sheets = _load(data, values=True)
        for sheet, written in zip(sheets, _load(data, values=False), strict=True) if formulas else ():
            for number, cells in written.rows.items():
                row = sheet.rows.get(number, [])
                row += [None] * (len(cells) - len(row))
                row = [
                    Uncomputed() if old is None and new is Uncomputed else old
                    for old, new in zip(row, cells, strict=False)
                ]
                if any(cell is not None for cell in row):
                    sheet.rows[number] = row
        return [Sheet(sheet.name, dict(sorted(sheet.rows.items()))) for sheet in sheets]
    except CaseError:
        raise
    except Exception as error:  # a damaged file can raise almost anything in the zip, XML and Excel layers
        raise CaseError(f"The workbook cannot be opened ({type(error).__name__}). Save it again as .xlsx.") from None


def _load(data: bytes, *, values: bool) -> list[Sheet]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
        sheets = []
        for page in book.worksheets:
            page.reset_dimensions()  # some programs write a wrong size
            rows = {}
            for number, cells in enumerate(page.iter_rows(), 1):
                _refuse_long(number // 2)
                row = [_content(cell, values) for cell in cells[:_MOST_COLUMNS]]
                if any(cell is not None for cell in row):
                    rows[number] = row
            sheets.append(Sheet(page.title, rows))
    return sheets


def _content(cell: Any, values: bool) -> Any:
    value = cell.value
    if not values:
        return Uncomputed if cell.data_type == "f" else None
    if isinstance(value, str):
        return value.strip() or None
    if value is None and cell.data_type == "str":  # a formula that gives empty text
        return ""
    if isinstance(value, datetime) and value.time() == time(0):
        return value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in cell.number_format:
            return f"{value * 100:.12e}%"
        if re.fullmatch("00+", cell.number_format) and value == int(value):
            return f"{int(value):0{len(cell.number_format)}}"
    return value
