"""Files as sheets. The kind of file is told from its bytes, never from its name."""

import io
import warnings
import zipfile

from solver.errors import CaseError
from solver.files.file_import import FileImport
from solver.files.formats import ods, xls, xlsb, xlsx
from solver.files.formats.decoding import decode
from solver.files.formats.sheet import Sheet, refuse_oversized
from solver.files.formats.text import text_sheet
from solver.limits import MAX_UNPACKED_BYTES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes, file_import: FileImport) -> list[Sheet]:
    refuse_oversized(len(data))
    if not is_workbook(data):
        return [text_sheet(decode(data, file_import))]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            sheets = xls.read(data) if data.startswith(_OLD_EXCEL) else _zipped(data)
    except (CaseError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged file can raise almost anything, and a panic in calamine is no Exception
        raise CaseError(
            "The workbook is damaged or has a password. Open it in a spreadsheet and save it as .xlsx without one."
        ) from None
    for sheet in sheets:
        sheet.rows = dict(sorted(sheet.rows.items()))
    return sheets


def _zipped(data: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise CaseError(
                f"The workbook is over the limit of {MAX_UNPACKED_BYTES // 2**20} MB unpacked. Make it smaller."
            )
        names = set(archive.namelist())
        if "xl/workbook.bin" in names:
            return xlsb.read(data, archive)
        if "content.xml" in names:
            return ods.read(data, archive)
        if not any(name.startswith("xl/") for name in names):
            raise CaseError("This file is no spreadsheet. Give a .xlsx, .xls, .xlsb, .ods or .csv file.")
        return xlsx.read(data, archive)
