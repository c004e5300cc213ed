"""Each file in tables/ stands for a way in which a plant's own spreadsheet can be misread."""

from datetime import date, timedelta
from pathlib import Path

import pytest

from solver import CaseError, load_case
from solver.files import FileImport, load

TABLES = Path(__file__).parent / "tables"
M1, M2 = [(73, 52, 5.5), (65, 40, 6.25)], [(72, 125, 4.25), (66, 98, 4.8)]
UNTOUCHED = [(72.5, 1250, 4.25)]


def states(name, file_import=None):
    line = load(TABLES / "case.json", TABLES / name, file_import or FileImport()).line
    return [[(s.cycle_s, s.tool_life, s.power_kw) for s in machine.states] for machine in line.machines]


@pytest.mark.parametrize(
    ("name", "right"),
    [
        *((name, [M1, M2]) for name in ("hidden_row.xlsx", "duration_mmss.xlsx", "group_rows.csv", "strict.xlsx")),
        *((name, [M1, M2]) for name in ("plain.ods", "merged_header_two_rows.xlsx")),
        *((name, [M1, UNTOUCHED]) for name in ("pl.csv", "de.csv", "szt.csv", "no_state_col.csv")),
        ("by_name.csv", [M1[:1], UNTOUCHED]),
        ("units_above.csv", [[(73.2, 52, 5.5), (64.8, 40, 6.25)], UNTOUCHED]),
    ],
)
def test_what_is_clear_is_read(name, right):
    assert states(name) == right


@pytest.mark.parametrize(
    ("name", "cause", "answer", "right"),
    [
        ("T_and_cycle.csv", r"each of 'T \[min\]' and 'tc \[s\]'", "column.cycle_s=E", (73, 37, 5.5)),
        ("duration_as_number.xlsx", "0.0008449 s is unlikely", "unit.C=days", (73, 52, 5.5)),
        ("unit_in_format.xlsx", "tool life is given as a time", "tool_life=time", (73.2, 52 / 1.22, 5.5)),
    ],
)
def test_what_is_unclear_is_asked_with_its_cause_and_its_answer(name, cause, answer, right):
    with pytest.raises(CaseError, match=f"{cause}.*--assume.*{answer}"):
        states(name)
    assert states(name, FileImport(dict([answer.split("=")])))[0][0] == pytest.approx(right)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("uncalculated_formulas.xlsx", r"row 2, column E .*Open the file in a spreadsheet and save it"),
        ("percent_power.xlsx", r"row 2, column E .*'55%' is not in a unit of Power"),
    ],
)
def test_what_has_no_value_is_refused(name, message):
    with pytest.raises(CaseError, match=message):
        states(name)


def test_a_hidden_row_is_announced_and_can_be_asked_for():
    states("hidden_row.xlsx", file_import := FileImport())
    assert file_import.remarks == ["Sheet Data: Left out row 6: hidden."]
    assert states("hidden_row.xlsx", FileImport({"hidden": "read"}))[0] == [*M1, (64, 90, 3)]


def test_states_without_ids_are_numbered_and_say_what_to_set():
    table = load_case(TABLES / "case.json", states=TABLES / "no_state_col.csv").line.machines[0].states
    assert [(state.id, state.note) for state in table] == [("1", "speed 200, feed 0.2"), ("2", "speed 220, feed 0.2")]


def test_workbooks_lose_no_column_and_no_unit():
    assert load_case(TABLES / "price_per_mwh.xlsx").line.machines[0].energy_per_kwh == 1.11
    assert load_case(TABLES / "toolchange.xlsx").line.machines[0].tool_change_s == 120
    closed = load_case(TABLES / "closed_to.xlsx").calendar.closed
    assert closed == tuple(date(2027, 3, 8) + timedelta(days) for days in range(12))


def test_an_answer_for_no_column_is_refused():
    with pytest.raises(CaseError, match=r"'unit.cycle' names no column of these files. Did you mean 'unit.cycle_s'"):
        states("pl.csv", FileImport({"unit.cycle": "min"}))
