"""Unless a test says otherwise, the line makes 60 units an hour from 06:00 to 14:00, and the book starts on Monday."""

import threading
from datetime import date

import pytest

from solver import CaseError, parse_case
from solver.orders import accepted_book, better_books, sequence
from solver.search import Budget
from tests.builders import machine
from tests.generated_books import generated_book
from tests.solver.orders.books import assert_replays, at, book_case, event, finishes, ids, order, situation_of

TWO_PACES = [machine("m1", (60, 50, 0), (30, 10, 0))]  # a unit costs 1.90 or 5.45, with its time


def best(data):
    case = parse_case(data)
    book = sequence(case, time_limit=None)
    assert book.status == "optimal"
    assert_replays(case, book)
    return book


def test_like_products_follow_each_other():
    book = best(
        book_case(order("1", 60, "09", "A"), order("2", 60, "09", "B"), order("3", 60, "09", "A"), changeover_h=2)
    )
    assert (ids(book), finishes(book)) == (["1", "3", "2"], ["02T07:00", "02T08:00", "02T11:00"])
    assert book.cost == pytest.approx(180 + 5 * 54)


def test_the_heavier_order_goes_first_when_one_must_be_late():
    book = best(book_case(order("1", 60, "02"), order("2", 420, "02"), order("3", 420, "02", weight=3)))
    assert ids(book) == ["1", "3", "2"]
    assert (book.late_h, book.orders[2].days_late) == (7, 1)


def test_the_present_order_hurries_for_the_next():
    # 12 hours of work at the cheap pace. Only the present order is short enough to gain just the 4 that are missing.
    book = best(book_case(order("1", 480, "09"), order("2", 240, "02", "A"), machines=TWO_PACES))
    assert [each.plan.cycle_s for each in book.orders] == [30, 60]
    assert (book.late_h, book.booking["need_by"]) == (0, at("02T10:00:00"))


def test_overtime_goes_on_the_earliest_dates_that_serve():
    # The second order may not start before Wednesday, and needs 19 hours by Thursday.
    book = best(book_case(order("1", 60, "09"), order("2", 19 * 60, "05", start="04"), overtime=2))
    assert book.overtime == {date(2026, 3, 4): 2, date(2026, 3, 5): 1}
    assert book.cost == pytest.approx(1200 + 17 * 54 + 3 * 90)


def test_a_changeover_is_done_while_waiting_for_a_start_which_is_free():
    book = best(book_case(order("1", 60, "09", "A"), order("2", 60, "09", "B", start="04"), changeover_h=3))
    second = book.orders[1]
    assert (second.changeover_to.isoformat(), second.start_at.isoformat()) == (at("02T10:00:00"), at("04T06:00:00"))
    assert book.cost == pytest.approx(120 + 5 * 54)


def test_a_start_within_overtime_books_it_from_the_end_of_the_shift_and_pays_for_what_is_worked():
    book = best(book_case(order("1", 60, "09"), order("2", 60, "02", start="02T15:00"), overtime=2))
    assert (book.overtime, book.overtime_h, finishes(book)[1]) == ({date(2026, 3, 2): 2}, 1, "02T16:00")


def test_overtime_that_is_under_way_is_booked_from_its_start():
    events = [event("02T14:30", "count", produced=0)]
    book = sequence(parse_case(book_case(order("1", 60, "02"), overtime=2, events=events)))
    assert (book.overtime, book.booking["overtime"]) == ({date(2026, 3, 2): 1}, {at("02"): 1.5})


def test_overtime_after_the_due_time_is_offered_and_not_booked():
    # 20 hours, due on Monday: with Monday's overtime it ends on Wednesday at 08:00, and with Tuesday's at 16:00.
    book = best(book_case(order("1", 20 * 60, "02"), overtime=2))
    offer = book.more_overtime
    assert (book.late_h, book.overtime_h, finishes(book)) == (10, 2, ["04T08:00"])
    assert (offer.overtime_h, offer.cost, offer.days_gained) == pytest.approx((2, 2 * 36, 16 / 24))
    assert (offer.book.late_h, finishes(offer.book)) == (10, ["03T16:00"])


