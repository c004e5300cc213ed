"""Small cases whose comments derive the answer. An hour of one machine costs 54, or 90 in overtime."""

import math
from datetime import datetime

import numpy as np
import pytest

from solver import parse_case, solve
from solver.domain import Assignment
from solver.plans import FailureRates, candidates, evaluate, obstacle, running_plan
from solver.timeline import Timeline, daily_output, progress
from tests.builders import CASES, case, event, machine, read, shift, timeline

ONES = {"m1": "1", "m2": "1"}
SPARE = Assignment(machine="m2", by="s", mode="spare")


def advice(name, **calendar):
    data = read(CASES / "advice" / f"{name}.json")
    return data | {"calendar": calendar or data["calendar"]}


def bridged(until, *, setup_h=0, spare_s=120, quantity=2400, due="2025-06-30", more=()):
    """m2 fails as the order starts. A unit's tools cost 2, and it takes no energy."""
    events = [event("02", "plan", states=ONES), event("02", "failure", machine="m2", until=f"2025-06-{until}"), *more]
    return case(
        *(machine(name, (60, 50, 0), reset_cost=100) for name in ONES),
        spares=[machine("s", (spare_s, 50, 0))],
        covers=[SPARE.model_dump() | {"setup_h": setup_h}],
        calendar={"shifts": [shift("06:00", "14:00")], "max_overtime_h": 2},
        **{"sync_margin_s": None, "events": events, "quantity": quantity, "due": due},
    )


def test_a_bridge_runs_until_the_repair():
    # 2 h of set-up, 14 h of the spare for 420 units, then 1,980 units in 33 h. One reset; the way back is free.
    plan = evaluate(timeline(bridged("04T06:00", setup_h=2)).situation, (SPARE,), ONES)
    assert (plan.cycle_s, plan.finish_at.isoformat()) == (120, "2025-06-10T07:00:00")
    assert plan.order_cost == pytest.approx(2400 * 2 + 49 * 108 + 14 * 18 + 100)


def test_a_bridge_left_alone_ends_when_it_said_and_takes_its_overtime_at_the_faster_pace():
    # By Friday the regular hours make 480 + 1,440. The other 180 units take 3 h on Wednesday and Thursday.
    cover = event("02", "plan", structure=[SPARE.model_dump()], states=ONES)
    back = [event("04", "repair", machine="m2"), event("04", "plan", states=ONES)]
    plan = running_plan(timeline(bridged("04T06:00", quantity=2100, due="2025-06-06", more=[cover])).situation)
    story = timeline(bridged("04T06:00", quantity=2100, due="2025-06-06", more=[cover, *back]), "09T06:00")
    assert (plan.overtime_h, story.situation.finished_at) == (pytest.approx(3), plan.finish_at)
    assert [output.overtime for output in daily_output(story).values()] == [0, 0, 120, 60, 0]


def test_a_set_up_that_outlasts_the_repair_is_not_offered():
    situation = timeline(bridged("02T06:30", setup_h=24)).situation
    assert [structure[0].mode for structure in candidates(situation)] == ["wait"]
    assert "repair comes before" in obstacle(situation, SPARE).code


def test_a_running_bridge_is_still_judged_when_it_has_no_time_left():
    cover = event("02", "plan", structure=[SPARE.model_dump()], states=ONES)
    situation = timeline(bridged("03T05:00", more=[cover]), "02T23:00").situation
    assert running_plan(situation).violations == ()


def test_one_of_three_machines_down_needs_no_cover():
    # 100 s on two machines is 50 s, with twice the power and rates. The order still pays for all three.
    events = [event("02", "failure", machine="m1", until="2025-06-03")]
    data = case(machine("m1", (100, 50, 36), count=3), events=events, quantity=720)
    plan = solve(parse_case(data)).recommended
    assert (plan.structure, plan.cycle_s, plan.power_kw, plan.energy_cost, plan.labour_cost) == ((), 50, 72, 1, 1)
    assert plan.order_cost == pytest.approx(720 * 2 + 10 * 3 * 54)


