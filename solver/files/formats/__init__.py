"""Files as sheets. The kind of file is told from its bytes, never from its name."""

import codecs
import io
import re
import warnings
import zipfile

from solver import wording
from solver.errors import CaseError
from solver.files.file_import import FileImport
from solver.files.formats import excel_xml, ods, web_page, xls, xlsb, xlsx
from solver.files.formats.decoding import decode, decode_markup
from solver.files.formats.sheet import WIDEST, Limits, Sheet, refuse_oversized
from solver.files.formats.text import text_sheet
from solver.language import current, marked, plural, stock, tr, tr_as
from solver.limits import MAX_UNPACKED_BYTES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MHTML = re.compile(r"\s*(?:[\w-]+:.*\n(?:[ \t].*\n)*)*?(?:MIME-Version:|Content-Type: *multipart/)", re.IGNORECASE)
_MARKUP = re.compile(
    r"\s*<(?:[?!]|(?:html|head|body|meta|style|table|div|span|font|p|h\d|(?:ss:)?workbook)[\s>])", re.IGNORECASE
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes, file_import: FileImport, limits: Limits = WIDEST) -> list[Sheet]:
    refuse_oversized(len(data))
    if not is_workbook(data):
        return _written(data, file_import, limits)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            sheets = xls.read(data, limits) if data.startswith(_OLD_EXCEL) else _zipped(data, limits)
    except (CaseError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged file can raise almost anything, and a panic in calamine is no Exception
        raise CaseError(
            tr("The workbook is damaged or has a password. Open it in a spreadsheet and save it as .xlsx without one.")
        ) from None
    for sheet in sheets:
        sheet.rows = dict(sorted(sheet.rows.items()))
    return sheets


def _written(data: bytes, file_import: FileImport, limits: Limits) -> list[Sheet]:
    """A file of text: CSV, a web page or XML."""
    head = data[:4000].replace(b"\0", b"").decode("ascii", errors="ignore")
    if _MHTML.match(head):
        return web_page.read_mhtml(data.removeprefix(codecs.BOM_UTF8).lstrip(), file_import, limits)
    if head.startswith("%PDF"):
        raise CaseError(tr("This is a PDF document, not a table. Export the table as .xlsx or .csv."))
    if not _MARKUP.match(head):
        return [text_sheet(decode(data, file_import), limits)]
    text = decode_markup(data, file_import)
    if excel_xml.NAMESPACE in head and re.search(r"<(\w+:)?Workbook\b", head):
        return excel_xml.read(text, limits)
    return web_page.read_html(text, limits)


def _zipped(data: bytes, limits: Limits) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise CaseError(
                tr(
                    "The workbook is over the limit of {limit} MB unpacked. Make it smaller.",
                    limit=MAX_UNPACKED_BYTES // 2**20,
                )
            )
        names = set(archive.namelist())
        if "xl/workbook.bin" in names:
            return xlsb.read(data, archive, limits)
        if "content.xml" in names:
            return ods.read(data, archive, limits)
        if not any(name.startswith("xl/") for name in names):
            raise CaseError(tr("This file is no spreadsheet. Give a .xlsx, .xls, .xlsb, .ods or .csv file."))
        return xlsx.read(data, archive, limits)
