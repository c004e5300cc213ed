"""Refuses a state table that is too long while it is being read, before it takes much time or memory."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from solver.domain import Line
from solver.errors import CaseError
from solver.files.formats.sheet import Limits, Sheet, cell_at
from solver.files.states.columns import CYCLE, MACHINE, POWER, PRODUCT, SETTINGS, STATE_COLUMNS, TOOL_LIFE
from solver.files.tables.columns import Fit
from solver.files.tables.headings import find_header
from solver.language import plural
from solver.limits import MAX_MACHINES, MAX_STATES

_SPARE_ROWS = 500  # for each machine's headings and totals, which are no states
_MOST_UNKNOWN = MAX_MACHINES * MAX_STATES  # rows that cannot be counted by machine
_LEAST_TABLES = 5  # so that a short line can take its states from a list of other machines too


@dataclass
class _Tally:
    """Of one sheet, as far as it has been read."""

    is_states: bool
    owners: list[int]  # the columns that name the machine or product, whose value holds for the rows below
    unknown: list[int]  # the columns that a person may yet call either
    seen: int = 0
    owner: dict[int, Any] = field(default_factory=dict)  # by column; under -1, the last title
    rows: Counter[tuple[Any, ...]] = field(default_factory=Counter)


def limits_for(line: Line) -> Limits:
    """For reading one file of states for this line."""
    tables = max(_LEAST_TABLES, len(line.by_id) * (len(line.products) + 1))
    most_rows, tallies = tables * (MAX_STATES + _SPARE_ROWS), dict[Sheet, _Tally]()

    def look(sheet: Sheet) -> None:
        if len(sheet.rows) <= MAX_STATES or sheet.hidden:
            return
        tally = tallies[sheet] = tallies.get(sheet) or _start(sheet)
        if tally.is_states:
            _count(sheet, tally)
        if (tally.is_states or not sheet.name) and len(sheet.rows) > most_rows:
            raise CaseError(
                plural(
                    most_rows,
                    "The table is over this line's limit of {count} row. Give only its own settings.",
                    "The table is over this line's limit of {count} rows. Give only its own settings.",
                )
            )
        if not tally.is_states and not sheet.name and len(sheet.rows) > _MOST_UNKNOWN:
            raise CaseError(
                plural(
                    _MOST_UNKNOWN,
                    "The table is over the limit of {count} row under unknown headings. "
                    "Give fewer, or head the columns {headings} and {last}.",
                    "The table is over the limit of {count} rows under unknown headings. "
                    "Give fewer, or head the columns {headings} and {last}.",
                    headings="Machine, Cycle time, Tool life",
                    last="Power",
                )
            )

    return Limits(look=look)


def too_many_states(place: str) -> CaseError:
    return CaseError(
        plural(
            MAX_STATES,
            "{place}: this is over the limit of {count} setting a machine. Give fewer.",
            "{place}: this is over the limit of {count} settings a machine. Give fewer.",
            place=place,
        )
    )


def _start(sheet: Sheet) -> _Tally:
    columns = [MACHINE, *STATE_COLUMNS, PRODUCT, *SETTINGS]
    meanings = {heading.index: heading.meaning(columns) for heading in find_header(sheet, columns).headings}
    named = {index: found[0] for index, found in meanings.items() if found and found[1].fit > Fit.PART}
    return _Tally(
        is_states={CYCLE, TOOL_LIFE, POWER} <= set(named.values()),
        owners=[index for index, column in named.items() if column.heads_rows],
        unknown=[index for index in meanings if index not in named][:20],
    )


def _count(sheet: Sheet, tally: _Tally) -> None:
    new = list(islice(reversed(sheet.rows.items()), len(sheet.rows) - tally.seen))
    tally.seen = len(sheet.rows)
    for number, cells in reversed(new):
        tally.owner |= {index: cell for index in tally.owners if (cell := cell_at(cells, index)) is not None}
        if len(cells) - cells.count(None) < 3:
            tally.owner[-1] = tuple(cells)
        elif number not in sheet.hidden_rows:
            whose = (*tally.owner.values(), *(cell_at(cells, index) for index in tally.unknown))
            tally.rows[whose] += 1
            if tally.rows[whose] > MAX_STATES + _SPARE_ROWS:
                raise too_many_states(sheet.place(number))
