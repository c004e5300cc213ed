import pytest

from solver import parse_case, solve
from solver.search import pareto, probe, sweep
from tests.solver import enumeration
from tests.solver.random_cases import random_case

# Small lines would always be settled by listing their plans. Each route switches off more of the shortcuts.
ROUTES = {
    "as shipped": ("auto", range(70), []),
    "bounds and beam": (
        "auto",
        range(250, 320),
        [
            (pareto, "ENUMERATE_UP_TO", 0),
            (probe, "ENUMERATE_UP_TO", 0),
            (probe, "BEAM_WIDTHS", (1, 4, 999)),
            (sweep, "THIN_ABOVE", 0),
            (sweep, "PRUNE_ABOVE", 0),
        ],
    ),
    "bounds and CP-SAT": (
        "auto",
        range(450, 480),
        [(pareto, "ENUMERATE_UP_TO", 0), (probe, "ENUMERATE_UP_TO", 0), (probe, "BEAM_WIDTHS", ())],
    ),
    "CP-SAT alone": ("cpsat", range(550, 575), []),
}
MONEY = ("order_cost", "overtime_h")


def figures(plan, *names):
    return [float(getattr(plan, name)) for name in names or ("cycle_s", "tool_cost", "energy_cost", "total_cost")]


def key(plan):
    return enumeration.key_of([a.model_dump() for a in plan.structure], plan.states)


def check(data, engine, tolerances=(0, 0.005, 0.08)):
    """Returns the number of admissible plans."""
    plans = enumeration.admissible_plans(data)
    known = {plan.key: plan for plan in plans}
    minimise = data["requirements"]["minimise"]
    for tolerance in tolerances:
        answer = solve(parse_case(data), tolerance=tolerance, engine=engine)
        assert answer.status == ("optimal" if plans else "infeasible")
        if not plans:
            return 0
        for plan in [answer.recommended, answer.fewest_changes, answer.cheapest_finish, *answer.pareto]:
            assert figures(plan) == pytest.approx(figures(known[key(plan)]), rel=1e-9)
            assert figures(plan, *MONEY) == pytest.approx(figures(known[key(plan)], *MONEY), rel=1e-9, abs=1e-9)
            assert plan.changes == known[key(plan)].changes
        order = (minimise, "total_cost", "cycle_s")
        assert figures(answer.recommended, *order) == pytest.approx(
            figures(enumeration.recommended(plans, minimise), *order)
        )
        order = ("order_cost", "total_cost", "cycle_s")
        assert figures(answer.cheapest_finish, *order) == pytest.approx(
            figures(enumeration.recommended(plans, "order_cost"), *order)
        )
        assert answer.fewest_changes.changes == min(plan.changes for plan in plans)
        listed, exact = [known[key(plan)] for plan in answer.pareto], enumeration.exact_set(plans)
        assert enumeration.exact_set(listed) == listed, "in order, and none beats or equals another"
        if tolerance == 0:
            assert [(*p.criteria, p.total_cost) for p in listed] == [(*p.criteria, p.total_cost) for p in exact]
        factor = 1 + tolerance + 1e-9
        for cycle, tool, energy in (plan.criteria for plan in exact):
            assert any(
                p.cycle_s <= cycle and p.tool_cost <= tool * factor and p.energy_cost <= energy * factor for p in listed
            )
    return len(plans)


@pytest.mark.slow
@pytest.mark.parametrize("plant", [False, True], ids=["the article's line", "a plant"])
@pytest.mark.parametrize("route", ROUTES)
def test_answers_equal_enumeration(route, plant, monkeypatch):
    engine, seeds, switches = ROUTES[route]
    for switch in switches:
        monkeypatch.setattr(*switch)
    seeds, sizes = seeds[: len(seeds) // 2] if plant else seeds, []
    for seed in seeds:
        print("seed", seed)
        tolerances = [0] if plant else [0, 0.08 if seed % 2 else 0.005]
        sizes.append(check(random_case(seed, plant=plant), engine, tolerances))
    assert sum(size > 3 for size in sizes) > len(seeds) / 6, "too few of the cases offer a choice"
