"""Opens a case, whichever kind of file it is in."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from solver.domain import Case
from solver.errors import CaseError, quoted, suggestion
from solver.files.file_import import FileImport
from solver.files.formats import is_workbook
from solver.files.formats.decoding import decode
from solver.files.formats.sheet import refuse_oversized
from solver.files.json_case import parse_case, parse_json
from solver.files.states.state_table import read_state_tables, with_tables
from solver.files.tables.table import tables_read
from solver.files.workbook.reader import read_workbook
from solver.language import tr
from solver.limits import MAX_FILE_BYTES

T = TypeVar("T")


def load(
    path: str | Path,
    states: str | Path | None,
    file_import: FileImport,
    further: tuple[str | Path, Callable[[Case, bytes, FileImport], Case]] | None = None,
) -> Case:
    """A `states` table replaces those of the machines that it names. `further` is a file, and how to add it."""
    case = _from_file(path, lambda data: read_case(data, file_import))
    if states is not None:
        case = _from_file(states, lambda data: _with_states(case, data, file_import))
    if further:
        file, add = further
        case = _from_file(file, lambda data: add(case, data, file_import))
    return _with_known_answers(case, file_import)


def _with_states(case: Case, data: bytes, file_import: FileImport) -> Case:
    line = with_tables(case.line, read_state_tables(data, case.line, file_import))
    return parse_case(dict(case) | {"line": line})


def _with_known_answers(case: Case, file_import: FileImport) -> Case:
    """Raises CaseError if an answer names a column that the files do not have."""
    known = sorted({key for table in tables_read(file_import) for key in table.answer_keys()} | set(file_import.asked))
    for key in file_import.answers:
        if key not in known and re.match(r"([^.]+\.){0,2}(column|unit)\.", key):
            raise CaseError(f"{quoted(key)} names no column of these files. {suggestion(key, known)}")
    return case


def read_case(data: bytes, file_import: FileImport) -> Case:
    refuse_oversized(len(data))
    if is_workbook(data):
        return read_workbook(data, file_import)
    text = decode(data, file_import)
    file_import.finish()
    if not text.lstrip().startswith(("{", "[", "/")):
        raise CaseError(tr("This is neither a JSON case nor a workbook. Give a .json or .xlsx case file."))
    return parse_case(parse_json(text))


def _from_file(path: str | Path, read: Callable[[bytes], T]) -> T:
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise CaseError(f"{path}: cannot be opened ({error.strerror}). Check the name and the permissions.") from None
    try:
        return read(data)
    except CaseError as error:
        raise CaseError(*(f"{Path(path).name}: {problem}" for problem in error.problems)) from None
