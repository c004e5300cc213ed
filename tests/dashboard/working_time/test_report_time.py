from datetime import date

import pytest

from dashboard.components.reports import report_time
from tests.builders import shift

DAY = {"shifts": [shift("06:00", "14:00")]}


def dialog(visit, calendar=DAY):
    return visit("dispatch", calendar).force(report_time.ask.id())


@pytest.mark.parametrize(
    ("calendar", "preset", "day", "hours"),
    [
        (DAY, "Stop for 30 min", 3, 7.5),
        (DAY, "Stop until 14:00", 3, 3),
        (DAY | {"time_zone": "Asia/Tokyo"}, "Stop for 1 h", 3, 7),
        (DAY, "No work on Wed 4 Jun", 4, 0),
        (DAY, "Work Sat 7 Jun 06:00 to 14:00", 7, 8),
        ({}, "Half a shift today", 3, 4),
        ({}, "Work on Sat 7 Jun", 7, 8),
    ],
)
def test_a_preset_records_at_once(visit, situation, calendar, preset, day, hours):
    assert not dialog(visit, calendar).tap(preset).dialog
    assert situation().workdays.hours(date(2025, 6, day)) == hours


def test_a_stop_that_is_entered_afterwards_corrects_the_estimate(visit, situation):
    screen = dialog(visit).fill(from_time="07:00", to_time="06:30").tap("Record")
    assert "To the time: Tue 3 Jun 06:30 is not after the start" in screen.refusal
    screen.fill(to_time="07:45").tap("Record")
    assert situation().produced == 480 + 180 - 45


def test_what_is_entered_already_is_listed(visit):
    screen = dialog(visit).tap("Stop for 1 h").force(report_time.ask.id())
    assert "a stop Tue 3 Jun 09:00 to 10:00" in screen.dialog
