import math

import numpy as np
import pytest

from solver import parse_case, solve
from solver.answer import report, stages
from solver.plans import evaluate, rules
from solver.search import Budget, Space, cheaper_by_cycle, model, pareto
from solver.search.slices import POWER
from solver.timeline import Timeline
from tests.builders import CASES, case, event, machine, read
from tests.generated_lines import HARD_CASES, generated
from tests.solver import enumeration
from tests.solver.random_cases import random_case
from tests.solver.test_against_enumeration import check


def criteria(plans):
    return np.array([(plan.cycle_s, plan.tool_cost, plan.energy_cost) for plan in plans])


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plain", *HARD_CASES])
def test_beyond_enumeration_the_tolerance_holds_against_the_exact_set(kind):
    line = generated(7, 120 if kind == "max_changes" else 70, kind)
    exact, thinned = solve(line, tolerance=0), solve(line)
    assert (exact.status, thinned.status) == ("optimal", "optimal")
    listed = criteria(thinned.pareto) / [1, 1.005, 1.005]
    assert (listed[:, None] <= criteria(exact.pareto) * (1 + 1e-9)).all(axis=2).any(axis=0).all()
    situation = Timeline(line).situation
    assert all(evaluate(situation, plan.structure, plan.states).violations == () for plan in thinned.pareto)


@pytest.mark.slow
def test_sets_from_the_hull_equal_enumeration(monkeypatch):
    monkeypatch.setattr(pareto, "HULL_FROM", 0)
    assert sum(check(random_case(seed), "auto") > 3 for seed in range(700, 725)) > 6


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plain", "buffered"])
def test_on_a_long_line_the_hull_stands_for_the_plans_of_the_sweep(kind, monkeypatch):
    line = generated(16, 100, kind)
    listed = criteria(solve(line).pareto) / [1, 1.005, 1.005]
    monkeypatch.setattr(pareto, "HULL_FROM", math.inf)
    swept = criteria(solve(line, tolerance=0.001).pareto)
    assert len(swept) > 2 * len(listed)
    assert (listed[:, None] <= swept * (1 + 1e-9)).all(axis=2).any(axis=0).all()


def test_a_menu_holds_each_cycle_that_is_cheaper_on_tools_and_energy():
    lengths = []
    for seed in range(20):
        data, right = random_case(seed), []
        plans = enumeration.admissible_plans(data)
        for cycle, cost in sorted((float(p.cycle_s), float(p.tool_cost + p.energy_cost)) for p in plans):
            if not right or cost < right[-1][1] * (1 - 1e-9):
                right.append((cycle, cost))
        menu = cheaper_by_cycle(Space(Timeline(parse_case(data)).situation, Budget()))
        assert [(p.cycle_s, p.tool_cost + p.energy_cost) for p in menu] == [pytest.approx(entry) for entry in right]
        lengths.append(len(right))
    assert max(lengths) > 2


@pytest.mark.slow
@pytest.mark.parametrize("kind", HARD_CASES[:2])
def test_beyond_enumeration_both_engines_agree(kind):
    line = generated(4, 70, kind)
    auto, alone = solve(line, tolerance=0), solve(line, tolerance=0, engine="cpsat")
    assert len(auto.pareto) > 10
    assert criteria(auto.pareto) == pytest.approx(criteria(alone.pareto), rel=1e-9)
    assert auto.recommended.states == alone.recommended.states


def test_cp_sat_takes_part_in_every_recompute(monkeypatch):
    calls = []
    monkeypatch.setattr(model.Rules, "power", lambda rules: calls.append(rules))
    assert solve(parse_case(case(machine("m1", (60, 50, 5))))).status == "optimal"
    assert calls


