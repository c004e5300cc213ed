from datetime import date

import pytest

from dashboard.pages.setup import calendar as working_time
from tests.builders import shift

DAY = {"shifts": [shift("06:00", "14:00", name="Day")]}


def editor(visit, calendar=DAY):
    return visit("line", calendar).force(working_time.ask.id())


def test_one_tap_moves_to_shifts_and_leaves_what_was_made(visit, situation):
    screen = visit("line", {"shift_h": 7.5, "country": "PL"}).force(working_time.move.id())
    calendar = situation().workdays.calendar
    assert (calendar.shifts[0].span, calendar.country, situation().produced) == ((360, 810), "PL", 450 + 180)
    assert "has shifts already" in screen.refresh().force(working_time.move.id(again=True)).toast


def test_a_preset_keeps_what_else_was_typed(visit, situation):
    screen = editor(visit).fill(max_overtime_h="1,5", country="de-Augsburg", closed="2025-06-05").tap("Two shifts")
    assert "75 h of regular time a week" in screen.dialog
    screen.fill(time_zone="Europe/Berlin").tap("Save")
    workdays = situation().workdays
    assert (workdays.calendar.max_overtime_h, workdays.calendar.country) == (1.5, "DE-Augsburg")
    assert [workdays.hours(date(2025, 6, day)) for day in (2, 3, 5)] == [8, 15, 0]
    assert (situation().now.isoformat(), situation().produced) == ("2025-06-03T09:00:00+02:00", 660)


def test_a_short_friday_is_a_shift_of_its_own(visit, situation):
    screen = editor(visit).fill(shift_0_days=["mon", "tue", "wed", "thu"]).tap("Add a shift").tap("Add a shift")
    screen.fill(shift_2_days=["fri"], shift_2_start="6", shift_2_end="1130", shift_2_breaks="9 - 9.15")
    screen.tap("Remove shift 2").tap("Save")
    assert [situation().workdays.hours(date(2025, 6, day)) for day in (5, 6)] == [8, 5.25]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"shift_0_end": "25:00"}, "Shift 1: Ends at: is not a time of day"),
        ({"shift_0_breaks": "lunch"}, "Shift 1: Breaks: cannot be read"),
        ({"shift_0_breaks": "15:00-15:30"}, "Shift 1: the break from 15:00 to 15:30 does not lie within"),
        ({"shift_0_days": []}, "Shift 1: Starts on: no day is chosen"),
        ({"shift_0_end": "15:00"}, "'Early' and 'Late' overlap on Mon at 14:00"),
        ({"country": "Poland"}, "Public holidays of: no holidays are known"),
        ({"max_overtime_h": "30"}, "Most overtime, h a day: is 30"),
        ({"closed": "Christmas"}, "Closed days:"),
    ],
)
def test_a_refusal_names_the_shift_and_the_field(visit, situation, typed, message):
    screen = editor(visit).tap("Two shifts").fill(**typed).tap("Save")
    assert message in screen.refusal
    assert len(situation().workdays.calendar.shifts) == 1


def test_the_articles_day_can_still_be_edited(visit, situation):
    screen = editor(visit, {}).fill(shift_h=20, max_overtime_h=5).tap("Save")
    assert "Regular hours a day: must be above 0, and with the overtime at most 24" in screen.refusal
    screen.fill(shift_h=10, weekdays=["mon", "sat"]).tap("Save")
    assert [situation().workdays.hours(date(2025, 6, day)) for day in (6, 7)] == [0, 10]
