"""The cost model against the article, and both engines against cases answered by enumeration."""

import pytest

from solver import load_case, parse_case, solve
from tests.builders import CASES, case, event, machine, read, timeline

# labour, overtime and fixed cost per hour
RATES = {"m1": (45, 55, 30), "m2": (25, 35, 15), "m3": (40, 50, 35), "m4": (50, 60, 25)}


def article_line(cycles, tool_cost, energy_cost, **more):
    """One state a machine, with the article's published sums of tool and energy cost shared evenly."""
    machines = [
        machine(
            name,
            (cycle, len(cycles), energy_cost / len(cycles) * 3600 / cycle),
            tool_price=tool_cost,
            **dict(zip(("labour_per_h", "overtime_per_h", "fixed_per_h"), RATES[name], strict=True)),
        )
        for name, cycle in cycles.items()
    ]
    return case(*machines, **more)


X1 = {"m1": 63, "m2": 69, "m3": 63, "m4": 73}


@pytest.mark.parametrize(
    ("cycles", "tool", "energy", "published", "by_this_model"),
    [
        (X1, 3.53, 0.46, 8.91, 8.9025),
        ({"m1": 58, "m2": 48, "m3": 57, "m4": 55}, 4.81, 0.378, 9.27, 9.263),
        ({"m2": 101, "m3": 91, "m4": 92}, 4.05, 0.493, 9.48, 9.477722),
    ],
)
def test_the_articles_totals(cycles, tool, energy, published, by_this_model):
    plan = solve(parse_case(article_line(cycles, tool, energy, quantity=1000))).recommended
    assert plan.total_cost == pytest.approx(by_this_model, abs=1e-6)
    assert plan.total_cost == pytest.approx(published, abs=0.01)


def test_the_articles_calendar():
    data = article_line(X1, 3.53, 0.46, events=[event("02", "plan", states=dict.fromkeys(X1, "1"))])
    plan, twelfth = solve(parse_case(data)).recommended, timeline(data, "12T06:00").situation
    days = list(twelfth.workdays.working(twelfth.order.start, twelfth.order.due))
    assert (len(days), -(-8000 // len(days))) == (21, 381)
    assert (days.index(twelfth.today) + 1, sum(day >= twelfth.today for day in days)) == (9, 13)
    assert sum(day.day >= 23 for day in days) == 6
    assert (plan.units_per_day, str(plan.finish), twelfth.produced) == (394, "2025-06-30", 3152)


@pytest.mark.parametrize("engine", ["auto", "cpsat"])
@pytest.mark.parametrize("name", ["rings", "failure", "merged", "events", "real-floor"])
def test_cases_give_their_answers(name, engine):
    expected = read(CASES / f"{name}.answer.json")
    result = solve(load_case(CASES / f"{name}.json"), tolerance=0, engine=engine).to_dict()
    assert result["status"] == expected["status"]
    pairs = zip([result["recommended"], *result["pareto"]], [expected["recommended"], *expected["pareto"]], strict=True)
    for plan, wanted in pairs:
        for key, value in wanted.items():
            assert plan[key] == (pytest.approx(value, abs=1e-6) if isinstance(value, float) else value)


@pytest.mark.parametrize("engine", ["auto", "cpsat"])
@pytest.mark.parametrize("name", ["shifts", "clock-change", "parallel", "bridge"])
def test_plant_cases_give_their_answers(name, engine):
    expected = read(CASES / f"plant-{name}.answer.json")
    result = solve(load_case(CASES / f"plant-{name}.json"), engine=engine).to_dict()
    assert (result["status"], result["produced"]) == (expected["status"], expected["produced"])
    for part in ("recommended", "cheapest_finish"):
        for key, value in expected[part].items():
            assert result[part][key] == (pytest.approx(value, abs=1e-6) if isinstance(value, float) else value)
