import json

import pytest

from tests.builders import event, shift

TWO = {"shifts": [shift("06:00", "14:00", name="<b>Early"), shift("14:00", "22:00", name="Late")], "max_overtime_h": 2}


def drawn(visit, calendar, *events, **more):
    figure = visit("dispatch", calendar, *events, **more).settle().figure("schedule")
    traces = {trace["name"]: trace for trace in figure["data"]}
    return traces, " ".join(note["text"] for note in figure["layout"]["annotations"])


@pytest.mark.parametrize(
    ("calendar", "quantity", "label", "units", "ends"),
    [
        (TWO, 1300, "Mon 2 Jun 06:00", 60, "Tue 3 Jun 11:40<"),
        (TWO, 3000, "Mon 2 Jun, &lt;b&gt;Early", 480, "Thu 5 Jun 08:00<"),
        (TWO, 12_000, "Mon 2 Jun", 960, "Wed 18 Jun 14:00<"),
        ({}, 700, "Mon 2 Jun", 480, "Tue 3 Jun<"),
    ],
)
def test_a_short_order_is_drawn_by_shift_or_hour(visit, calendar, quantity, label, units, ends):
    traces, words = drawn(visit, calendar, event("02", "order", quantity=quantity))
    assert (traces["Made"]["customdata"][0], traces["Made"]["y"][0]) == (label, units)
    assert sum(sum(trace["y"]) for trace in traces.values() if trace["type"] == "bar") == quantity
    assert f"Running plan ends {ends}" in words
    assert "<b>Early" not in json.dumps(traces)


def test_a_count_corrects_the_hours_since_the_count_before(visit):
    counts = event("03T07:00", "count", produced=1020), event("03T09:00", "count", produced=1080)
    traces, _ = drawn(visit, TWO, *counts, quantity=1300)
    assert traces["Made"]["y"][-3:] == [60, 30, 30]


def test_a_line_that_stands_stays_level_in_red(visit):
    traces, words = drawn(visit, TWO, event("03T09:00", "failure", machine="m1"))
    assert (set(traces["If nothing changes"]["y"]), traces["If nothing changes"]["line"]["color"]) == (
        {1140},
        "#b42318",
    )
    assert "m1 failed" in words


def test_overtime_that_is_not_booked_shows_as_a_shortfall(visit):
    traces, _ = drawn(
        visit, TWO, event("03T09:00", "slowdown", machine="m1", percent=10), quantity=4800, due="2025-06-06"
    )
    assert sum(traces["Overtime"]["y"]) == pytest.approx(3660 / 11, abs=2)
    assert traces["If nothing changes"]["line"]["color"] == "#b42318"


def test_an_order_that_is_due_before_its_first_shift_is_drawn_as_late(visit):
    order = {"quantity": 100, "start": "2025-06-05", "due": "2025-06-05T03:00"}
    _, words = drawn(visit, {}, event("03T09:00", "next_order", order=order))
    assert "ends Thu 5 Jun, late" in words
