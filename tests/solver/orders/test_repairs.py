"""Waiting orders while machines are out, and orders that have no plan. A machine makes 60 an hour."""

import pytest

from solver import CaseError, parse_case, sequence
from solver.orders import accepted_book, better_books, can_we_take, events_to_accept, events_to_start
from solver.search import Budget
from solver.timeline import Timeline
from tests.builders import machine
from tests.solver.orders.books import at, book_case, event, finishes, ids, order, situation_of

LATHE = machine("m1", (60, 50, 0))
SPARE = {"machine": "m1", "by": "s1", "mode": "spare"}


def out(name, until, when="02"):
    return event(when, "failure", machine=name, until=at(until))


def with_a_spare(*orders, setup_h=0, **more):
    covers = [SPARE | {"setup_h": setup_h}]
    return book_case(*orders, spares=[LATHE | {"id": "s1"}], covers=covers, events=[out("m1", "05T06:00")], **more)


def best(data):
    return sequence(parse_case(data), time_limit=None)


@pytest.mark.parametrize(("back", "finish"), [("02T10:00", "02T14:00"), ("02T12:00", "03T07:00"), ("09", "03T10:00")])
def test_a_parallel_machine_comes_back(back, finish):
    pair = machine("m1", (120, 50, 0), count=2)
    data = book_case(order("1", 120, "02"), order("2", 240, "02"), machines=[pair], events=[out("m1", back)])
    assert finishes(best(data)) == ["02T10:00", finish]


def test_a_machine_that_the_product_skips_blocks_nothing():
    products = [{"id": "A"}, {"id": "B", "states": {"m2": None}}]
    orders = order("1", 240, "02", "B"), order("2", 240, "06", "A"), order("3", 240, "02", "B")
    data = book_case(*orders, machines=[LATHE, LATHE | {"id": "m2"}], products=products, events=[out("m2", "05T06:00")])
    assert (ids(book := best(data)), finishes(book)) == (["1", "3", "2"], ["02T10:00", "02T14:00", "05T10:00"])


def test_a_cover_serves_the_waiting_orders_until_the_repair_and_is_set_up_once():
    orders = order("1", 180, "02"), order("2", 240, "02"), order("3", 240, "06", start="05")
    book = best(with_a_spare(*orders, setup_h=1))
    assert finishes(book) == ["02T10:00", "02T14:00", "05T10:00"]
    assert [bool(each.plan.structure) for each in book.orders] == [True, True, False]


def test_start_applies_the_cover_that_the_book_showed():
    story = Timeline(parse_case(with_a_spare(order("1", 240, "02"), order("2", 240, "02"))))
    book = best(with_a_spare(order("1", 240, "02"), order("2", 240, "02")))
    for happening in events_to_accept(story.situation, book):
        story.apply(happening.dated(story.situation.now))
    assert finishes(accepted_book(story.situation)) == finishes(book)
    story.advance(book.orders[0].finish_at)
    for happening in events_to_start(story.situation, "2"):
        story.apply(happening.dated(story.situation.now))
    story.advance(book.orders[1].finish_at)
    assert (story.situation.order.id, story.situation.finished_at) == ("2", book.orders[1].finish_at)


def without_a_plan_for_b():
    products = [{"id": "A"}, {"id": "B", "requirements": {"cycle_s": [None, 10]}}]
    return book_case(
        order("1", 240, "02", "A"), order("2", 60, "03", "B"), order("3", 240, "04", "A"), products=products
    )


def test_an_order_without_a_plan_leaves_the_others_their_forecast_and_stays_in_the_queue():
    situation = situation_of(without_a_plan_for_b())
    for book in (accepted_book(situation), [*better_books(situation, Budget())][-1]):
        assert (book.status, ids(book), finishes(book)) == ("infeasible", ["1", "3"], ["02T10:00", "02T14:00"])
        assert "Order 2 (product B) has no plan" in book.problems[0]
    assert [each.id for each in events_to_accept(situation, book)[0].queue] == ["3", "2"]
    rush = situation.order.model_copy(update={"id": "9", "due": situation.queue[1].due})
    assert not can_we_take(situation, rush, Budget()).harmless.new.late_h


def test_a_present_order_without_a_plan_keeps_its_place_in_the_forecast():
    data = book_case(order("1", 240, "02"), order("2", 240, "04"), events=[event("02", "failure", machine="m1")])
    book = accepted_book(situation_of(data))
    assert ([each.id for each in book.planned], finishes(book)[1], book.can_be_accepted) == (["2"], "02T14:00", False)


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"start": "2062-03-02", "due": "2062-03-03"}, "Order 2 starts Thu 2 Mar 2062 and is due Fri 3 Mar 2062"),
        ({"quantity": 10**8}, "Order 2 would take more than ten years for its 100,000,000 units"),
    ],
)
def test_an_order_beyond_ten_years_is_named(wrong, named):
    data = book_case(order("1", 240, "02"), order("2", 240, "04") | wrong, order("3", 240, "04"))
    with pytest.raises(CaseError, match=named):
        best(data)
    forecast = accepted_book(situation_of(data))
    assert (ids(forecast), named in forecast.problems[0]) == (["1", "3"], True)


def test_a_changeover_from_a_product_to_itself_is_remarked_on():
    listed = [{"from": "A", "to": "A", "hours": 1}]
    book = best(book_case(order("1", 240, "02", "A"), order("2", 240, "02", "A"), changeovers=listed))
    assert (finishes(book)[1], "A to A" in book.assumptions[0]) == ("02T14:00", True)
