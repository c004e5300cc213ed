import json

import pytest
import typer

from solver.commands import sequence
from tests.solver.orders.books import book_case, order
from tests.solver.orders.test_against_enumeration import CASES


def run(capsys, path, **options):
    with pytest.raises(typer.Exit) as ended:
        sequence(path, **options)
    return ended.value.exit_code, capsys.readouterr().out


def test_a_late_book_is_printed_and_ends_with_0(capsys):
    status, text = run(capsys, CASES / "plant-book-late.json")
    assert status == 0
    assert "by 11.2 h with their weights. Cost 59,977" in text and text.endswith("No book is better.\n")
    book = json.loads(run(capsys, CASES / "plant-book-late.json", as_json=True)[1])
    assert (book["overtime"]["2026-03-02"], book["orders"][0]["start_at"]) == (2, "2026-03-02T06:00:00+01:00")


def test_an_order_without_a_plan_ends_with_1(capsys, tmp_path):
    (path := tmp_path / "case.json").write_text(
        json.dumps(book_case(order("1", 5, "09"), requirements={"cycle_s": [1, 2]}))
    )
    assert run(capsys, path) == (1, "There is no book.\nOrder 1 has no plan within its rings and rules.\n")
