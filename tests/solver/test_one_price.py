"""The evaluator, the ledger and the order book agree on what an order costs and when it ends."""

import ast
from datetime import datetime, timedelta

import pytest

from solver import parse_case, sequence, solve
from solver.domain.events import PlanApplied
from solver.plans import running_plan
from solver.timeline import Timeline, outcomes
from tests.builders import CASES, ROOT, case, event, machine, read, shift, timeline
from tests.solver.random_cases import random_case

RATES = {"tool_price", "labour_per_h", "overtime_per_h", "fixed_per_h", "energy_per_kwh", "reset_cost"}
SHIFTS = {"shifts": [shift("06:00", "14:00")], "max_overtime_h": 2}
PLAN = event("02", "plan", states={"m1": "1"})


def ten_hours(*events, calendar=SHIFTS):
    """600 units of a minute each, due on the first day: 8 regular hours at 54, and 2 of overtime at 90."""
    return case(machine("m1", (60, 50, 6)), quantity=600, due="2025-06-02", calendar=calendar, events=events)


@pytest.mark.parametrize("calendar", [SHIFTS, {"max_overtime_h": 2}])
def test_a_finished_order_has_paid_its_overtime_as_overtime(calendar):
    planned, actual = outcomes(timeline(ten_hours(PLAN, calendar=calendar), "03T06:00"))
    assert actual.cost == planned.cost == pytest.approx(600 * 1.1 + 8 * 54 + 2 * 90)


def test_a_labour_price_moves_overtime_too():
    dearer = ten_hours(event("02", "price", of="labour", percent=50), PLAN)
    expected = pytest.approx(600 * 1.1 + 8 * (54 + 18) + 2 * (108 + 18))
    assert solve(parse_case(dearer)).current.order_cost == expected
    assert sequence(parse_case(dearer)).cost == expected
    assert timeline(dearer, "03T06:00").ledger.total.cost == expected


def test_standing_still_and_resets_are_part_of_an_orders_cost():
    events = [PLAN, event("02T07:00", "failure", machine="m1"), event("02T09:00", "repair", machine="m1")]
    events.append(event("02T09:00", "plan", states={"m1": "2"}))
    data = case(machine("m1", (60, 50, 6), (30, 50, 12), reset_cost=25), quantity=180, calendar=SHIFTS, events=events)
    story = timeline(data, "03T06:00")
    assert story.situation.finished_at == datetime(2025, 6, 2, 10)
    assert story.ledger.total.cost == pytest.approx(180 * 1.1 + 4 * 54 + 25)


@pytest.mark.parametrize("plant", [False, True])
def test_a_plan_left_alone_costs_what_it_said(plant):
    checked = 0
    for seed in range(80):
        story = Timeline(opened := parse_case(random_case(seed, plant=plant)))
        plan, spent, now = solve(opened).recommended, story.ledger.total.cost, story.situation.now
        if plan is None or any(story.situation.condition(name).until for name in story.situation.failed):
            continue  # a plan that counts on a repair is not left alone
        story.apply(PlanApplied(type="plan", at=now, structure=plan.structure, states=plan.states))
        begun = float(story.situation.part_made) * (plan.tool_cost + plan.energy_cost)  # the ledger counts whole units
        assert running_plan(story.situation).finish_at == plan.finish_at
        story.advance(plan.finish_at + timedelta(1))
        assert story.ledger.total.cost - spent == pytest.approx(plan.order_cost, abs=1e-6 + begun * plant), seed
        checked += 1
    assert checked >= 10


def test_only_the_module_of_prices_reads_a_machines_rates():
    readers = {
        file.name
        for package in ("plans", "timeline", "search", "analysis", "orders")
        for file in (ROOT / "solver" / package).glob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute) and node.attr in RATES
        if not ast.unparse(node.value).endswith("prices")
    }
    assert readers == {"prices.py"}


def test_the_book_counts_a_wait_before_the_orders_start_once():
    book = sequence(parse_case(read(CASES / "faults" / "wait-counted-twice.json")))
    assert book.cost == pytest.approx(528)
    assert [each.finish_at for each in book.orders] == [datetime(2026, 3, 3, 10), datetime(2026, 3, 3, 14)]
