from datetime import date, datetime
from itertools import pairwise

import pytest

from solver import CaseError
from solver.domain import Calendar
from solver.timeline import progress
from solver.worktime import SHIFT_PRESETS, Workdays, dates, move_to_shifts
from tests.builders import case, event, machine, shift, timeline, window

EARLY, NIGHT = shift("06:00", "14:00", ("09:30", "10:00"), name="Early"), shift("22:00", "06:00", name="Night")


def june(text):
    return datetime.fromisoformat(f"2025-06-{text}")


def workdays(*events, **calendar):
    return timeline(case(machine("m1", (60, 50, 5)), calendar=calendar, events=events)).situation.workdays


@pytest.mark.parametrize(
    ("at", "status", "name", "day"),
    [
        ("02T05:59", "off", None, 2),
        ("02T06:00", "shift", "Early", 2),
        ("02T09:45", "break", "Early", 2),
        ("02T12:30", "stop", "Early", 2),
        ("02T15:00", "off", None, 2),
        ("03T05:00", "shift", "Night", 2),
        ("03T06:30", "shift", "Early", 3),  # the next shift leaves no room for overtime
        ("07T07:00", "overtime", "Night", 6),
        ("07T08:00", "off", None, 7),
        ("08T23:00", "shift", "Extra", 8),
        ("09T03:00", "shift", "Extra", 8),
    ],
)
def test_what_an_instant_belongs_to(at, status, name, day):
    adjusted = window("01", "stop", "02T12:00", "02T13:00"), window("01", "extra", "08T22:00", "09T04:00")
    time = workdays(*adjusted, shifts=[EARLY, NIGHT], max_overtime_h=2)
    found = time.shift_at(june(at))
    assert (time.status(june(at)), found and found.name, time.date_of(june(at)).day) == (status, name, day)


def test_a_closed_day_drops_the_shifts_that_start_on_it():
    time = workdays(shifts=[EARLY, NIGHT], closed=["2025-06-03"])
    assert (time.status(june("03T05:00")), time.next_working(june("03T06:00"))) == ("shift", june("04T06:00"))
    assert [time.instant(date(2025, 6, day)) for day in (2, 3)] == [june("02T06:00"), june("03T00:00")]
    assert time.end_of(date(2025, 6, 2)) == june("03T06:00")


def test_of_a_stop_and_extra_time_the_later_holds():
    stop, extra = window("01", "stop", "02", "02"), window("01", "extra", "02T06:00", "02T08:00")
    hours = [workdays(*both, shifts=[EARLY]).hours(date(2025, 6, 2)) for both in [(stop, extra), (extra, stop)]]
    assert hours == [2, 0]


def test_a_night_over_a_clock_change_lasts_seven_or_nine_hours():
    time = Workdays(Calendar(time_zone="Europe/Warsaw", shifts=[NIGHT | {"days": ["sat"]}]))
    assert [time.hours(day) for day in (date(2026, 3, 28), date(2026, 6, 6), date(2026, 10, 24))] == [7, 8, 9]
    doubled = ["2026-10-25T02:50", "2026-10-25T01:10Z"]
    first, second = (time.instant(datetime.fromisoformat(text)) for text in doubled)
    assert (first.isoformat(), second.isoformat()) == ("2026-10-25T02:50:00+02:00", "2026-10-25T02:10:00+01:00")
    assert (second - first).seconds == 20 * 60


def test_the_presets_give_their_hours():
    weeks = [Workdays(Calendar(shifts=shifts)) for _, shifts in SHIFT_PRESETS.values()]
    assert [time.regular_seconds(june("02T00:00"), june("09T00:00")) / 3600 for time in weeks] == [37.5, 75, 112.5]


def test_a_new_calendar_leaves_earlier_dates_alone():
    time = workdays(event("04T08:00", "line", calendar={"shifts": [EARLY, NIGHT]}))
    assert [time.hours(date(2025, 6, day)) for day in (3, 4)] == [8, 15.5]


def test_the_move_to_shifts_keeps_the_past_and_every_days_hours():
    changes = {"03": 5, "05": 4, "06": 0, "07": 6, "09": 9.5}
    events = [event("02", "plan", states={"m1": "1"})]
    events += [window("02", "hours", day, day) | {"hours": hours} for day, hours in changes.items()]
    data = case(machine("m1", (70, 50, 5)), events=events, calendar={"shift_start": "22:00", "max_overtime_h": 1})
    story = timeline(data, "05T01:00")
    before, past = story.situation, progress.daily_schedule(story, None)[:4]
    for happening in move_to_shifts(before.workdays, before.now):
        story.apply(happening.dated(before.now))
    after, days = story.situation, list(dates(date(2025, 6, 1), date(2025, 6, 12)))
    assert not after.workdays.whole_days
    for since, till in pairwise(map(before.workdays.instant, days)):
        assert after.workdays.regular_seconds(since, till) == before.workdays.regular_seconds(since, till)
    assert (after.produced, after.part_made) == (before.produced, before.part_made)
    assert progress.daily_schedule(story, None)[:4] == past


def test_stops_that_are_over_make_room_for_new_ones(monkeypatch):
    monkeypatch.setattr("solver.worktime.workdays.MAX_STOPS", 2)
    stops = [window("03", "stop", f"0{day}T08:00", f"0{day}T09:00") for day in (2, 3, 4, 5)]
    time = workdays(*stops[:3], shifts=[EARLY])
    assert [time.hours(date(2025, 6, day)) for day in (2, 3, 4)] == [7.5, 6.5, 6.5]
    with pytest.raises(CaseError, match="lie ahead already"):
        workdays(*stops, shifts=[EARLY])


def test_a_stop_keeps_its_time_of_day_when_a_zone_is_given():
    time = workdays(window("02", "stop", "04T08:00", "04T09:00"), shifts=[EARLY])
    zoned = time.with_calendar(Calendar(shifts=[EARLY], time_zone="Asia/Tokyo"), june("02T07:00"))
    assert zoned.status(june("04T08:30")) == "stop"
