"""Counts, scrap, and what the line is doing. Unless it says otherwise, a unit takes a minute."""

from datetime import datetime

import pytest

from solver import parse_case
from solver.domain import parse_event
from solver.timeline import Timeline, made_this_shift, progress
from tests.builders import case, event, machine, shift, timeline, window

TWO = {"shifts": [shift("06:00", "14:00", ("10:00", "10:30")), shift("14:00", "22:00")], "max_overtime_h": 2}


def line(*events, calendar=TWO, **more):
    started = event("02", "plan", states={"m1": "1"})
    return case(machine("m1", (60, 50, 5)), calendar=calendar, events=[started, *events], **more)


def count(at, produced, **more):
    return event(at, "count", produced=produced, **more)


def test_only_a_count_that_differs_clears_the_unit_in_hand():
    made = [timeline(line(count("02T06:10:30", n)), "02T06:11").situation.produced for n in (10, 9)]
    assert made == [11, 9]


def test_scrap_is_made_again():
    story = timeline(line(event("02T09:00", "scrap", units=20), quantity=100))
    assert (story.situation.produced, story.ledger.total.units, story.situation.finished_at) == (80, 80, None)
    story.advance(datetime(2025, 6, 2, 12))
    assert story.situation.finished_at == datetime(2025, 6, 2, 9, 20)
    assert story.ledger.total.cost == pytest.approx(120 * (1 + 5 / 60) + 2 * (36 + 18)), "120 units, in two hours"


def test_an_order_is_counted_only_while_nothing_was_estimated_since():
    assert not progress.is_counted(timeline(line(count("02T07:00", 60), quantity=100), "02T12:00"))
    counted = timeline(line(count("02T09:00", 100), quantity=100), "02T12:00")
    assert (progress.is_counted(counted), counted.ledger.last_count.at) == (True, datetime(2025, 6, 2, 9))


@pytest.mark.parametrize(
    ("at", "before"), [("02T09:00", 0), ("02T14:00", 0), ("02T14:01", 450), ("03T06:00", 450), ("03T07:00", 930)]
)
def test_the_total_before_this_shift(at, before):
    assert (story := timeline(line(), at)).situation.produced - made_this_shift(story) == before


@pytest.mark.parametrize(
    ("counts", "doubted"),
    [
        ([count("11T06:40", 6400)], None),
        ([count("11T06:40", 480)], "480 on Wed 11 Jun 06:40 is far below the estimate of 6,550"),
        ([count("11T06:40", 65_500)], "far above the estimate of 6,550"),
        ([count("11T06:40", 480, confirmed=True)], None),
        ([count("11T06:40", 65_500), count("11T06:41", 6551)], None),
        (
            [count("11T06:40", 65_500), count("11T06:41", 65_501)],
            "65,501 on Wed 11 Jun 06:41 is far above the estimate of 6,550",
        ),
        ([count("11T06:40", 480), count("11T09:40", 660)], None),
    ],
)
def test_an_implausible_count_is_recorded_with_a_warning(counts, doubted):
    story = timeline(line(*counts))
    assert story.situation.produced == counts[-1]["produced"]
    assert [doubted in warning for warning in progress.count_warnings(story)] == [True] * bool(doubted)


def test_a_first_count_before_any_plan_is_plausible_if_it_fits_the_order():
    story = timeline(case(machine("m1", (60, 50, 5))), "11T08:00")
    assert [story.is_plausible(units) for units in (3000, 65_500)] == [True, False]


@pytest.mark.parametrize(
    ("at", "activity"),
    [
        ("02T07:00", "running"),
        ("02T10:10", "break"),
        ("02T12:30", "stop"),
        ("02T23:00", "off"),
        ("03T07:30", "standing"),
        ("03T08:30", "waiting"),
        ("03T09:30", "standing"),  # the repair is overdue
        ("30T07:00", "complete"),
    ],
)
def test_what_the_line_is_doing(at, activity):
    events = [
        window("02", "stop", "02T12:00", "02T13:00"),
        event("03T07:00", "failure", machine="m1", until="2025-06-03T09:00"),
        event("03T08:00", "plan", structure=[{"machine": "m1", "by": "m1", "mode": "wait"}], states={"m1": "1"}),
        event("03T11:00", "repair", machine="m1"),
    ]
    assert timeline(line(*events), at).activity() == activity


def test_a_repair_in_the_doubled_hour_follows_its_failure_on_the_articles_calendar_too():
    # From 22:00 to 02:50 summer time, and from 02:10 winter time until the eight hours are over.
    night = {"shift_start": "22:00", "weekdays": ["sat"], "time_zone": "Europe/Warsaw"}
    data = line(calendar=night) | {"order": {"quantity": 900, "start": "2026-10-24", "due": "2026-11-30"}}
    data["events"] = [
        {"at": "2026-10-24", "type": "plan", "states": {"m1": "1"}},
        {"at": "2026-10-25T02:10+01:00", "type": "repair", "machine": "m1"},
        {"at": "2026-10-25T02:50", "type": "failure", "machine": "m1"},
    ]
    situation = Timeline(parse_case(data), datetime(2026, 10, 25, 12)).situation
    assert (situation.failed, situation.produced) == ([], 460)


def test_a_zone_can_be_given_later():
    failure = event("02T08:00", "failure", machine="m1", until="2025-06-03T09:00")
    zoned = event("02T09:00", "line", calendar=TWO | {"time_zone": "Europe/Warsaw"})
    unzoned, repair = event("02T10:00", "line", calendar=TWO), event("02T09:00Z", "repair", machine="m1")
    story = timeline(line(count("02T07:00", 59), failure))
    for happening in (zoned, unzoned, repair):
        story.apply(parse_event(happening))
    whole = timeline(line(count("02T07:00", 59), failure, zoned, unzoned, repair))
    assert story.situation.now.isoformat() == whole.situation.now.isoformat() == "2025-06-02T11:00:00+02:00"
    assert (story.situation.produced, story.ledger.last_count) == (119, whole.ledger.last_count)
