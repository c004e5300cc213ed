"""Which shift made what. A unit takes a minute. Early is 06:00 to 14:00, and Late is 14:00 to 22:00."""

import pytest

from solver.timeline import count_warnings, daily_schedule, outcomes, shift_report
from tests.builders import case, event, machine, shift, timeline

EARLY, LATE = shift("06:00", "14:00", name="Early"), shift("14:00", "22:00", name="Late")
WITH_A_BREAK = shift("06:00", "14:00", ("10:00", "10:30"))
B = {"id": "B", "quantity": 5000, "start": "2025-06-02", "due": "2025-06-30"}


def line(*events, shifts=(EARLY, LATE), planned="02T06:00", **order):
    plan = [event(planned, "plan", states={"m1": "1"})] if planned else []
    data = case(machine("m1", (60, 50, 5)), calendar={"shifts": list(shifts)}, events=[*plan, *events])
    return data | {"order": B | {"id": "A"} | order, "queue": [B]}


def count(at, produced, **more):
    return event(at, "count", produced=produced, **more)


def shifts(data):
    return shift_report(timeline(data)).shifts


def made(data):
    return [each.made for each in shifts(data)]


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([count("02T10:00", 240), event("02T10:00", "switch", id="B"), count("02T22:00", 360)], [360, 240]),
        ([count("02T14:00", 300), count("02T14:30", 330), count("02T22:00", 780)], [300, 480]),
        ([count("02T14:00", 450), event("02T14:20", "scrap", units=10), count("02T14:40", 480)], [450, 30]),
        (
            [
                *(count("02T13:00", 420), event("02T13:00", "switch", id="B")),
                *(count("02T14:00", 60), event("02T14:00", "switch", id="A"), count("02T22:00", 720)),
            ],
            [480, 300],
        ),
        (
            [event("02T10:00", "switch", id="B"), event("02T18:00", "switch", id="A"), count("02T22:00", 400)],
            [440, 440],
        ),
        ([count("02T14:00", 2800), count("02T22:00", 900)], [450, 450]),
        ([count("02T14:00", 480), count("02T22:00", 478)], [478, 0]),
        ([count("02T14:00", 480), count("02T14:00", 485), count("02T15:00", 545)], [485, 60]),
        ([event("02T14:10", "scrap", units=30), count("02T15:00", 510)], [460, 50]),
        ([event("02T15:00", "scrap", units=30, made_at="2025-06-02T13:00")], [450, 60]),
    ],
    ids=[
        *("a switch", "two counts in an hour", "scrap between counts", "a resumed order", "one count over a pause"),
        *("a slip", "a count that falls", "counted again", "more scrap than the shift made", "scrap entered later"),
    ],
)
def test_counts_are_shared_among_the_shifts(events, expected):
    assert made(line(*events)) == expected


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (line(count("02T14:00", 480), shifts=[WITH_A_BREAK]), [480]),
        (line(count("02T18:00", 720), shifts=[EARLY]), [720]),
        (line(count("02T23:00", 1020)), [480, 540]),
        (line(count("02T14:00", 480), count("03T06:00", 570), count("03T14:00", 1050), shifts=[EARLY]), [570, 480]),
        (line(count("02T14:00", 480), count("03T06:30", 600), shifts=[EARLY]), [570, 30]),
        (line(count("02T14:00", 480), count("02T15:00", 540), shifts=[EARLY], quantity=480), [540]),
        (line(count("02T12:00", 360), quantity=100), [360]),
        (line(event("02T08:00", "failure", machine="m1"), count("02T14:00", 480)), [480]),
        (line(count("02T10:30", 3030), planned="02T10:00", made=3000), [30]),
    ],
    ids=[
        *("through the break", "past the end", "past the day's end", "unattended", "unattended, counted late"),
        *("between orders", "beyond the quantity", "during a failure", "already made"),
    ],
)
def test_time_in_which_the_line_demonstrably_ran_is_running_time(data, expected):
    assert [(each.made, each.availability, each.performance) for each in shifts(data)] == [
        (units, pytest.approx(1), pytest.approx(1)) for units in expected
    ]


def test_a_slightly_faster_shift_keeps_its_units_and_shows_it():
    monday, tuesday = shifts(line(count("02T14:00", 480), count("03T14:00", 1008), shifts=[EARLY]))
    assert (monday.made, tuesday.made, tuesday.performance) == (480, 528, pytest.approx(1.1))


def test_oee_is_the_share_of_the_time_that_good_units_account_for():
    failure = event("02T07:00", "failure", machine="m1"), event("02T08:00", "repair", machine="m1")
    [early] = shifts(line(*failure, event("02T13:00", "scrap", units=18), count("02T14:00", 360)))
    assert (early.availability, early.performance, early.quality) == pytest.approx((7 / 8, 378 / 420, 360 / 378))
    assert (early.scrap, early.oee) == (18, pytest.approx(360 / 480))


def test_a_shift_without_production_time_has_no_shares_and_one_that_stood_has_none_to_show():
    _, idle = shifts(line(count("02T22:00", 100), quantity=100))
    _, stood = shifts(line(event("02T14:00", "failure", machine="m1"), count("02T22:00", 480)))
    [unplanned] = shifts(line(count("02T14:00", 300), planned=None))
    figures = [(s.made, s.availability, s.performance, s.quality, s.oee) for s in (idle, stood, unplanned)]
    assert figures == [(0, None, None, None, None), (0, 0, None, None, 0), (300, None, None, 1, None)]


def test_what_was_made_already_counts_for_the_order_and_costs_nothing():
    story = timeline(line(quantity=3100, made=3000), "02T12:00")
    planned, actual = outcomes(story)
    assert (story.situation.produced, daily_schedule(story, None)[0].cumulative) == (3100, 3100)
    assert (planned.units, actual.units, actual.cost) == (100, 100, pytest.approx(planned.cost))
    waiting = line(event("02T07:00", "switch", id="B")) | {"queue": [B | {"made": 40}]}
    assert timeline(waiting, "02T08:00").situation.produced == 100


def test_a_new_calendar_leaves_the_shifts_that_are_over():
    longer = event("02T15:00", "line", calendar={"shifts": [shift("08:00", "20:00", name="Day")]})
    found = [(s.name, s.start.hour, s.end.hour, s.made) for s in shifts(line(longer, count("03T09:00", 900)))]
    assert found == [("Early", 6, 14, 480), ("Late", 14, 15, 60), ("Day", 15, 20, 300), ("Day", 8, 20, 60)]


def test_counts_between_the_first_and_last_of_an_hour_leave_no_trace():
    ends = count("02T10:05", 240), count("02T10:55", 280)
    plain, busy = timeline(line(*ends)), timeline(line(*ends, count("02T10:20", 65_500), count("02T10:30:30", 250)))
    assert (busy.situation, busy.ledger) == (plain.situation, plain.ledger)


def test_a_gateway_whose_line_stands_is_not_doubted_and_its_order_runs_until_the_count_says():
    counts = [count(f"02T06:{minute:02}", 5) for minute in range(5, 60, 5)]
    story = timeline(line(*counts, quantity=10))
    assert (count_warnings(story), sum(spell.seconds for spell in story.ledger.spells)) == ((), 55 * 60)