def test_booked_overtime_counts_from_the_repair():
    assert solve(parse_case(advice("wait-ends-in-overtime"))).produced == 720
    earlier = advice("wait-ends-in-overtime")
    earlier["events"][2]["at"] = "2025-06-02T15:00"
    assert Timeline(parse_case(earlier)).situation.produced == 720


def test_the_finish_is_the_day_of_the_last_unit():
    assert str(solve(parse_case(advice("finish-after-schedule-ends"))).recommended.finish) == "2025-06-04"


def test_a_unit_longer_than_a_day_needs_shifts():
    situation = Timeline(parse_case(advice("cycle-30h-round-the-clock"))).situation
    assert "no whole unit fits a working day; with shifts" in evaluate(situation, (), {"m1": "1"}).violations[0]
    always = shift("06:00", "06:00", days=situation.workdays.calendar.weekdays)
    plan = solve(parse_case(advice("cycle-30h-round-the-clock", shifts=[always]))).recommended
    assert (plan.finish_at - situation.now).total_seconds() == 90 * 3600


def test_with_shifts_a_second_shift_loses_a_whole_days_hours():
    # From Monday 13:59, eight regular hours pass. Then 921 units take 15 h 21 min.
    situation = Timeline(parse_case(advice("second-shift-1359", shifts=[shift("06:00", "14:00")]))).situation
    plan = evaluate(situation, *candidates(situation), ONES)
    assert (plan.finish_at.isoformat(), plan.violations) == (
        "2025-06-05T13:20:00",
        ("the order would be late (Thu 5 Jun 13:20)",),
    )


@pytest.mark.parametrize(
    ("running_h", "spare_h"), [(100, 0), (100, 0.5), (100, 12), (5000, 560), (2e6, 220_400), (1, 900)]
)
def test_the_chance_agrees_with_drawing_breakdowns(running_h, spare_h):
    rates, random = FailureRates(np.array([1 / 50, 1 / 200]), np.array([0.5, 20])), np.random.default_rng(1)
    lost = random.gamma(random.poisson(rates.per_hour * running_h, (100_000, 2)), rates.lost_h).sum(axis=1)
    assert rates.chance(running_h, spare_h) == pytest.approx(np.mean(lost <= spare_h), abs=0.005)


def test_a_chance_can_be_asked_for():
    # At 60 s the order takes all of its 168 h, so no failure may come. At 50 s, 28 mean repairs are to spare.
    lathe = machine("m1", (60, 500, 5), (50, 50, 5), mtbf_h=100, mttr_h=1)
    free, asked = (case(lathe, quantity=10_080, requirements=wanted) for wanted in ({}, {"min_on_time": 0.9}))
    risky, safe = (solve(parse_case(data)).recommended for data in (free, asked))
    assert (risky.on_time_chance, safe.on_time_chance, safe.cycle_s) == (round(math.exp(-1.68), 4), 1, 50)
    broken = evaluate(timeline(asked).situation, (), risky.states).violations
    assert broken == ("the chance of being on time is 19 %, under 90 %",)


def test_a_running_bridge_is_drawn_ahead_at_both_paces_and_misses_overtime_that_it_did_not_book():
    cover = event("02", "plan", structure=[SPARE.model_dump()], states=ONES)
    slower = event("03", "slowdown", machine="s", percent=50)
    as_booked, behind = (
        timeline(bridged("04T06:00", quantity=1920, due="2025-06-06", more=more)) for more in ([cover], [cover, slower])
    )
    evenings = [datetime(2025, 6, day, 20) for day in range(2, 9)]
    assert progress.if_nothing_changes(as_booked, running_plan(as_booked.situation), evenings) == [
        240,
        480,
        960,
        1440,
        1920,
    ]
    assert [
        progress.lacks_booked_overtime(each.situation, running_plan(each.situation)) for each in (as_booked, behind)
    ] == [
        False,
        True,
    ]
