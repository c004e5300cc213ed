"""A line with two known orders, and short ways to merge a list with them."""

from dataclasses import replace
from datetime import date

import pytest

from solver.files import FileImport, KnownOrders, Unclear, merge_order_list
from tests.solver.orders.books import book_case, order, situation_of

PRODUCTS = [{"id": "A", "name": "Input shaft"}, {"id": "B"}, {"id": "0815"}]
_NOW = situation_of(
    book_case(order("1", 60, "04", "A"), order("002", 80, "09", "B", "05", weight=3), products=PRODUCTS, name="Line 7")
)
KNOWN = KnownOrders(_NOW.line, date(2026, 3, 2), _NOW.order, _NOW.queue, {"1": 0}, {})


def merged(content, answers=None, known=KNOWN, **changes):
    """`answers` may be a FileImport, and `changes` are to the known orders."""
    file_import = answers if isinstance(answers, FileImport) else FileImport(answers or {})
    data = content.encode() if isinstance(content, str) else content
    return merge_order_list(data, file_import, replace(known, **changes))


def added(content, answers=None, key="quantity", **changes):
    """One field of each new order, by id."""
    merge = merged(content, answers, **changes)
    new = {row.id for row in merge.rows if row.what == "added"}
    return {each.id: getattr(each, key) for each in merge.queue if each.id in new}


def asked(content, answers=None, **changes):
    with pytest.raises(Unclear) as unclear:
        merged(content, answers, **changes)
    assert not unclear.value.others
    return [question.key for question in unclear.value.questions]
