"""Excel's format until 2003, through xlrd, which sees hidden rows and number formats where calamine does not."""

import io
from typing import Any

import xlrd
from openpyxl.styles.numbers import is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from solver.files.formats.sheet import HIDDEN, STRUCK, Limits, Sheet, failed_formula


def read(data: bytes, limits: Limits) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    return [_sheet(book, book.sheet_by_index(index), limits) for index in range(book.nsheets)]


def _sheet(book: Any, page: Any, limits: Limits) -> Sheet:
    sheet = Sheet(page.name, hidden=bool(page.visibility), limits=limits)
    for index in range(page.nrows):
        struck = []
        for column, cell in enumerate(page.row(index)):
            if cell.value != "":
                style = book.xf_list[cell.xf_index]
                number_format = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
                sheet.put(index + 1, column, _value(book, cell, number_format), number_format)
                struck.append(book.font_list[style.font_index].struck_out)
        if index in page.rowinfo_map and page.rowinfo_map[index].hidden:
            sheet.hidden_rows[index + 1] = HIDDEN
        elif 2 * sum(struck) > len(struck):
            sheet.hidden_rows[index + 1] = STRUCK
    sheet.hidden_columns = {column for column, looks in page.colinfo_map.items() if looks.hidden}
    for top, below, left, beyond in page.merged_cells:
        sheet.merge(top + 1, left, below, beyond - 1)
    return sheet


def _value(book: Any, cell: Any, number_format: str) -> Any:
    if cell.ctype == xlrd.XL_CELL_DATE:
        return from_excel(cell.value, MAC_EPOCH if book.datemode else WINDOWS_EPOCH, is_timedelta_format(number_format))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return failed_formula(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
