"""A row of a table as values that remember their cells."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from solver.domain import explain, findings
from solver.files.formats.sheet import sheet_place
from solver.files.tables.columns import Column
from solver.files.tables.headings import Heading
from solver.files.tables.mapping import Context
from solver.language import tr

M = TypeVar("M", bound=BaseModel)


class Record(dict[str, Any]):
    """One row's values by key. `failed` are the keys already reported, so that nothing is reported twice."""

    def __init__(
        self, context: Context, row: int | None = None, chosen: Mapping[Column, Heading] | None = None
    ) -> None:
        super().__init__()
        self.context, self.row, self._chosen = context, row, chosen or {}
        self.places: dict[str, str] = {}  # of values that stand elsewhere
        self.units: dict[str, str] = {}  # in which its figures were given
        self.scale: float | None = None  # the pieces in the unit that its row names, where its reader has settled that
        self.failed: set[str] = set()
        self.problems: list[str] = []
        self._reported: list[str] = []  # the same, as the reading has them
        self.doubts: dict[str, str] = {}
        self.left_out = ""  # why, if it is
        self.unremarked = False  # whether it is left out without the table's remark on that
        self.title = ""  # the text of a row that holds nothing else

    def label(self, key: str) -> str:
        return next((column.shown_title for column in self._chosen if column.key == key), "")

    def place(self, key: str = "") -> str:
        sheet = self.context.sheet
        if key in self.places or self.row is None:
            return self.places.get(key, sheet_place(sheet.name))
        for column, heading in self._chosen.items():
            if column.key == key:
                return f"{sheet.place(self.row, heading.index)} ({column.shown_title})"
        return sheet.place(self.row) + (key and f" ({key.replace('_', ' ')})")

    def refuse(self, key: str, text: str) -> None:
        self.failed.add(key)
        self.problems.append(f"{label}: {text}" if (label := self.label(key)) else text)
        self._reported.append(self.context.file_import.problem(self.place(key), text))

    def doubt(self, key: str, text: str) -> None:
        self.doubts[key] = text

    def leave_out(self, why: str) -> None:
        """Marks the row as left out, and withdraws its problems."""
        for problem in self._reported:
            self.context.file_import.problems.remove(problem)
        self.left_out, self.problems, self._reported = why, [], []

    def checked(self, model: type[M], data: Mapping[str, Any] | None = None) -> M | None:
        """Its values, or `data`, as that model. Otherwise None, with each fault reported by its cell."""
        try:
            return model.model_validate(self if data is None else data)
        except ValidationError as error:
            for finding in findings(error):
                if (key := str(finding["loc"][0]) if finding["loc"] else "") not in self.failed:
                    self.refuse(key, tr("is empty. Fill it in.") if finding["type"] == "missing" else explain(finding))
        return None