def test_an_order_that_is_overdue_counts_its_hours_from_then():
    book = best(book_case(order("1", 60, "02"), events=[event("04T07:00", "count", produced=0)]))
    assert (book.late_h, book.orders[0].days_late) == (10, 2)


def test_overtime_is_not_booked_because_it_is_cheaper():
    book = best(book_case(order("1", 600, "09"), machines=[machine("m1", (60, 50, 0), overtime_per_h=0)], overtime=2))
    assert book.overtime_h == 0


def test_a_product_keeps_its_own_rings_and_others_the_cases():
    products = [{"id": "A", "requirements": {"cycle_s": [None, 40]}}, {"id": "B"}]
    orders = order("1", 60, "09", "A"), order("2", 60, "09", "B")
    book = best(book_case(*orders, machines=TWO_PACES, products=products, requirements={"cycle_s": [50, None]}))
    assert [each.plan.cycle_s for each in book.orders] == [30, 60]


def test_an_order_without_a_plan_is_named():
    products = [{"id": "A", "requirements": {"cycle_s": [None, 10]}}]
    book = sequence(parse_case(book_case(order("1", 60, "09"), order("2", 60, "09", "A"), products=products)))
    assert (book.status, book.orders) == ("infeasible", ())
    assert book.problems == (
        "Order 2 (product A) has no plan within its rings and the allowed difference in cycle time.",
    )


def test_a_pin_concerns_the_present_order_alone_and_a_slowdown_all():
    events = [event("02", "slowdown", machine="m1", percent=10)]
    data = book_case(order("1", 60, "09"), order("2", 60, "09"), machines=TWO_PACES, events=events)
    book = best(data | {"requirements": {"pinned": {"m1": "2"}}})
    assert [each.plan.cycle_s for each in book.orders] == [33, 66]


def test_reserve_days_hurry_the_present_order_alone():
    orders = order("1", 600, "03"), order("2", 600, "04")
    book = best(book_case(*orders, machines=TWO_PACES, requirements={"reserve_days": 1}))
    assert [each.plan.cycle_s for each in book.orders] == [30, 60]


def test_a_paused_order_and_a_changeover_under_way_count_what_is_left():
    events = [
        event("02", "plan", states={"m1": "1"}),
        event("02T08:00", "switch", id="2"),
        event("02T09:00", "count", produced=0),
    ]
    book = sequence(
        parse_case(book_case(order("1", 180, "09", "A"), order("2", 60, "09", "B"), changeover_h=2, events=events))
    )
    assert [(each.id, each.units, each.changeover_h) for each in book.orders] == [("2", 60, 1), ("1", 60, 2)]
    assert finishes(book) == ["02T11:00", "02T14:00"]


def test_a_complete_order_stays_first_and_takes_no_time():
    events = [event("03T07:00", "count", produced=60)]
    book = best(book_case(order("1", 60, "02", "A"), order("2", 60, "09", "B"), changeover_h=1, events=events))
    assert (book.orders[0].plan, book.late_h, finishes(book)) == (None, 0, ["03T07:00", "03T09:00"])


def with_failure(quantity, due, mode, *, until=None, ran=False, overtime=0, **cover):
    """m2 fails at once. m1 can do both operations, in 120 s as a merged station."""
    events = [event("02", "plan", states={"m1": "1", "m2": "1"})] * ran
    events.append(event("02", "failure", machine="m2", until=until and at(until)))
    machines = [machine("m1", (60, 50, 0)), machine("m2", (60, 50, 0))]
    covers = [{"machine": "m2", "by": "m1", "mode": mode, **cover}] if mode else []
    orders = order("1", quantity, due), order("2", 60, "20")
    return book_case(*orders, machines=machines, covers=covers, events=events, overtime=overtime)


