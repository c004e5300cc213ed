"""Finds the columns that hold the unit of each row's figure."""

from collections.abc import Collection, Mapping
from typing import Any

from solver.files.tables.columns import Column
from solver.files.tables.headings import Heading, is_word
from solver.files.tables.units import is_unit, squeezed

_UNIT_WORDS = {"unit", "units", "uom", "einheit", "me", "jednostka", "jm"}
_COMMON_WORDS = {"time", "czas", "zeit", "tool"}


def unit_columns(
    chosen: Mapping[Column, Heading], free: Mapping[Heading, set[Any]], bare: Collection[Column]
) -> dict[Column, int]:
    """For each column of figures that has one, the index of its column of units.

    `free` are the values of the columns that are not read, and `bare` the figures whose headings name no unit.
    """
    figures = {heading.index: column for column, heading in chosen.items() if column.numeric}
    unread_figures = {heading.index for heading, cells in free.items() if not all(map(is_word, cells))}
    found: dict[Column, int] = {}
    for heading, units in free.items():
        if not units or not all(isinstance(unit, str) and is_unit(unit) for unit in units):
            continue
        fitting = [column for column in figures.values() if all(map(column.measured_in.find, units))]
        named = [column for column in fitting if _shares_a_word(heading, chosen[column])]
        only_says_unit = not _words(heading) - _UNIT_WORDS
        owners = named or [column for column in fitting if column in bare and only_says_unit]
        neighbour = figures.get(heading.index - 1)
        if len(owners) == 1 and neighbour not in fitting and heading.index - 1 not in unread_figures:
            found.setdefault(owners[0], heading.index)
        elif neighbour:
            found[neighbour] = heading.index
    return found


def _words(heading: Heading) -> set[str]:
    return {squeezed(word) for word in heading.text.split()}


def _shares_a_word(heading: Heading, other: Heading) -> bool:
    return any(len(word) > 3 and word in squeezed(heading.text) for word in _words(other) - _COMMON_WORDS)
