"""The XML of Excel 2003, which ERPs save as .xls. A file that declares entities or a document type is refused."""

import io
import re
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import iterparse

from solver.errors import CaseError
from solver.files.formats.sheet import HIDDEN, UNCOMPUTED, Limits, Sheet, failed_formula
from solver.language import tr

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{NAMESPACE}}}"
_NAMED_FORMATS = {"Percent": "0%"}


def read(text: str, limits: Limits) -> list[Sheet]:
    limits.check(0, text.count("</Data>") + text.count("</ss:Data>"))
    source = io.BytesIO(re.sub(r"^\s*<\?xml\s[^>]*>", "", text, count=1).encode())
    try:
        return _sheets(source, limits)
    except CaseError:
        raise
    except (ParseError, ValueError, IndexError, OverflowError):
        raise CaseError(tr("The workbook's XML is damaged, or declares a document type. Save it as .xlsx.")) from None


def _sheets(source: io.BytesIO, limits: Limits) -> list[Sheet]:
    sheets: list[Sheet] = []
    formats: dict[str, str] = {}  # by style
    merged: list[tuple[int, int, int, int]] = []
    row = column = 0
    for event, element in iterparse(source, ("start", "end"), forbid_dtd=True):
        tag = element.tag.removeprefix(_SS)
        if event == "start":
            if tag == "Worksheet":
                sheets.append(Sheet(_attribute(element, "Name"), limits=limits))
                row, column, merged = 0, 0, []
        elif tag == "Style" and (shown := element.find(f"{_SS}NumberFormat")) is not None:
            formats[_attribute(element, "ID")] = _number_format(_attribute(shown, "Format"))
        elif tag == "Column":
            first = _number(element, "Index") or column + 1
            column = first + _number(element, "Span")
            if _number(element, "Hidden"):
                sheets[-1].hide_columns(first - 1, column - 1)
        elif tag == "Row":
            row = _number(element, "Index") or row + 1
            merged += _put_row(sheets[-1], row, element, formats)
            row += _number(element, "Span")
            element.clear()
        elif tag == "Worksheet":
            sheets[-1].hidden = element.findtext(".//{*}Visible") in ("SheetHidden", "SheetVeryHidden")
            for corners in merged:
                sheets[-1].merge(*corners)
    return sheets


def _put_row(sheet: Sheet, row: int, element: Element, formats: dict[str, str]) -> list[tuple[int, int, int, int]]:
    """Gives the corners of the merged cells that begin in it."""
    merged, column = [], 0
    for cell in element.findall(f"{_SS}Cell"):
        column = _number(cell, "Index") or column + 1
        sheet.put(row, column - 1, _value(cell), formats.get(_attribute(cell, "StyleID"), ""))
        across, down = _number(cell, "MergeAcross"), _number(cell, "MergeDown")
        if across or down:
            merged.append((row, column - 1, row + down, column - 1 + across))
        column += across
    if _number(element, "Hidden"):
        sheet.hidden_rows[row] = HIDDEN
    return merged


def _value(cell: Element) -> Any:
    if (data := cell.find(f"{_SS}Data")) is None:
        return UNCOMPUTED if _attribute(cell, "Formula") else None
    text = "".join(data.itertext()).strip()
    try:
        match _attribute(data, "Type"):
            case "Number":
                return float(text)
            case "DateTime":
                moment = datetime.fromisoformat(text)
                return moment.time() if moment.year < 1900 else moment
            case "Boolean":
                return text == "1"
            case "Error":
                return failed_formula(text)
    except ValueError:
        pass  # it is read as text, and refused by its place if that does not do
    return text


def _number_format(written: str) -> str:
    """A format's name, such as Fixed or General Number, shows no unit."""
    return _NAMED_FORMATS.get(written, written if re.search("[0#]", written) else "")


def _attribute(element: Element, name: str) -> str:
    return element.get(f"{_SS}{name}") or element.get(name, "")


def _number(element: Element, name: str) -> int:
    return max(0, int(_attribute(element, name) or 0))
