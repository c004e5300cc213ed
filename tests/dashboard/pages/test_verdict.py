"""The verdict and the machines' statuses are true, and their colour means priority."""

import pytest

from tests.builders import case, event, machine
from tests.dashboard.visitor import text_of, walk

START = event("02", "plan", states={"m1": "1"})
SHIFTS = {
    "shifts": [
        {
            "name": "Early",
            "days": ["mon", "tue", "wed", "thu", "fri"],
            "start": "06:00",
            "end": "14:00",
            "breaks": [["09:30", "10:00"]],
        }
    ]
}


def line(*events, rates=None, **more):
    return case(machine("m1", (60, 50, 5), **(rates or {})), events=[START, *events], **more)


def tone(screen):
    return next(walk(screen.props({"region": "verdict"})["children"]))["props"]["className"].split()[-1]


@pytest.mark.parametrize(
    ("data", "at", "colour", "headline", "status"),
    [
        (line(), "02T09:00", "calm", "Running as planned It finishes Tue 24 Jun, 4 working days early.", "Running"),
        (line(), "02T15:00", "calm", "Off shift until Tue 3 Jun 06:00", "Off shift"),
        (line(calendar=SHIFTS), "02T09:40", "calm", "Break until 10:00", "Break"),
        (line(), "05T09:00", "warn", "This order has not been counted yet", "Running"),
        (line(event("03", "count", produced=480)), "05T09:00", "warn", "No count since Tue 3 Jun 06:00", "Running"),
        (line(rates={"mtbf_h": 20, "mttr_h": 5}), "02T09:00", "warn", "Only a ", "Running"),
        (line(requirements={"tool_cost": [None, 0.5]}), None, "warn", "The running plan no longer works", "Running"),
        (line(event("02", "slowdown", machine="m1", percent=50)), None, "bad", "The order will be late", "Running"),
        (
            line(event("02T09:00", "failure", machine="m1")),
            "02T09:07",
            "bad",
            "Stopped for 7 min: m1 has failed",
            "Failed",
        ),
        (case(machine("m1", (60, 50, 5))), "02T09:00", "warn", "No plan is running yet", "Standing"),
    ],
)
def test_a_status_is_true(screen_of, data, at, colour, headline, status):
    screen = screen_of(data, at)
    assert screen.text("verdict").startswith(headline)
    assert tone(screen) == colour
    assert text_of(screen.machine("m1")).startswith(f"m1 {status}")


def test_a_line_that_waits_for_a_repair_is_red_and_says_until_when(screen_of):
    wait = event("02", "plan", structure=[{"machine": "m2", "by": "m2", "mode": "wait"}], states={"m1": "1", "m2": "1"})
    failure = event("02", "failure", machine="m2", until="2025-06-02T08:00")
    screen = screen_of(case(machine("m1", (60, 50, 5)), machine("m2", (60, 50, 5)), events=[failure, wait]))
    assert (tone(screen), screen.text("verdict")[:26]) == ("bad", "Waiting until 08:00 for m2")
    assert text_of(screen.machine("m1")).startswith("m1 Waiting until 08:00")


def test_overtime_that_was_not_booked_makes_the_order_late_until_it_is(screen_of):
    screen = screen_of(line(event("12", "count", produced=1000, confirmed=True), calendar={"max_overtime_h": 2}))
    assert (tone(screen), screen.text("verdict")[:44]) == ("bad", "The order will be late without more overtime")
    assert tone(screen.tap("Book overtime")) == "calm"


def test_an_order_that_nobody_counted_is_not_complete_until_it_is_confirmed(screen_of):
    screen = screen_of(line(quantity=100), "03T06:00")
    assert tone(screen) == "warn"
    assert "should be done by now" in screen.text("verdict") and "estimated" in screen.text("verdict")
    screen.tap("Yes, all made")
    assert (tone(screen), screen.text("question")) == ("calm", "")
    assert screen.text("verdict").startswith("The order is complete 100 units were made.")


def test_trade_offs_says_that_the_line_stands(screen_of):
    assert "m1 has failed" in screen_of(line(event("02", "failure", machine="m1")), page="tradeoffs").text("verdict")
