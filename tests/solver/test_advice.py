"""Expected cost, booked overtime and the one decision, on cases whose answers come from enumeration."""

import json

import pytest

from solver import load_case, solve
from tests.builders import CASES

WORKED = sorted(path.name.removesuffix(".answer.json") for path in (CASES / "advice").glob("*.answer.json"))


@pytest.mark.parametrize("engine", ["auto", "cpsat"])
@pytest.mark.parametrize("name", WORKED)
def test_the_worked_cases(name, engine):
    answer = solve(load_case(CASES / "advice" / f"{name}.json"), engine=engine, prove=True).to_dict()
    assert answer["cpsat"] == "proven"
    for part, expected in json.loads((CASES / "advice" / f"{name}.answer.json").read_text()).items():
        if expected:
            expected["expected_cost"] = pytest.approx(expected["expected_cost"], abs=1)
        assert (answer[part] and {key: answer[part][key] for key in expected or ["states"]}) == expected, part
