import threading

import pytest

from dashboard.roles import AT_THE_MACHINE
from dashboard.screen import Screen, View, freshness
from dashboard.service.advice import warnings
from dashboard.service.plan_codes import code_of, plan_of
from dashboard.service.results import work_out
from dashboard.service.verdict import verdict
from solver import parse_case, solve
from solver.search.budget import Budget
from tests.builders import case, event, machine, timeline

SLOWER = {"type": "slowdown", "machine": "m1", "percent": 5}


def live(services, *events, line="bearing-rings"):
    services.plant.record(line, events, AT_THE_MACHINE)
    return services.plant.live(services.plant.log(line))


@pytest.fixture
def endless():
    """Work that goes on until the test ends."""
    over = threading.Event()

    def work(snapshot, budget):
        over.wait()
        yield snapshot

    yield work
    over.set()


def test_screens_share_a_search_and_a_newer_question_cancels_it(services, endless):
    follow, before = services.planner.follow, live(services)
    first = follow("results", before, endless)
    assert follow("results", live(services), endless) is first
    assert follow("results", live(services, {"type": "count", "produced": 5}), endless) is first, (
        "counts must not starve it"
    )
    second = follow("results", live(services, SLOWER), endless)
    assert (first.budget.cancelled, second.budget.cancelled) == (True, False)
    assert follow("results", before, endless) is second, "an older request never displaces a newer one"


def test_a_long_search_holds_up_no_other_line(services, endless):
    stuck = services.planner.follow("results", live(services, line="gearbox-shafts"), endless)
    assert Screen(services, AT_THE_MACHINE, View(line="bearing-rings")).solved().answer.status == "optimal"
    assert not stuck.done


def test_the_recommended_plan_comes_before_the_set(services):
    seen = [
        (results.answer.recommended is not None, bool(results.answer.pareto))
        for results in work_out(live(services), Budget())
    ]
    assert seen[:3] == [(False, False), (True, False), (True, True)]


def test_a_drawing_is_current_until_its_own_line_changes(services):
    screen = Screen(services, AT_THE_MACHINE, View(line="bearing-rings"))
    screen.solved()
    live(services, SLOWER | {"machine": "g1"}, line="gearbox-shafts")
    assert freshness(services, screen.stamp) == (True, None)
    live(services, SLOWER)
    assert not freshness(services, screen.stamp)[0]


def test_a_drawing_that_is_a_count_behind_is_not_current(services):
    release = threading.Event()

    def work(snapshot, budget):
        release.wait()
        yield snapshot

    services.planner.follow("results", live(services), work)
    live(services, {"type": "count", "produced": 5})
    screen = Screen(services, AT_THE_MACHINE, View(line="bearing-rings"))
    task = screen.follow("results", work)
    release.set()
    task.wait(60)
    assert screen.latest("results", task).situation.produced == 0
    assert not freshness(services, screen.stamp)[0]


def test_a_plans_code_survives_any_id():
    lathe = machine("a.b~c", (60, 50, 5))
    lathe["states"][0]["id"] = "1.5,~%2E ż"
    data = case(lathe, events=[event("02", "failure", machine="a.b~c", until="2025-06-03")])
    plan, situation = solve(parse_case(data)).recommended, timeline(data).situation
    assert "," not in code_of(plan) and plan_of(situation, code_of(plan)) == plan
    assert {plan_of(situation, code) for code in ("", "x", "1.2", "~~", "1~a.b.wait", "1~a.b.spare")} == {None}


def said(services, *states, events=(), **more):
    start = event("02", "plan", states={"m1": "1"})
    key = services.plant.create(
        parse_case(case(machine("m1", *states), events=[start, *events], **more)), "own", AT_THE_MACHINE
    )
    results = Screen(services, AT_THE_MACHINE, View(line=key)).solved()
    return verdict(results.snapshot, results.answer.current, results.answer.recommended)


def test_a_better_plan_is_mentioned_only_when_it_is_worth_it(services):
    assert said(services, (60, 50, 5), (60, 51, 5)).reason == "It finishes Tue 24 Jun, 4 working days early."
    assert said(services, (60, 50, 5), (60, 100, 5)).reason.endswith("Another plan would save 4,000 on this order.")


def test_the_verdict_says_how_far_behind_and_when_overtime_is_not_booked(services):
    found = said(services, (60, 50, 5), events=[event("12", "count", produced=1000)], calendar={"max_overtime_h": 2})
    assert (found.state, found.pace) == ("needs_overtime", "2,048 units behind an even pace")


def test_warnings_name_what_cannot_work():
    data = case(
        machine("m1", (60, 50, 5), (95, 9, 9)), machine("m2", (80, 50, 5)), requirements={"cycle_s": [None, 75]}
    )
    found = [text[:44] for text in warnings(timeline(data).situation)]
    assert found == [
        "m1 and m2 have no cycle times within 10 s of",
        "m2 takes 80 s at its fastest, which is over ",
        "m2 takes 80 s at its fastest, which is too s",
        "No cover for m1 and m2: a failure there stop",
    ]
