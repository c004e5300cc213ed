"""Writes one sheet in each format that is read, with number formats, hidden rows and merged cells."""

import csv
import io
import zipfile
from dataclasses import dataclass, field
from struct import pack
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlwt
from openpyxl import Workbook


class Shown(NamedTuple):
    """A number in a cell whose format shows a unit."""

    value: float
    unit: str

    @property
    def format(self):
        return f'0.00 "{self.unit}"'


class Duration(NamedTuple):
    seconds: int
    format = "[mm]:ss"

    @property
    def value(self):
        return self.seconds / 86_400


@dataclass
class Page:
    """Rows and columns count from 0. A merged range is (top, left, bottom, right)."""

    rows: list
    hidden: set = field(default_factory=set)
    merged: list = field(default_factory=list)

    def cells(self):
        """(row, column, value, number format)."""
        for row, cells in enumerate(self.rows):
            for column, cell in enumerate(cells):
                if cell is not None:
                    yield row, column, getattr(cell, "value", cell), cell.format if isinstance(cell, tuple) else ""


def as_text(cell, mark="."):
    if isinstance(cell, Duration):
        return f"{cell.seconds // 60}:{cell.seconds % 60:02}"
    if isinstance(cell, Shown):
        return f"{as_text(cell.value, mark)} {cell.unit}"
    return "" if cell is None else cell if isinstance(cell, str) else f"{cell:.12g}".replace(".", mark)


def as_csv(page, delimiter=",", mark=".", encoding="utf-8"):
    text, width = io.StringIO(), max(map(len, page.rows))
    shown = (row for index, row in enumerate(page.rows) if index not in page.hidden)
    csv.writer(text, delimiter=delimiter).writerows(
        [as_text(cell, mark) for cell in row] + [""] * (width - len(row)) for row in shown
    )
    return text.getvalue().encode(encoding)


def as_xlsx(page):
    book = Workbook()
    for row, column, value, number_format in page.cells():
        book.active.cell(row + 1, column + 1, value).number_format = number_format or "General"
    for row in page.hidden:
        book.active.row_dimensions[row + 1].hidden = True
    for top, left, bottom, right in page.merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def zipped(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def as_strict(page):
    def strict(content):
        for part in (b"spreadsheetml", b"officeDocument"):
            content = content.replace(b"schemas.openxmlformats.org/%s/2006" % part, b"purl.oclc.org/ooxml/%s" % part)
        return content

    with zipfile.ZipFile(io.BytesIO(as_xlsx(page))) as plain:
        return zipped({name: strict(plain.read(name)) for name in plain.namelist()})


def as_xls(page):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for top, left, bottom, right in page.merged:
        sheet.merge(top, bottom, left, right)
    for row, column, value, number_format in page.cells():
        sheet.write(row, column, value, xlwt.easyxf(num_format_str=number_format or "General"))
    for row in page.hidden:
        sheet.row(row).hidden = True
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods_with(rows):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def as_ods(page):
    spans = {
        (top, left): f'table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for top, left, bottom, right in page.merged
    }

    def cell_xml(cell, place):
        if cell is None:
            return "<table:table-cell/>"
        if isinstance(cell, Duration):
            value = f'"time" office:time-value="PT00H{cell.seconds // 60:02}M{cell.seconds % 60:02}S"'
        else:
            value = '"string"' if isinstance(cell, str) else f'"float" office:value="{getattr(cell, "value", cell)}"'
        text = f"<text:p>{escape(as_text(cell, ','))}</text:p>"
        return f"<table:table-cell {spans.get(place, '')} office:value-type={value}>{text}</table:table-cell>"

    return ods_with(
        "".join(
            f'<table:table-row table:visibility="{"collapse" if row in page.hidden else "visible"}">'
            + "".join(cell_xml(cell, (row, column)) for column, cell in enumerate(cells or [None]))
            + "</table:table-row>"
            for row, cells in enumerate(page.rows)
        )
    )


def as_xlsb(page):
    """The records of [MS-XLSB] that a reader needs, and no others."""

    def short(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + short(number >> 7)

    def record(kind, body=b""):
        return short(kind) + short(len(body)) + body

    def text(value):
        return pack("<I", len(value)) + value.encode("utf-16-le")

    formats = ["", *sorted({cell[3] for cell in page.cells()} - {""})]
    styles = [record(615, pack("<I", len(formats) - 1))]
    styles += [record(44, pack("<H", 163 + i) + text(name)) for i, name in enumerate(formats) if i]
    styles += [record(616), record(617, pack("<I", len(formats)))]
    styles += [record(47, pack("<HH12x", 0, i and 163 + i)) for i in range(len(formats))] + [record(618)]
    sheet = [record(129), record(148, pack("<4I", 0, len(page.rows), 0, 20)), record(145)]
    last = None
    for row, column, value, number_format in page.cells():
        if row != last:
            sheet.append(record(0, pack("<IIHBBBI", last := row, 0, 300, 0, 0x10 * (row in page.hidden), 0, 0)))
        start = pack("<II", column, formats.index(number_format))
        sheet.append(record(6, start + text(value)) if isinstance(value, str) else record(5, start + pack("<d", value)))
    sheet += [record(146), *(record(176, pack("<4I", t, b, left, r)) for t, left, b, r in page.merged), record(130)]
    book = [record(131), record(143), record(156, pack("<II", 0, 1) + text("rId1") + text("Sheet")), record(144)]
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "_rels/.rels": links.format(f"{kind}/officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": b"".join([*book, record(157, bytes(26)), record(132)]),
            "xl/_rels/workbook.bin.rels": links.format(f"{kind}/worksheet", "worksheets/sheet1.bin"),
            "xl/styles.bin": b"".join(styles),
            "xl/worksheets/sheet1.bin": b"".join(sheet),
        }
    )


WORKBOOKS = {"xlsx": as_xlsx, "strict": as_strict, "xls": as_xls, "ods": as_ods, "xlsb": as_xlsb}
FORMATS = WORKBOOKS | {
    "csv": as_csv,
    "csv, continental": lambda page: as_csv(page, ";", ",", "utf-8-sig"),
    "unicode text": lambda page: as_csv(page, "\t", ",", "utf-16"),
}
