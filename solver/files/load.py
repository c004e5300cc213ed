"""Opens a case file."""

from pathlib import Path

from solver.domain.case import Case
from solver.files.json_case import parse_case, parse_json


def load_case(path: str | Path) -> Case:
    return parse_case(parse_json(Path(path).read_text(encoding="utf-8-sig")))