@pytest.mark.parametrize("engine", ["auto", "cpsat"])
def test_a_new_rule_needs_only_a_method_and_a_check(engine, monkeypatch):
    data = read(CASES / "events.json")
    known = solve(parse_case(data | {"requirements": {"max_power_kw": 22.5}}), tolerance=0)
    assert known.recommended != solve(parse_case(data)).recommended
    monkeypatch.setattr(model.Rules, "power", lambda rules: rules.sum_at_most(POWER, 22.5 + 1e-8))
    monkeypatch.setattr(rules, "CHECKS", [*rules.CHECKS, lambda _, f: [rules.Check(f.power_kw <= 22.5 + 1e-8, str)]])
    added = solve(parse_case(data), tolerance=0, engine=engine)
    assert [plan.states for plan in (added.recommended, *added.pareto)] == [
        p.states for p in (known.recommended, *known.pareto)
    ]


class Checks(Budget):
    """Runs out after a number of checks instead of seconds."""

    def __init__(self, allowed):
        super().__init__()
        self.allowed = allowed

    def check(self):
        self.allowed -= 1
        self.cancelled = self.allowed < 0
        super().check()


def test_a_search_cut_short_at_any_point_claims_nothing_unproven():
    situation = Timeline(parse_case(read(CASES / "rings.json"))).situation
    *_, whole = stages(situation, Budget())
    outcomes = set()
    for allowed in range(0, 200, 3):
        *_, answer = stages(situation, Checks(allowed))
        assert answer.status == "time_limit" or (answer.recommended, answer.pareto) == (whole.recommended, whole.pareto)
        assert "recommended" in answer.unfinished or answer.recommended == whole.recommended
        outcomes.add((answer.status, answer.recommended is not None))
    assert outcomes == {("time_limit", False), ("time_limit", True), ("optimal", True)}


@pytest.mark.parametrize("ring", [[None, 70], [None, 10]])
def test_a_proof_that_misses_its_first_try_is_taken_up_again(ring, monkeypatch):
    data = read(CASES / "rings.json")
    data["requirements"]["cycle_s"] = ring
    direct = solve(parse_case(data))
    monkeypatch.setattr("solver.answer.solving._FIRST_TRY", 0)
    assert solve(parse_case(data)) == direct


def test_many_failures_with_one_spare_too_few_are_infeasible():
    machines = [machine(f"m{i}", (60, 50, 5)) for i in range(15)]
    spares = [machine(f"s{i}", (60, 50, 5)) for i in range(14)]
    covers = [{"machine": m["id"], "by": s["id"], "mode": "spare"} for m in machines for s in spares]
    failures = [event("02", "failure", machine=m["id"]) for m in machines]
    assert solve(parse_case(case(*machines, spares=spares, covers=covers, events=failures))).status == "infeasible"


def test_a_second_shift_needs_a_shift_of_at_most_twelve_hours():
    cover, failure = {"machine": "m2", "by": "m1", "mode": "second_shift"}, event("02", "failure", machine="m2")
    for hours, status in ((12, "optimal"), (12.5, "infeasible")):
        machines = [machine(name, (60, 50, 5)) for name in ("m1", "m2")]
        data = case(*machines, covers=[cover], events=[failure], calendar={"shift_h": hours})
        assert solve(parse_case(data)).status == status


def test_a_search_cut_short_says_how_far_from_proven_it_is():
    situation = Timeline(generated(4, 100, "lower edge binds")).situation
    *_, whole = stages(situation, Budget())
    assert (whole.bound, whole.gap, whole.searched) == (None, None, None)
    gaps, shares = [], []
    for allowed in range(30, 300, 4):
        *_, answer = stages(situation, Checks(allowed))
        if answer.gap is not None:
            assert answer.bound <= whole.recommended.total_cost * (1 + 1e-9)
            assert answer.recommended.total_cost * (1 - answer.gap) == pytest.approx(answer.bound)
            assert "% better than the best one found" in report.summary(answer, situation)
            gaps.append(answer.gap)
        if answer.searched is not None:
            shares.append(answer.searched)
        assert (answer.searched is None) == answer.has("pareto") or answer.recommended is None
    assert gaps == sorted(gaps, reverse=True)
    assert 0.2 > gaps[0] > gaps[-1]
    assert shares == sorted(shares)
    assert shares[0] == 0 < shares[-1] < 1
