import math
from datetime import date, datetime

import pytest

from solver import parse_case, solve
from solver.analysis import comparison, failures, plan_cloud, safety
from solver.plans import running_plan
from solver.search import Budget, Space
from tests.builders import CASES, case, event, machine, read, timeline
from tests.solver.enumeration import admissible_plans
from tests.solver.random_cases import random_case


def running(*machines, **more):
    start = event("02", "plan", states={m["id"]: "1" for m in machines})
    situation = timeline(case(*machines, events=[start], **more)).situation
    return situation, running_plan(situation)


def test_headroom_is_the_last_whole_percent_that_breaks_no_rule():
    # m1 may reach 65 s (10 s above m2); m2 may reach the ring at 66 s.
    situation, plan = running(
        machine("m1", (60, 50, 5)), machine("m2", (55, 50, 5)), requirements={"cycle_s": [None, 66]}
    )
    first, second = safety.slowdown_headroom(situation, plan)
    assert (first.percent, second.percent) == (8, 20)
    assert "out of step" in first.then
    assert second.then == "cycle time 66.6 s is over 66 s"


def test_spare_hours():
    # 21 days of 8 h, and 8,000 minutes of work.
    situation, plan = running(machine("m1", (60, 50, 5)), calendar={"max_overtime_h": 1})
    assert safety.spare_hours(situation, plan) == pytest.approx((168 - 8000 / 60, 189 - 8000 / 60))


def test_the_simulation_agrees_with_a_case_worked_by_hand():
    # 16 h of work and a failure every 16 h: their number is Poisson with mean 1. With no hour to spare only a run
    # without failure is on time. Overtime adds 4 h, and k repairs of mean 4 h fit in that unless fewer than k events
    # of another Poisson with mean 1 occur.
    lathe = machine("m1", (60, 50, 5), mtbf_h=16, mttr_h=4)
    situation, plan = running(lathe, quantity=960, due="2025-06-03", calendar={"max_overtime_h": 2})
    poisson = [math.exp(-1) / math.factorial(k) for k in range(15)]
    risk = safety.breakdown_risk(situation, plan)
    assert risk.on_time == pytest.approx(math.exp(-1), abs=0.02)
    assert risk.on_time_at_cap == pytest.approx(sum(p * sum(poisson[k:]) for k, p in enumerate(poisson)), abs=0.02)
    assert risk == safety.breakdown_risk(situation, plan)
    _, low, high = risk.band[0]
    assert low < high == 480
    assert safety.breakdown_risk(*running(machine("m1", (60, 50, 5)))) is None


def spared(*events, **more):
    spare, cover = machine("s1", (60, 50, 5), fixed_per_h=78), {"machine": "m1", "by": "s1", "mode": "spare"}
    return case(
        machine("m1", (60, 50, 5)), machine("m2", (60, 50, 5)), spares=[spare], covers=[cover], events=events, **more
    )


def test_waiting_is_better_until_standing_costs_more_than_the_spare():
    # The spare's own 78 an hour for 133 h 20 min is 10,400. Standing costs 108 an hour, so cost
    # allows 96 h. The due date allows less, 34 h 40 min: four days and 2 h 40 min of Friday.
    situation = timeline(spared(event("02", "failure", machine="m1"))).situation
    assert failures.worth_waiting_until(situation, "m1", Budget()) == datetime(2025, 6, 6, 8, 30)
    # For 600 units the spare costs 780, which is 7 h 13 min of standing.
    situation = timeline(spared(event("02", "failure", machine="m1"), quantity=600)).situation
    assert failures.worth_waiting_until(situation, "m1", Budget()) == datetime(2025, 6, 2, 13)


def test_fallbacks_name_the_cover_or_that_there_is_none():
    covered, bare = failures.fallbacks(timeline(spared()).situation, Budget())
    assert covered.plan.total_cost - solve(parse_case(spared())).recommended.total_cost == pytest.approx(1)
    assert (bare.machine, bare.plan, bare.remedy) == ("m2", None, None)


def test_small_lines_are_counted_exactly():
    for seed in range(25):
        data = random_case(seed)
        counted = plan_cloud.cloud(Space(timeline(data).situation, Budget()), 10_000)
        assert (counted.count, len(counted.sample), counted.exact) == (*[len(admissible_plans(data))] * 2, True)


def test_larger_lines_are_counted_where_no_limit_bites_and_else_estimated(monkeypatch):
    data = read(CASES / "rings.json")
    spaces = [Space(timeline(d).situation, Budget()) for d in (data | {"requirements": {}}, data)]
    free, ringed = (plan_cloud.cloud(space, 50).count for space in spaces)
    monkeypatch.setattr(plan_cloud, "LISTED_UP_TO", 0)
    counted, estimated = (plan_cloud.cloud(space, 50) for space in spaces)
    assert (counted.count, counted.exact, estimated.exact) == (free, True, False)
    assert estimated.count == pytest.approx(ringed, rel=0.05)


def test_what_a_plan_needs_for_the_rest_of_the_order():
    needs = comparison.needs(*running(machine("m1", (60, 300, 6)), co2_kg_per_kwh=0.5))
    assert (needs.kwh, needs.co2_kg, needs.tools) == (pytest.approx(800), pytest.approx(400), {"m1": 27})
    assert needs.money == pytest.approx(8000 * (50 / 300 + 0.1 + 0.9))


def test_what_requirements_cost():
    situation, _ = running(machine("m1", (50, 20, 0), (70, 100, 0)), requirements={"cycle_s": [None, 75]})
    by_edge = dict(comparison.cost_of_edge(situation, "cycle_s", 1, (40, 100), Budget()))
    assert (by_edge[45], by_edge[65].total_cost, by_edge[70].total_cost) == (None, 3.25, pytest.approx(1.55))
    by_due = dict(comparison.cost_of_due_date(situation, Budget()))
    assert [by_due[date(2025, 6, day)].cycle_s for day in (26, 27)] == [50, 70]  # 411 a day needs 20 days
