"""Tells a row that only sums up others, such as a total or an average, from a row of data."""

import re
from collections.abc import Mapping, Sequence
from statistics import fmean, median
from typing import Any

from solver.files.tables.columns import Column
from solver.files.tables.headings import Heading
from solver.files.tables.records import Record
from solver.files.tables.units import squeezed

_TOTALS = "total totals subtotal sum razem suma ogolem lacznie summe gesamt zwischensumme gesamtergebnis"
_OTHERS = "average avg mean median min max minimum maximum srednia srednio mittelwert mittel durchschnitt"
_IS_TOTAL = dict.fromkeys(_TOTALS.split(), True) | dict.fromkeys(_OTHERS.split(), False)
_MOST_UNLABELLED = 200  # rows that a total without a label is looked for under


class Summaries:
    """Finds rows of totals and averages, as it is given a table's rows in order."""

    def __init__(self, chosen: Mapping[Column, Heading], headings: Sequence[Heading], *, by_figures_only: bool) -> None:
        self._chosen, self._by_figures_only = chosen, by_figures_only
        self._figures = [column.key for column in chosen if column.numeric]
        self._leaders = [column.key for column in chosen if column.heads_rows]
        self._ids = [column for column in chosen if column.kind == "id" and not column.heads_rows]
        self._needed = [*self._ids[:1], *(column for column in chosen if column.required and not column.heads_rows)]
        unlabelled = {heading for column, heading in chosen.items() if column.kind == "text" or column.numeric}
        self.labelled = [heading for heading in headings if heading not in unlabelled]
        # The rows of data so far: all, since the last title or summary, and of the last machine.
        self._all: list[Record] = []
        self._group: list[Record] = []
        self._of_leader: list[Record] = []

    def add(self, record: Record) -> None:
        first = self._of_leader[0] if self._of_leader else {}
        if any(key in record and record[key] != first.get(key) for key in self._leaders):
            self._of_leader = []
        for rows in (self._all, self._group, self._of_leader):
            rows.append(record)

    def end_group(self) -> None:
        self._group = []

    def is_one(self, record: Record, labels: Mapping[Heading, Any]) -> bool:
        """`labels` are its cells under `labelled`."""
        if not any(map(has_summary_word, labels.values())):
            nameless = len(self._figures) > 1 and not any(column.key in record for column in self._ids)
            return nameless and any(len(rows) < _MOST_UNLABELLED and self._fits(record, rows) for rows in self._runs())
        if self._is_named_and_dated(labels):
            return False
        called_total = any(_IS_TOTAL.get(squeezed(str(labels[self._chosen[column]]))) for column in self._ids)
        if not self._by_figures_only and (called_total or any(column.key not in record for column in self._needed)):
            return True
        return any(self._fits(record, rows, fmean, median, min, max) for rows in self._runs())

    def _is_named_and_dated(self, labels: Mapping[Heading, Any]) -> bool:
        """A row with an id and a date of its own is data, even if its customer is called Max."""
        cells = [(column.kind, labels.get(heading)) for column, heading in self._chosen.items() if column.required]
        ids, dates = (
            [cell for kind, cell in cells if kind == wanted and cell is not None] for wanted in ("id", "date")
        )
        return bool(ids and dates) and not _IS_TOTAL.get(squeezed(str(ids[0])))

    def _runs(self) -> list[list[Record]]:
        return [rows for rows in (self._group, self._of_leader, self._all) if len(rows) > 1]

    def _fits(self, record: Record, rows: Sequence[Record], *other_ways: Any) -> bool:
        """Whether each of its figures is the sum of these rows', or each comes from them in one of the other ways."""
        figures = {key: [row[key] for row in rows if key in row] for key in self._figures if key in record}
        return bool(figures) and any(
            all(values and abs(way(values) - record[key]) <= 0.01 * abs(record[key]) for key, values in figures.items())
            for way in (sum, *other_ways)
        )


def has_summary_word(cell: Any) -> bool:
    """Such as Total, m1 average or Razem:."""
    words = re.findall(r"[^\s:]+", cell[:80]) if isinstance(cell, str) else []
    return 0 < len(words) <= 3 and any(squeezed(word) in _IS_TOTAL for word in (words[0], words[-1]))
