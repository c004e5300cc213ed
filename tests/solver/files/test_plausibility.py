import pytest

from solver import load_case, parse_case
from solver.files import case_warnings, typed_figure
from tests.builders import ROOT, case, machine

USUAL = (60, 50, 5)


@pytest.mark.parametrize(
    ("odd", "line", "warning"),
    [
        (machine("m3", (1.2, 50, 5)), {}, "m3, setting 1, cycle time: 1.2 s is far from the line's other values"),
        (machine("m3", USUAL, USUAL, (60, 50, 5500)), {}, "m3, setting 3, power: 5,500 kW is unlikely"),
        (machine("m3", (60, 0.05, 5)), {}, "m3, setting 1, tool life: 0.05 pcs is unlikely"),
        (machine("m3", USUAL, energy_per_kwh=1110), {}, "m3, energy price: 1,110 is unlikely beside 36 for an hour"),
        (machine("m3", USUAL, tool_price=55_000), {}, "m3, tool price: 55,000 is unlikely"),
        (machine("m3", USUAL), {"availability": 0.0085}, "availability: 0.85 % is unlikely"),
    ],
)
def test_an_unlikely_case_loads_with_a_warning(odd, line, warning):
    [found] = case_warnings(parse_case(case(machine("m1", USUAL), machine("m2", USUAL), odd, **line)))
    assert found.startswith(warning)


def test_the_examples_and_prices_in_a_small_currency_get_none():
    forints = {"tool_price": 20_000, "labour_per_h": 5000, "overtime_per_h": 7500, "energy_per_kwh": 70}
    cases = [*map(load_case, (ROOT / "data").glob("*.json")), parse_case(case(machine("m1", USUAL, **forints)))]
    assert [case_warnings(each) for each in cases] == [[], [], []]


@pytest.mark.parametrize(("text", "key", "number"), [("7,125", "power_kw", 7.125), ("4 000", "tool_life", 4000)])
def test_a_typed_number_that_has_one_likely_reading(text, key, number):
    assert typed_figure(text, key) == number


@pytest.mark.parametrize("text", ["4,000", "4.000"])
def test_typed_thousands_are_never_taken_for_decimals(text):
    with pytest.raises(ValueError, match="Write 4000, or 4"):
        typed_figure(text, "tool_life")
