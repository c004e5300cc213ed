import pytest

from solver import CaseError, parse_case
from solver.domain import as_json, holiday_warning, public_holidays
from tests.builders import CASES, case, event, machine, read, shift, window

DAY = {"shifts": [shift("06:00", "14:00")]}
WAITING = {"id": "2", "quantity": 5, "start": "2025-06-02", "due": "2025-06-30"}


def line(**more):
    return case(machine("m1", (60, 50, 5)), **more)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (line(calendar=DAY | {"shift_h": 8}), "has both shifts and shift_h"),
        (line(calendar={"shifts": []}), r"calendar\.shifts: is empty"),
        (line(calendar={"shifts": [shift("06:00", "14:00"), shift("13:00", "20:00")]}), "overlap on Mon at 13:00"),
        (line(calendar={"shifts": [shift("06:00", "14:00"), shift("22:00", "07:00", days=["sun"])]}), "overlap on Mon"),
        (
            line(calendar={"shifts": [shift("06:00", "14:00", ("13:50", "14:10"))]}),
            r"shifts\[0\]: the break from 13:50",
        ),
        (
            line(calendar={"shifts": [shift("06:00", "14:00", ("09:00", "10:00"), ("09:30", "11:00"))]}),
            "breaks overlap",
        ),
        (line(calendar={"time_zone": "warsaw"}), "Did you mean 'Europe/Warsaw'"),
        (line(calendar={"time_zone": "Europe"}), "is no time zone"),
        (line(calendar={"country": "DE-Augsbrug"}), "Did you mean 'DE-Augsburg'"),
        (line(events=[event("02T08:00Z", "repair", machine="m1")]), r"events\[0\].*no time_zone"),
        (line(events=[event("02", "failure", machine="m1", until="2025-06-03T08:00+02:00")]), "no time_zone"),
        (line() | {"order": WAITING | {"due": "2025-06-30T12:00Z"}}, "order: a time has an offset"),
        (line(events=[event("02", "failure", machine="m1", down=2)]), "m1 has a count of 1"),
        (line(events=[window("02", "stop", "03T08:00", "03T09:00")]), "needs a calendar with shifts"),
        (line(calendar=DAY, events=[window("02", "stop", "03T08:00", "03T08:00")]), "is not after"),
        (line(calendar=DAY, events=[window("02", "hours", "03", "03") | {"hours": 4}]), "Report a stop or extra time"),
        (line() | {"queue": [WAITING]}, "need a calendar with shifts"),
        (line(calendar=DAY) | {"queue": [WAITING, WAITING]}, "order id '2' is used more than once"),
        (
            line(calendar=DAY) | {"queue": [WAITING | {"product": "B"}]},
            r"queue\[0\] \(2\): the line has no product 'B'",
        ),
        (line(calendar=DAY, events=[event("02", "switch", id="2")]), "no order '2' is waiting"),
        (line(products=[{"id": "A", "states": {"m1": None}}]), "skips every machine"),
        (line(products=[{"id": "A", "states": {"m9": None}}]), "no machine 'm9'"),
        (line(products=[{"id": "A"}], changeovers=[{"from": "A", "to": "B", "hours": 1}]), "no product 'B'"),
    ],
)
def test_a_refusal_names_the_place_and_the_mend(data, message):
    with pytest.raises(CaseError, match=message):
        parse_case(data)


@pytest.mark.parametrize(
    "wide",
    [
        lambda bad: line(calendar={"closed": bad}),
        lambda bad: line(calendar={"weekdays": bad}),
        lambda bad: line(calendar={"shifts": bad}),
        lambda bad: line(calendar={"shifts": [shift("06:00", "14:00") | {"breaks": bad}]}),
        lambda bad: line(calendar=dict.fromkeys(map(str, bad))),
        lambda bad: line(requirements={"pinned": dict.fromkeys(map(str, bad))}),
        lambda bad: line(products=bad),
        lambda bad: line(failure_reasons=bad),
        lambda bad: line(events=[event("02", "plan", structure=bad, states={})]),
        lambda bad: line(events=[event("02", "queue", queue=bad)]),
    ],
)
def test_what_is_too_wide_is_refused_without_a_look_at_its_entries(wide):
    with pytest.raises(CaseError, match="20,000") as refusal:
        parse_case(wide(list(range(20_000))))
    assert len(refusal.value.problems) == 1


def test_bad_entries_within_the_limits_are_reported_up_to_a_point():
    with pytest.raises(CaseError) as refusal:
        parse_case(case(*[machine("m1") | {"states": [0] * 5000}] * 100))
    assert 50 < len(refusal.value.problems) <= 400
    assert refusal.value.problems[7].startswith("line.machines[0] (m1).states[7]: must be an object")


@pytest.mark.parametrize("name", ["plant-clock-change", "plant-parallel", "real-floor"])
def test_a_case_is_written_as_it_was_read(name):
    parsed = parse_case(read(CASES / f"{name}.json"))
    assert parse_case(as_json(parsed)) == parsed


def test_a_case_without_anything_new_is_written_without_it():
    assert as_json(parse_case(line())) == {key: value for key, value in line().items() if value}


def test_holidays_of_a_town_and_warnings_of_gaps():
    assert "2025-08-08" in map(str, public_holidays("de-augsburg", 2025) - public_holidays("DE-BY", 2025))
    assert "differ by region" in holiday_warning("DE", [2026])
    assert "in 2150" in holiday_warning("PL", [2026, 2150])
    assert holiday_warning("DE-BY", [2026]) is holiday_warning("PL", [2026]) is None
