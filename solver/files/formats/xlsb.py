"""Excel's binary format. The numbers and layouts of its records are those of Microsoft's [MS-XLSB]."""

import posixpath
import zipfile
from collections.abc import Iterator
from struct import unpack_from

from defusedxml.ElementTree import fromstring
from openpyxl.styles.numbers import BUILTIN_FORMATS

from solver.files.formats.archives import OnDemand
from solver.files.formats.calamine import Looks, with_values
from solver.files.formats.sheet import HIDDEN, Limits, Sheet, failed_formula

_ROW, _FORMAT, _STYLE, _COLUMNS, _SHEET, _MERGED, _CELL_STYLES_BEGIN = 0, 44, 47, 60, 156, 176, 617
_FILLED_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_TEXT_CELLS, _SHARED_TEXT_CELL, _SHARED_TEXT = (6, 8), 7, 19
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def read(data: bytes, archive: zipfile.ZipFile, limits: Limits) -> list[Sheet]:
    links = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.bin.rels"))}
    formats = _number_formats(archive.read("xl/styles.bin")) if "xl/styles.bin" in archive.namelist() else []
    texts, found = OnDemand(_shared_texts(archive)), []
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            link, end = _text(body, 8)
            if "worksheets/" in (path := posixpath.join("xl", links[link]).lstrip("/")):
                found.append(_looks(Sheet(_text(body, end)[0], limits=limits), archive.read(path), formats, texts))
    return with_values(data, found, limits)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _short_number(data, at)
        size, at = _short_number(data, at)
        yield kind, data[at : at + size]
        at += size


def _short_number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, lowest first; the eighth says that another follows. Also gives where it ends."""
    number = 0
    for place, byte in enumerate(data[at : at + 4]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    raise ValueError("a record is cut short")


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le"), end


def _number_formats(styles: bytes) -> list[str]:
    """Of each cell style."""
    known = dict(BUILTIN_FORMATS)
    used: list[int] = []
    for kind, body in _records(styles):
        if kind == _FORMAT:
            known[unpack_from("<H", body)[0]] = _text(body, 2)[0]
        elif kind == _CELL_STYLES_BEGIN:
            used.clear()  # those before it are named styles
        elif kind == _STYLE:
            used.append(unpack_from("<H", body, 2)[0])
    return [known.get(number, "") if number else "" for number in used]


def _shared_texts(archive: zipfile.ZipFile) -> Iterator[str]:
    records = _records(archive.read("xl/sharedStrings.bin"))
    yield from (_text(body, 1)[0] for kind, body in records if kind == _SHARED_TEXT)


def _sketched(kind: int, body: bytes, texts: OnDemand) -> str | int:
    """A cell's text, or a number that tells its value from other values."""
    if kind == _SHARED_TEXT_CELL:
        return texts[unpack_from("<I", body, 8)[0]]
    return _text(body, 8)[0] if kind in _TEXT_CELLS else int.from_bytes(body[8:16], "little")


def _looks(sheet: Sheet, data: bytes, formats: list[str], texts: OnDemand) -> Looks:
    looks, row = Looks(sheet), 0
    for kind, body in _records(data):
        if kind == _ROW:
            row = unpack_from("<I", body)[0] + 1
            if body[11] & 0x10:
                looks.sheet.hidden_rows[row] = HIDDEN
        elif kind in _FILLED_CELLS:
            column, style = unpack_from("<IH", body)
            looks.reach(row, column)
            if sheet.limits.look:
                looks.sketch.put(row, column, _sketched(kind, body, texts))
            if kind in _ERROR_CELLS:
                looks.unreadable[row, column] = failed_formula(_ERRORS.get(body[8], "#N/A"))
            elif style < len(formats) and formats[style]:
                looks.formats[row, column] = formats[style]
        elif kind == _COLUMNS and body[16] & 1:
            looks.sheet.hide_columns(*unpack_from("<II", body))
        elif kind == _MERGED:
            top, bottom, left, right = unpack_from("<IIII", body)
            looks.merged.append((top + 1, left, bottom + 1, right))
    return looks
