import threading
from dataclasses import replace

import pytest

from dashboard.roles import AT_THE_MACHINE
from dashboard.service import Planner, code_of, plan_of, results
from dashboard.service.results import work_out
from solver import parse_case, solve
from solver.search import Budget
from tests.builders import case, event, machine, timeline
from tests.harness import posted

SLOWER = {"type": "slowdown", "machine": "m1", "percent": 5}
COUNT = {"type": "count", "produced": 5}


def live(services, *events, line="bearing-rings"):
    services.store.record(line, posted(*events), AT_THE_MACHINE)
    return services.store.live(services.store.log(line))


def proof_of(services, snapshot):
    services.planner.solved(snapshot)
    return services.planner.follow("proof", snapshot, None, anew_on_counts=False)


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
    assert follow("results", live(services, COUNT), endless) is first, "counts must not starve it"
    second = follow("results", live(services, SLOWER), endless)
    assert (first.budget.cancelled, second.budget.cancelled) == (True, False)
    assert follow("results", before, endless) is second, "an older request never displaces a newer one"


def test_a_long_search_holds_up_no_other_line(services, endless):
    stuck = services.planner.follow("results", live(services, line="gearbox-shafts"), endless)
    assert services.planner.solved(live(services)).answer.status == "optimal"
    assert not stuck.done


def test_the_whole_answer_is_never_a_count_behind(services):
    services.planner.solved(live(services))
    assert services.planner.solved(live(services, COUNT)).answer.produced == 5


def test_the_recommended_plan_comes_before_the_set(services):
    seen = [
        (each.answer.recommended is not None, bool(each.answer.pareto)) for each in work_out(live(services), Budget())
    ]
    assert seen[:3] == [(False, False), (True, False), (True, True)]


@pytest.mark.slow
def test_cpsat_follows_the_answer_and_only_a_real_change_restarts_it(services):
    planner = services.planner
    assert planner.solved(live(services)).answer.cpsat == "working"
    (proof := proof_of(services, live(services))).wait(120)
    assert planner.solved(live(services, COUNT)).answer.cpsat == "proven"
    assert proof_of(services, live(services)) is proof
    assert planner.solved(live(services, SLOWER)).answer.cpsat == "working"


@pytest.mark.slow
def test_a_plan_that_the_presolve_missed_reaches_the_screen(services, monkeypatch, caplog):
    def careless(*given, **options):
        for answer in stages(*given, **options):
            yield replace(answer, pareto=answer.pareto[1:])

    stages = results.stages
    monkeypatch.setattr(results, "stages", careless)
    lathe = machine("m1", (50, 20, 9), (60, 50, 7), (70, 90, 5))
    snapshot = live(services, line=services.store.create(parse_case(case(lathe)), "own", AT_THE_MACHINE))
    assert [plan.cycle_s for plan in services.planner.solved(snapshot).answer.pareto] == [60, 70]
    proof_of(services, snapshot).wait(120)
    assert [plan.cycle_s for plan in services.planner.solved(snapshot).answer.pareto] == [50, 60, 70]
    assert "Fault of the presolve" in caplog.text


def test_with_the_engine_cpsat_the_first_answer_is_proven(services):
    key = services.store.create(parse_case(case(machine("m1", (50, 20, 9), (60, 50, 7)))), "own", AT_THE_MACHINE)
    answer = Planner("cpsat").solved(live(services, line=key)).answer
    assert (answer.cpsat, len(answer.pareto)) == ("proven", 2)


def test_a_plans_code_survives_any_id():
    lathe = machine("a.b~c", (60, 50, 5))
    lathe["states"][0]["id"] = "1.5,~%2E ż"
    data = case(lathe, events=[event("02", "failure", machine="a.b~c", until="2025-06-03")])
    plan, situation = solve(parse_case(data)).recommended, timeline(data).situation
    assert "," not in code_of(plan) and plan_of(situation, code_of(plan)) == plan
    assert {plan_of(situation, code) for code in ("", "x", "1.2", "~~", "1~a.b.wait", "1~a.b.spare")} == {None}


def test_a_search_that_failed_is_started_again(services, monkeypatch):
    tries = []

    def work(_snapshot, _budget):
        tries.append(1)
        if len(tries) == 1:
            raise KeyboardInterrupt
        yield "found"

    def follow():
        search = services.planner.follow("test", services.store.live(services.store.log("bearing-rings")), work)
        search.wait(30)
        return search.failed, search.value

    assert [follow(), follow()] == [(True, None)] * 2
    monkeypatch.setattr("dashboard.service.planner.RETRY_AFTER_S", -1)
    assert follow() == (False, "found")
