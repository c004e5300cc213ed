"""The bearing example plays the article's story."""

import pytest

from data import generate
from solver import parse_case, solve
from solver.analysis import advice
from tests.builders import ROOT, event, read, timeline

BEARING = read(ROOT / "data" / "bearing-rings.json")
DEGRADES = [event("12", "slowdown", machine="m2", percent=12), event("12", "wear", machine="m2", percent=65)]
FAILS = event("23", "failure", machine="m2")


def after(*events):
    return solve(parse_case(BEARING | {"events": [*BEARING["events"], *events]}))


def test_it_opens_on_its_recommended_plan_with_a_broad_set():
    answer = after()
    assert answer.current.same_as(answer.recommended)
    assert not answer.current.violations
    assert len({plan.cycle_s for plan in answer.pareto}) >= 12
    assert answer.advice is None
    assert advice.real_saving(timeline(BEARING).situation, answer.current, answer.cheapest_finish) is None


def test_the_published_rows_are_kept_and_the_generated_ones_show_their_setting():
    tables = {machine["id"]: machine["states"] for machine in BEARING["line"]["machines"]}
    tables["merged"] = next(cover["states"] for cover in BEARING["line"]["covers"] if "states" in cover)
    for name, published in (generate.PUBLISHED | {"merged": generate.MERGED}).items():
        assert [state["id"] for state in tables[name]] == [str(number) for number in range(1, 101)]
        kept = [state for state in tables[name] if not state.get("estimated")]
        assert [(state["cycle_s"], state["tool_life"], state["power_kw"]) for state in kept] == published
        assert all(("m/min" in state.get("note", "")) == (state not in kept) for state in tables[name])


def test_the_degradation_leaves_the_rings_and_costs_money():
    answer = after(*DEGRADES)
    assert answer.current.violations[0] == "cycle time 76.2 s is over 75 s"
    assert answer.recommended.total_cost > 1.05 * after().recommended.total_cost
    assert answer.advice == answer.recommended


@pytest.mark.slow
@pytest.mark.parametrize("replanned", [True, False])
def test_after_the_failure_only_a_wider_cycle_ring_brings_a_merged_station(replanned):
    degraded = after(*DEGRADES).recommended
    story = [*DEGRADES, *[event("12", "plan", states=dict(degraded.states))] * replanned, FAILS]
    failed = after(*story)
    assert failed.status == "infeasible"
    assert [bool(choice.ruled_out_by and choice.remedy) for choice in failed.structures] == [True] * 4
    assert {"cycle_s": (None, 86)} in [way.change for way in failed.relaxations]

    widened = after(*story, event("23", "requirements", requirements={"cycle_s": [None, 110]}))
    assert widened.advice == widened.recommended
    saved = widened.recommended
    assert [(cover.by, cover.mode) for cover in saved.structure] == [("m1", "merged")]
    assert saved.total_cost > degraded.total_cost
