"""Excel's usual format, plain or strict, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from defusedxml.ElementTree import iterparse
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._read_only import ReadOnlyWorksheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from solver.files.formats.archives import OnDemand, occurrences
from solver.files.formats.sheet import HIDDEN, STRUCK, UNCOMPUTED, Limits, Sheet, failed_formula

# A strict file differs from a plain one in its namespaces, and in dates written as text, which openpyxl reads.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_PLAIN = rb"http://schemas.openxmlformats.org/\1/2006/"
_TRUE = ("1", "true")


def read(data: bytes, archive: zipfile.ZipFile, limits: Limits) -> list[Sheet]:
    pages = (name for name in archive.namelist() if "worksheets/" in name)
    limits.check(0, occurrences(archive, pages, b"</v>", b"</is>"))
    summary = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("/workbook.xml"))
    source = _as_plain(archive) if _STRICT.search(summary) else io.BytesIO(data)
    # The steps of load_workbook, without those that go through all texts or all rows before the first is given.
    reader: Any = ExcelReader(source, read_only=True, data_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    texts: Any = OnDemand(_shared_texts(reader))
    never_calculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', summary))
    return [
        _filled(
            Sheet(about.name, hidden=about.state != "visible", limits=limits),
            _Page(reader.wb, about.name, link.target, texts),
            never_calculated,
        )
        for about, link in reader.parser.find_sheets()
        if link.target in reader.valid_files and "chartsheet" not in link.Type
    ]


def _shared_texts(reader: Any) -> Iterator[str]:
    with reader.archive.open(reader.package.find(SHARED_STRINGS).PartName[1:]) as source:
        for _, element in iterparse(source):
            if element.tag == f"{{{SHEET_MAIN_NS}}}si":
                runs = (*element.findall("{*}t"), *element.findall("{*}r/{*}t"))
                yield "".join(run.text or "" for run in runs).replace("x005F_", "")
                element.clear()


class _Page(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """Not needed, and openpyxl reads a whole sheet for it where the file does not state it."""


def _as_plain(archive: zipfile.ZipFile) -> io.BytesIO:
    with zipfile.ZipFile(plain := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in filter(lambda name: name.endswith((".xml", ".rels")), archive.namelist()):
            with archive.open(name) as part, copy.open(name, "w") as written:
                rest = b""
                while piece := part.read(2**20):
                    tags, end, rest = (rest + piece).rpartition(b">")
                    written.write(_STRICT.sub(_PLAIN, tags + end))
                written.write(rest)
    return plain


class _Parser(WorkSheetParser):
    """The parser behind openpyxl's streaming mode, which itself drops what is hidden or merged."""

    never_calculated = False  # programs that cannot calculate save each formula's value as 0

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if cell["data_type"] == "e":
            cell["value"] = failed_formula(str(cell["value"]))
        elif not cell["value"] and element.find(FORMULA_TAG) is not None:
            unsaved = cell["value"] is None and cell["data_type"] != "str"  # "str" is a formula that gives no text
            if unsaved or (self.never_calculated and cell["value"] == 0):
                cell["value"] = UNCOMPUTED
        return cell


def _filled(sheet: Sheet, page: Any, never_calculated: bool) -> Sheet:
    book = page.parent
    styles: dict[int, tuple[str, bool]] = {}  # number format, and whether struck through
    with page._get_source() as source:
        parser: Any = _Parser(
            source, page._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats
        )
        parser.never_calculated = never_calculated
        for row, cells in parser.parse():
            struck = []
            for cell in (cell for cell in cells if cell["value"] is not None):
                if (style := cell["style_id"]) not in styles:
                    styled = ReadOnlyCell(page, **cell)
                    styles[style] = styled.number_format, bool(styled.font.strike)
                sheet.put(row, cell["column"] - 1, cell["value"], styles[style][0])
                struck.append(styles[style][1])
            looks = parser.row_dimensions.pop(str(row), {})
            if looks.get("hidden") in _TRUE or looks.get("ht") == "0":
                sheet.hidden_rows[row] = HIDDEN
            elif 2 * sum(struck) > len(struck):
                sheet.hidden_rows[row] = STRUCK
    for looks in parser.column_dimensions.values():
        if looks.get("hidden") in _TRUE:
            sheet.hide_columns(int(looks["min"]) - 1, int(looks["max"]) - 1)
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        sheet.merge(merged.min_row, merged.min_col - 1, merged.max_row, merged.max_col - 1)
    return sheet
