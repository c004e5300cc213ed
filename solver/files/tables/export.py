"""Tables as CSV or Excel. Text always stays text: nothing that a user typed can become a formula."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from solver.files.formats.sheet import NEEDS_GUARD


@dataclass(frozen=True)
class ExportTable:
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]


def to_csv(table: ExportTable) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""

    def guarded(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and NEEDS_GUARD.match(cell) else cell

    cells = [[guarded(cell) for cell in row] for row in (table.headings, *table.rows)]
    return (
        pd.DataFrame(cells, dtype=object).to_csv(index=False, header=False, lineterminator="\r\n").encode("utf-8-sig")
    )


def to_xlsx(tables: Mapping[str, ExportTable]) -> bytes:
    book = Workbook(write_only=True)
    for name, table in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for index, heading in enumerate(table.headings):
            longest = max((len(row[index]) for row in table.rows[:60] if isinstance(row[index], str)), default=0)
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(110, max(12, len(heading), longest) + 3)
        titles = [_cell(sheet, heading) for heading in table.headings]
        for cell in titles:
            cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F2933")
        sheet.append(titles)
        for row in table.rows:
            sheet.append([_cell(sheet, value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, datetime) and (value.tzinfo or value.time() == time(0)):
        value = value.isoformat()  # a date cell holds no offset, and at midnight would read back as a plain date
    if not isinstance(value, str | date | float) or value == "":
        return None if value == "" else value
    cell = WriteOnlyCell(sheet)
    cell.value = repr(float(value)) if isinstance(value, float) else value
    if isinstance(value, float):
        cell.data_type = "n"  # written digit for digit; openpyxl would drop the seventeenth
    elif isinstance(value, str):
        cell.data_type, cell.number_format = "s", "@"
    else:
        cell.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
    return cell