def test_the_present_order_is_covered_and_the_next_waits_for_the_repair():
    book = best(with_failure(60, "02", "merged", until="04", setup_h=1))
    assert [each.plan.structure and each.plan.structure[0].mode for each in book.orders] == ["merged", ()]
    assert (finishes(book), book.assumptions) == (["02T09:00", "04T07:00"], ())


def test_it_waits_for_the_repair_where_that_is_in_time_and_cheaper():
    book = best(with_failure(60, "09", "merged", until="04"))
    assert (book.orders[0].plan.structure[0].mode, finishes(book)) == ("wait", ["04T07:00", "04T08:00"])


def test_a_bridge_hands_back_to_the_nominal_plan_and_gets_overtime_where_it_must():
    # By Tuesday night: 240 from the cover on Monday, 60 in its overtime, and 600 from the repaired line.
    book = best(with_failure(900, "03", "merged", until="03", ran=True, overtime=2))
    assert (book.late_h, book.overtime_h, finishes(book)[0]) == (0, 4, "03T16:00")
    assert book.cost == pytest.approx(960 * 2 + 17 * 108 + 4 * 180)


def test_a_second_shift_loses_a_day_and_works_no_overtime():
    book = best(with_failure(540, "03", "second_shift", overtime=2))
    assert (book.late_h, book.overtime_h, finishes(book)[0]) == (1, 0, "04T07:00")
    assert book.assumptions == (
        "No repair time is known for m2. The book assumes a repair before the next order starts.",
    )


def test_with_no_cover_and_no_repair_time_there_is_no_book():
    [problem] = sequence(parse_case(with_failure(60, "09", None))).problems
    assert "while m2 is out. Give a repair time" in problem


def test_the_accepted_book_keeps_its_sequence_plans_and_overtime_as_the_machines_change():
    queue = [order("2", 240, "02"), order("3", 60, "02T07:00")]
    accepted = event("02", "queue", queue=queue, overtime={at("02"): 1}, plans={"2": {"m1": "2"}, "3": {"m1": "1"}})
    events = [accepted, event("02", "plan", states={"m1": "1"}), event("02", "slowdown", machine="m1", percent=50)]
    book = accepted_book(situation_of(book_case(order("1", 240, "09"), machines=TWO_PACES, overtime=2, events=events)))
    assert finishes(book) == ["02T12:00", "02T15:00", "03T07:30"]
    assert [each.line_free_by and f"{each.line_free_by:%H:%M}" for each in book.orders] == [None, "12:00", None]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"calendar": {}}, "an order book needs shifts"),
        ({"order": order("1", 10**12, "09")}, "more than ten years. Check their quantities"),
    ],
)
def test_what_can_have_no_book_is_refused(change, said):
    with pytest.raises(CaseError, match=said):
        sequence(parse_case(book_case(order("1", 60, "09")) | change))


def test_with_no_time_there_is_still_a_book_that_says_it_is_unproven():
    case = parse_case(generated_book(30))
    book = sequence(case, time_limit=0)
    assert (book.status, sorted(ids(book))) == ("time_limit", sorted(each.id for each in (case.order, *case.queue)))
    assert_replays(case, book)


@pytest.mark.slow
def test_a_large_book_only_ever_improves_and_can_be_stopped():
    data, budget, books = generated_book(40), Budget(600), []
    for book in better_books(situation_of(data), budget):
        books.append(book)
        if len(books) == 3:
            threading.Timer(0.5, budget.cancel).start()
    scores = [(round(book.late_h, 6), book.cost) for book in books]
    assert scores == sorted(scores, reverse=True) and scores[-1] < scores[0]
    assert books[-1].status == "time_limit"
    assert_replays(parse_case(data), books[-1])


def test_until_a_cover_is_chosen_the_accepted_book_waits_for_the_repair():
    book = accepted_book(situation_of(with_failure(60, "02", "merged", until="04", ran=True)))
    assert (book.orders[0].plan.structure[0].mode, finishes(book)) == ("wait", ["04T07:00", "04T08:00"])
