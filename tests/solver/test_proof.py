import threading
from dataclasses import replace

import pytest

from solver import parse_case, solve
from solver.answer import prove, stages
from solver.search import Budget, cpsat
from solver.timeline import Timeline
from tests.builders import CASES, read
from tests.generated_lines import generated
from tests.solver.random_cases import random_case


def answered(name, **requirements):
    data = read(CASES / f"{name}.json")
    case = parse_case(data | {"requirements": data.get("requirements", {}) | requirements})
    return Timeline(case).situation, solve(case, tolerance=0)


@pytest.mark.parametrize("name", ["rings", "failure", "real-floor"])
def test_cp_sat_puts_back_a_plan_that_was_taken_from_the_set(name, caplog):
    situation, whole = answered(name)
    for place in {0, len(whole.pareto) // 2, len(whole.pareto) - 1}:
        caplog.clear()
        holed = replace(whole, pareto=whole.pareto[:place] + whole.pareto[place + 1 :])
        mended = prove(situation, holed, Budget())
        assert mended.cpsat == "proven"
        assert [plan.states for plan in mended.pareto] == [plan.states for plan in whole.pareto]
        assert "Fault of the presolve" in caplog.text


@pytest.mark.parametrize("minimise", ["total_cost", "cycle_s", "tool_cost", "energy_cost", "order_cost"])
def test_cp_sat_replaces_a_recommended_plan_that_is_not_the_best(minimise):
    situation, whole = answered("rings", minimise=minimise)
    worst = max(whole.pareto, key=lambda plan: getattr(plan, minimise))
    assert not worst.same_as(whole.recommended)
    assert prove(situation, replace(whole, recommended=worst), Budget()).recommended.same_as(whole.recommended)


def test_cp_sat_overturns_a_wrong_claim_that_no_plan_exists():
    situation, whole = answered("failure")
    wrong = replace(whole, status="infeasible", recommended=None, pareto=(), structures=(), fewest_changes=None)
    mended = prove(situation, wrong, Budget())
    assert (mended.status, mended.cpsat, mended.unfinished) == ("optimal", "proven", ())
    assert mended.recommended.same_as(whole.recommended)
    assert [plan.states for plan in mended.pareto] == [plan.states for plan in whole.pareto]
    assert len(mended.structures) == len(whole.structures)


@pytest.mark.slow
def test_a_right_answer_is_proven_and_left_alone(caplog):
    for seed in range(16):
        case = parse_case(random_case(seed, plant=seed % 2))
        for tolerance in (0, 0.05):
            assert solve(case, tolerance=tolerance, prove=True) == replace(
                solve(case, tolerance=tolerance), cpsat="proven"
            )
    assert not caplog.records


def test_a_proof_without_effort_or_time_says_so():
    situation, whole = answered("rings")
    assert whole.cpsat is None
    assert prove(situation, whole, Budget(), effort=0.003) == replace(whole, cpsat="unfinished")
    assert prove(situation, whole, Budget(0)) == replace(whole, cpsat="unfinished")
    assert prove(situation, next(stages(situation, Budget())), Budget()).cpsat == "unfinished"


def test_a_cancelled_proof_asks_nothing_more(monkeypatch):
    case, budget, models = generated(4, 100), Budget(), []
    answer, build = solve(case), cpsat.PlanModel

    def cancel_from_another_thread(options):
        models.append(options)
        (thread := threading.Thread(target=budget.cancel)).start()
        thread.join()
        return build(options)

    monkeypatch.setattr(cpsat, "PlanModel", cancel_from_another_thread)
    assert prove(Timeline(case).situation, answer, budget).cpsat == "unfinished"
    assert len(models) == 1


def test_a_set_that_cp_sat_computed_alone_is_proven():
    assert solve(parse_case(read(CASES / "rings.json")), engine="cpsat").cpsat == "proven"
