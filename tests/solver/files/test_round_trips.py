import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import CaseError, load_case, parse_case
from solver.files import FileImport, case_to_json, case_to_workbook, read_case, states_table, to_csv, to_xlsx
from tests.builders import ROOT, case, event, machine
from tests.solver.files.samples import tables
from tests.solver.random_cases import random_case

TRICKY = [
    "=1+1",
    "'=x",
    "007",
    "1.0",
    "1,250",
    "TRUE",
    "#N/A",
    "03/04/2026",
    "_x000D_",
    "_x005F_",
    "a;b",
    'say "x"',
    "# 5",
    "-",
    "ż😀",
]
TEXTS = st.sampled_from(TRICKY) | st.text(st.characters(exclude_categories=["C", "Zl", "Zp"]), max_size=8).map(
    str.strip
).filter(bool)
FIGURES = st.floats(0.01, 1000) | st.sampled_from([1.25, 1.125, 12.345])


@pytest.mark.slow
@settings(max_examples=20)
@given(st.integers(0, 10**6), st.lists(TEXTS, min_size=4, max_size=4, unique=True), FIGURES)
def test_what_is_exported_imports_to_the_same_case(seed, texts, figure):
    data = json.loads(
        json.dumps(random_case(seed)).replace('"m1"', json.dumps(f"{texts[0]}")).replace('"s1"', json.dumps(texts[1]))
    )
    data["requirements"] = {name: value for name, value in data["requirements"].items() if value != [None, None]}
    data["line"] |= {"name": texts[2], "note": f"{texts[2]}\n{texts[3]}"}
    data["calendar"] |= {"closed": ["2025-06-05"], "shift_start": "05:30", "country": "PL"}
    long = [{"id": str(i), "cycle_s": figure, "tool_life": 1, "power_kw": 0, "note": " a" * 900} for i in range(20)]
    data["line"]["spares"][0]["states"].append(
        {"id": f"{texts[3]}", "cycle_s": figure, "tool_life": figure, "power_kw": figure, "note": texts[2]}
    )
    data["events"] += [
        event("03T00:00", "states", machine=texts[1], states=long, note=texts[3]),
        event("04T09:30", "requirements", requirements={"cycle_s": None}),
        event("04", "hours", **{"from": "2025-06-07", "to": "2025-06-07", "hours": figure % 8}),
        event("05", "settings", availability=0.9),
    ]
    try:
        original = parse_case(data)
    except CaseError as error:
        assert "more than once" in str(error)  # a drawn id met a fixed one
        return
    assert read_case(case_to_workbook(original), FileImport()) == original
    assert read_case(case_to_json(original).encode(), FileImport()) == original
    line = original.line
    for exported in (to_csv(states_table(line)), to_xlsx({"States": states_table(line)})):
        assert tables(exported, line=line, odd="keep") == {name: machine.states for name, machine in line.by_id.items()}


def test_files_of_the_first_format_open_whole():
    stored = ROOT / "tests" / "stored"
    assert load_case(stored / "case-1.xlsx") == load_case(stored / "case-1.json")
    assert len({event.type for event in load_case(stored / "case-1.json").events}) == 14


def test_a_workbook_holds_shifts_products_and_the_order_book():
    table = [{"id": "x", "cycle_s": 61, "tool_life": 9, "power_kw": 4, "estimated": True, "try_first": True}]
    products = [
        {"id": "A", "name": "Ring", "states": {"m1": table, "m,2": None}, "requirements": {"cycle_s": [None, 80]}},
        {"id": "B"},
    ]
    shifts = [
        {"name": "Early", "days": ["mon", "tue"], "start": "06:00", "end": "14:00", "breaks": [["09:30", "10:00"]]},
        {"days": ["mon"], "start": "22:00", "end": "06:00"},
    ]
    data = case(
        machine("m1", (60, 50, 5), count=2, reset_cost=12.5),
        machine("m,2", (60, 50, 5)),
        products=products,
        changeover_h=2,
        changeovers=[{"from": "A", "to": "B", "hours": 3.5}],
        failure_reasons=["Chuck, jaws", "Other"],
        calendar={"time_zone": "Europe/Warsaw", "shifts": shifts},
        requirements={"minimise": "order_cost", "min_on_time": 0.9},
        events=[
            event("02T07:00+02:00", "failure", machine="m1", down=1, reason="Other", until="2025-06-02T09:00Z"),
            event("02T08:00", "stop", **{"from": "2025-06-03T00:00", "to": "2025-06-03T08:00"}),
            event("02T09:00", "switch", id="007"),
        ],
    )
    data["order"] |= {"id": "1", "product": "A", "weight": 2}
    data["queue"] = [{"id": "007", "product": "B", "quantity": 9, "start": "2025-06-02", "due": "2025-06-09T12:00"}]
    original = parse_case(data)
    assert read_case(case_to_workbook(original), file_import := FileImport()) == original
    assert file_import.remarks == []
