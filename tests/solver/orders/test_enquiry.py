"""The line makes 60 units an hour from 06:00 to 14:00, and it is Monday morning."""

from solver.domain import Order
from solver.orders import can_we_take
from solver.search import Budget
from tests.solver.orders.books import at, book_case, finishes, ids, order, situation_of


def reply(data, new):
    return can_we_take(situation_of(data), Order(**new), Budget())


def test_an_order_that_fits_behind_the_present_one_does_not_interrupt_it():
    said = reply(book_case(order("1", 120, "09"), order("2", 480, "09")), order("new", 60, "02"))
    assert (ids(said.harmless.book), said.harmless.interrupts, said.pressing) == (["1", "new", "2"], False, None)
    assert (said.earliest.isoformat(), said.harmless.extra_cost) == (at("02T07:00:00"), 60 + 54)


def test_a_rush_order_interrupts_an_order_that_has_time():
    said = reply(book_case(order(None, 960, "09", "A", name="1"), changeover_h=1), order("new", 120, "02", "B"))
    assert (ids(said.harmless.book), said.harmless.interrupts) == (["new", "1"], True)
    assert (finishes(said.harmless.book), said.harmless.made_later) == (["02T09:00", "04T10:00"], [])


def test_overtime_makes_room():
    said = reply(book_case(order("1", 480, "02"), overtime=2), order("new", 90, "02"))
    assert (said.harmless.book.late_h, said.harmless.book.overtime_h) == (0, 1.5)


def test_a_full_book_gives_the_earliest_harmless_finish_and_what_must_give():
    orders = order("1", 240, "02T10:00"), order("2", 480, "03", weight=5), order("3", 240, "03")
    said = reply(book_case(*orders), order("new", 240, "02"))
    assert (said.earliest.isoformat(), said.harmless.made_later) == (at("04T10:00:00"), [])
    assert (said.pressing.new.late_h, [each.id for each in said.pressing.made_later]) == (0, ["3"])


def test_an_order_that_is_late_already_does_not_get_later():
    said = reply(book_case(order("1", 600, "02")), order("new", 60, "02"))
    assert said.earliest.isoformat() == at("03T09:00:00")
    assert [each.id for each in said.pressing.made_later] == ["1"]


def test_a_date_that_nothing_can_keep_gets_the_soonest_finish_of_all():
    said = reply(book_case(order("1", 60, "09")), order("new", 600, "02"))
    assert (said.pressing.new.late_h, said.pressing.new.finish_at.isoformat()) == (2, at("03T08:00:00"))


def test_a_product_without_a_plan_is_said_to_have_none():
    data = book_case(order("1", 60, "09"), products=[{"id": "A", "requirements": {"cycle_s": [None, 10]}}])
    assert "Order new (product A) has no plan" in reply(data, order("new", 60, "09", "A")).problems[0]


def test_an_order_that_was_taken_meanwhile_is_not_added_twice():
    data = book_case(order("1", 60, "09"), order("2", 60, "09"))
    assert reply(data, order("2", 60, "09")).problems == ("Order 2 is in the book already.",)
