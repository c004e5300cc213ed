"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
import zipfile
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from solver.files.formats.archives import occurrences
from solver.files.formats.calamine import Looks, with_values
from solver.files.formats.sheet import HIDDEN, UNCOMPUTED, Limits, Sheet, failed_formula

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DIGITS = re.compile(r"[-−+]?\d[\d\s.,'/]*([eE][+-]?\d+)?")


def read(data: bytes, archive: zipfile.ZipFile, limits: Limits) -> list[Sheet]:
    limits.check(0, occurrences(archive, ["content.xml"], b"office:value-type="))
    found: list[Looks] = []
    row, column = 1, 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                found.append(Looks(Sheet(element.get(f"{_TABLE}name"), limits=limits)))
                row, column = 1, 0
            elif event == "end" and element.tag == f"{_TABLE}table-column":
                first, column = column, column + _number(element, "columns-repeated")
                if _is_hidden(element):
                    found[-1].sheet.hide_columns(first, column - 1)
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                first, row = row, row + _number(element, "rows-repeated")
                _note_row(found[-1], element, range(first, row))
                element.clear()
    return with_values(data, found, limits)


def _number(element: Element, name: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{name}", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _note_row(looks: Looks, element: Element, rows: range) -> None:
    column, filled = 0, False
    for cell in element:
        left, column = column, column + _number(cell, "columns-repeated")
        kind = cell.get(f"{_CALC}value-type") or cell.get(f"{_OFFICE}value-type")
        if not kind and not cell.get(f"{_TABLE}formula") and not cell.get(f"{_OFFICE}value"):
            continue
        looks.reach(rows[-1], column - 1)
        filled, places = True, product(rows, range(left, column))
        shown = "".join(text for paragraph in cell.findall(f"{_TEXT}p") for text in paragraph.itertext())
        if looks.sheet.limits.look:
            looks.sketch.put(rows[0], left, shown or cell.get(f"{_OFFICE}value"))
        if kind == "error":
            looks.unreadable |= dict.fromkeys(places, failed_formula(shown))
        elif not kind and cell.find(f"{_TEXT}p") is None and not cell.get(f"{_OFFICE}value"):
            looks.unreadable |= dict.fromkeys(places, UNCOMPUTED)
        elif kind == "percentage":
            looks.formats |= dict.fromkeys(places, "0%")
        elif kind in ("float", "currency") and (unit := _DIGITS.sub("", shown).strip(" #").replace('"', "")):
            looks.formats |= dict.fromkeys(places, f'0 "{unit}"')
        elif kind == "float" and re.fullmatch(r"0\d+", shown):
            looks.formats |= dict.fromkeys(places, "0" * len(shown))
        if (span := (_number(cell, "rows-spanned"), _number(cell, "columns-spanned"))) != (1, 1):
            looks.merged.append((rows[0], left, rows[0] + span[0] - 1, left + span[1] - 1))
    if filled and _is_hidden(element):
        looks.sheet.hidden_rows |= dict.fromkeys(rows, HIDDEN)
