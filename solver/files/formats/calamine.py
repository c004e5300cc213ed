"""Joins the values that calamine reads with what it does not: hidden rows, merged cells, units and errors."""

import io
from dataclasses import dataclass, field

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from solver.files.formats.sheet import Limits, Sheet, Unreadable


@dataclass
class Looks:
    """Of one sheet. A cell is (row from 1, column from 0)."""

    sheet: Sheet  # without cells as yet
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    unreadable: dict[tuple[int, int], Unreadable] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def __post_init__(self) -> None:
        # Roughly what the cells hold, for the limits to look at before calamine reads them all.
        self.sketch = Sheet(self.sheet.name, hidden_rows=self.sheet.hidden_rows, limits=self.sheet.limits)

    def reach(self, row: int, column: int) -> None:
        """Notes a filled cell. Calamine takes memory for every cell up to the last, so that is checked first."""
        self.height, self.width = max(self.height, row), max(self.width, column + 1)
        self.sheet.limits.check(self.height, self.height * self.width)


def with_values(data: bytes, all_looks: list[Looks], limits: Limits) -> list[Sheet]:
    limits.check(0, sum(looks.height * looks.width for looks in all_looks))
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        hidden = {about.name for about in book.sheets_metadata if about.visible != SheetVisibleEnum.Visible}
        for looks in all_looks:
            sheet = looks.sheet
            sheet.hidden = sheet.name in hidden
            for row, cells in enumerate(book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False), 1):
                for column, value in enumerate(cells):
                    sheet.put(row, column, value, looks.formats.get((row, column), ""))
            for (row, column), unreadable in looks.unreadable.items():
                sheet.put(row, column, unreadable)
            for corners in looks.merged:
                sheet.merge(*corners)
    return [looks.sheet for looks in all_looks]
