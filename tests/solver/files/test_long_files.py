"""A file over a limit is refused before its last rows are read."""

import pytest

from solver import CaseError
from solver.files import FileImport
from solver.files.formats import read_sheets
from solver.files.formats.sheet import Limits
from tests.solver.files.order_lists import merged
from tests.solver.files.samples import HEAD, tables
from tests.solver.files.spreadsheets import FORMATS, Page

UNREADABLE_END = '"a quote that swallows,,,,,,,,\nthe last row'


def test_a_long_order_list():
    with pytest.raises(CaseError, match="limit of 20,000 rows"):
        merged("Order,Quantity,Due\n" + "7,5,2026-05-06\n" * 20_000 + UNREADABLE_END)


def test_a_long_state_table():
    with pytest.raises(CaseError, match="limit of 5,000 settings a machine"):
        tables(f"{HEAD}\n" + "m1,1,60,50,5\nm2,1,60,50,5\n" * 6000 + UNREADABLE_END)
    with pytest.raises(CaseError, match="this line's limit of 27,500 rows"):
        tables(f"{HEAD}\n" + "".join(f"x{n},1,60,50,5\n" for n in range(29_000)) + UNREADABLE_END)


def test_a_row_without_end():
    with pytest.raises(CaseError, match="limit of 16,384 columns"):
        merged("Order,Quantity,Due\n" + "1," * 20_000)


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_keeps_the_limits_and_shows_its_rows_as_they_come(kind):
    data, seen = FORMATS[kind](Page([["m1", number] for number in range(600)])), []
    for limits, message in ((Limits(rows=599), "599 rows"), (Limits(cells=1000), "1,000 cells")):
        with pytest.raises(CaseError, match=message):
            read_sheets(data, FileImport(), limits)
    read_sheets(data, FileImport(), Limits(look=lambda sheet: seen.append([row[0] for row in sheet.rows.values()])))
    assert seen[1] == ["m1"] * 500
