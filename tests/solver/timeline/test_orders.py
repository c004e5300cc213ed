"""Products, the queue, and changing from one order to another."""

from datetime import datetime

import pytest

from solver import CaseError
from solver.plans import evaluate, running_plan
from tests.builders import case, event, machine, shift, timeline, window

A, B = {"m1": "1", "m2": "1"}, {"m1": "1"}
RUSH = {"id": "rush", "product": "B", "quantity": 100, "start": "2025-06-02", "due": "2025-06-04"}


def book(*events, rush=RUSH):
    """A takes 70 s on two machines, and B 36 s on one. Changing to B takes 2 h, and back 1 h."""
    b = {
        "id": "B",
        "states": {"m1": machine("", (36, 50, 5))["states"], "m2": None},
        "requirements": {"cycle_s": [None, 40]},
    }
    data = case(
        *(machine(name, (70, 50, 5)) for name in A),
        products=[{"id": "A"}, b],
        changeover_h=1,
        changeovers=[{"from": "A", "to": "B", "hours": 2}],
        calendar={"shifts": [shift("06:00", "14:00")], "max_overtime_h": 2},
        requirements={"cycle_s": [None, 80], "tool_cost": [None, 9]},
        events=[event("02", "plan", states=A), *events],
    )
    return data | {"order": data["order"] | {"id": "long", "product": "A"}, "queue": [rush]}


def interrupted(at, *events, **more):
    return book(event(at, "switch", id="rush"), event(at, "plan", states=B), *events, **more)


def test_a_product_brings_its_tables_and_rings_and_skips_machines():
    situation = timeline(interrupted("02T07:00", event("02T07:00", "failure", machine="m2"))).situation
    plan = running_plan(situation)
    assert (plan.cycle_s, plan.violations, plan.finish_at) == (36, (), datetime(2025, 6, 2, 10))
    assert (situation.requirements.cycle_s, situation.requirements.tool_cost) == ((None, 40), (None, 9))
    assert plan.order_cost == pytest.approx(100 * (1 + 0.05) + 3 * 108), "the changeover and both machines' hours"


def test_a_paused_order_resumes_with_its_count_its_unit_in_hand_and_its_ledger():
    back = event("02T10:00", "switch", id="long"), event("02T10:00", "plan", states=A)
    waiting = timeline(interrupted("02T07:00"), "02T08:00")
    assert (waiting.activity(), [order.id for order in waiting.situation.queue]) == ("changeover", ["long"])
    resumed = timeline(interrupted("02T07:00", *back), "02T11:00")
    assert (resumed.situation.produced, resumed.situation.queue, resumed.situation.requirements.cycle_s[1]) == (
        51,
        (),
        80,
    )
    later = timeline(interrupted("02T07:00", *back), "02T17:00")
    assert later.situation.produced == later.ledger.total.units == 4 * 3600 // 70


def test_a_new_queue_keeps_what_a_paused_order_has_made():
    again = {"id": "long", "product": "A", "quantity": 9000, "start": "2025-06-01", "due": "2025-06-30"}
    events = event("02T08:00", "queue", queue=[again]), event("02T10:00", "switch", id="long")
    assert timeline(interrupted("02T07:00", *events)).situation.remaining == 9000 - 51


def test_other_tables_need_a_new_plan():
    story = timeline(book(event("02T07:00", "switch", id="rush")), "03T07:00")
    assert (story.situation.run, story.situation.produced, story.activity()) == (None, 0, "standing")


def test_a_changeover_is_done_while_waiting_for_the_start():
    data = interrupted("02T07:00", rush=RUSH | {"start": "2025-06-02T10:00"})
    assert timeline(data, "03T06:00").situation.finished_at == datetime(2025, 6, 2, 11)


def test_the_books_overtime_is_worked_by_changeovers_and_units():
    accepted = event("02T12:00", "queue", queue=[RUSH], overtime={"2025-06-02": 1.5})
    data = interrupted("02T13:00", accepted)
    plan = running_plan(timeline(data).situation)
    assert (plan.finish_at, plan.overtime_h) == (datetime(2025, 6, 3, 6, 30), 0.5)
    assert timeline(data, "04T06:00").situation.finished_at == plan.finish_at


def test_the_present_order_works_to_the_time_that_the_book_needs_it():
    situation = timeline(book(event("02", "queue", queue=[RUSH], need_by="2025-06-16"))).situation
    assert "after the order book needs it" in running_plan(situation).violations[0]
    assert running_plan(situation.with_order(due=situation.order.due)).violations == ()


def test_a_moved_ring_and_a_measured_table_stay_with_their_product():
    ring = event("02T08:00", "requirements", requirements={"cycle_s": [None, 50]})
    table = event("02T08:00", "states", machine="m1", states=machine("", (45, 50, 5))["states"])
    there_and_back = [event("02T08:30", "switch", id="long"), event("02T09:00", "switch", id="rush")]
    seen = []
    for switches in (there_and_back[:1], there_and_back):
        situation = timeline(interrupted("02T07:00", ring, table, *switches)).situation
        seen.append((situation.requirements.cycle_s[1], situation.table("m1")[0].cycle_s))
    assert seen == [(80, 70), (50, 45)]
    assert evaluate(situation, (), B).cycle_s == 45


def test_a_line_keeps_the_products_that_its_orders_need():
    data = book()
    data["events"].append(event("03", "line", line=data["line"] | {"products": [{"id": "A"}], "changeovers": []}))
    with pytest.raises(CaseError, match="no product 'B'"):
        timeline(data)


def test_an_old_line_carries_no_more_than_a_new_one():
    stops = [window(f"{day:02}", "stop", f"{day:02}T08:00", f"{day:02}T09:00") for day in range(2, 28)]
    order = {"product": "A", "quantity": 10, "start": "2025-06-27", "due": "2025-06-30"}
    story = timeline(book(*stops, event("27", "next_order", order=order)))
    assert (len(story.situation.workdays.adjustments), story.ledger.spells) == (8, ())


def test_reserve_days_are_not_kept_twice():
    # 8,000 units of 70 s take 156 h: 20 working days, or 16 with overtime. The order has 21.
    reserve = event("02", "requirements", requirements={"reserve_days": 7})
    accepted = event("02", "queue", queue=[RUSH], need_by="2025-06-27")
    broken = [running_plan(timeline(book(*events)).situation).violations for events in ([reserve], [reserve, accepted])]
    assert broken == [("the order would run into its reserve days",), ()]
