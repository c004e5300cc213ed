"""The line makes a unit a minute. Monday's early shift has 450 working minutes, with a break from 10:00 to 10:30."""

from datetime import datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dashboard.components import chosen_shift
from dashboard.frame import Screen
from dashboard.frame.screen import Address
from dashboard.roles import AT_THE_MACHINE
from solver.account.period import NO_REASON, SLOW, UNREPORTED
from tests.dashboard.signals.floor import SHIFTS, WEEK, lathe


def account(floor, shift="02T06:00"):
    address = Address(page="shift", line=floor.line, shift=shift if len(shift) > 8 else f"2025-06-{shift}")
    return Screen(floor.services, AT_THE_MACHINE, address).once(chosen_shift.account)


def happen(floor, *events, until):
    for at, kind, fields in events:
        floor.wait(until=at)
        floor.record(kind, **fields)
    floor.wait(until=until)


def losses(account):
    return {loss.reason: (loss.machines, round(loss.seconds / 60), round(loss.units)) for loss in account.losses}


def made(account):
    return [hour.made for hour in account.hours()]


def test_an_undisturbed_shift_meets_its_target_by_estimate(floor):
    floor.wait(until="02T11:15")
    shift = account(floor)
    assert [hour.target for hour in shift.hours()] == [60, 60, 60, 60, 30, 60, 60, 60]
    assert made(shift) == [60, 60, 60, 60, 30, 15, None, None]
    assert (shift.good, shift.target_so_far, shift.target, shift.estimated, shift.losses) == (285, 285, 450, True, [])


def test_availability_performance_and_quality(floor):
    happen(
        floor,
        ("02T07:00", "failure", {"machine": "m1", "reason": "Tool"}),
        ("02T07:50", "repair", {"machine": "m1"}),
        ("02T14:00", "count", {"produced": 360}),
        ("02T15:00", "scrap", {"units": 18, "reason": "Bore", "machine": "m2", "made_at": "2025-06-02T13:00"}),
        until="02T16:00",
    )
    shift = account(floor)
    assert (shift.availability, shift.performance, shift.quality) == pytest.approx((400 / 450, 360 / 400, 342 / 360))
    assert losses(shift) == {"Tool": (("m1",), 50, 50), SLOW: ((), 0, 40), "Scrap: Bore": (("m2",), 0, 18)}
    assert (made(shift), shift.estimated) == ([54, 9, 54, 54, 27, 54, 54, 36], False)
    assert (account(floor, "02T14:00").good, floor.produced) == (120, 360 - 18 + 120)


def test_a_count_is_shared_among_the_shifts_since_the_one_before(floor):
    happen(floor, ("02T21:30", "count", {"produced": 720}), until="02T22:00")  # 900 were expected
    assert (account(floor).good, account(floor, "02T14:00").good) == (360, 360 + 30)


def test_a_count_that_corrects_a_slip_is_shared_as_if_the_slip_had_not_been(floor):
    happen(floor, ("02T07:00", "count", {"produced": 600}), ("02T08:00", "count", {"produced": 110}), until="02T08:00")
    assert made(account(floor))[:2] == [55, 55]


def test_a_reason_given_later_holds_for_the_whole_failure_and_a_break_is_no_loss(floor):
    happen(
        floor,
        ("02T09:40", "failure", {"machine": "m2"}),
        ("02T10:40", "failure", {"machine": "m2", "reason": "Electrical"}),
        ("02T10:50", "repair", {"machine": "m2"}),
        ("02T13:30", "failure", {"machine": "m2"}),
        until="02T15:00",
    )
    assert losses(account(floor)) == {"Electrical": (("m2",), 40, 40), NO_REASON: (("m2",), 30, 30)}
    assert losses(account(floor, "02T14:00")) == {NO_REASON: (("m2",), 60, 60)}


def test_a_slowdown_and_one_of_two_machines_out_cost_units_but_no_time(build):
    floor = build(lathe("m2", 120, count=2))
    happen(
        floor,
        ("02T07:00", "failure", {"machine": "m2", "reason": "Tool"}),
        ("02T08:00", "repair", {"machine": "m2"}),
        ("02T09:00", "slowdown", {"machine": "m2", "percent": 20}),
        until="02T10:00",
    )
    assert losses(account(floor)) == {"Tool": (("m2",), 0, 30), "Recorded slowdown": (("m2",), 0, 10)}


def test_the_set_up_of_a_cover_is_a_loss(build):
    cover = {"machine": "m2", "by": "s1", "mode": "spare"}
    floor = build(spares=[lathe("s1")], covers=[cover | {"setup_h": 0.75}])
    plan = {"structure": [cover], "states": {"m1": "1", "m2": "1"}}
    happen(floor, ("02T07:00", "failure", {"machine": "m2"}), ("02T07:30", "plan", plan), until="02T09:00")
    assert losses(account(floor)) == {"Set-up for a cover": ((), 45, 45), NO_REASON: (("m2",), 30, 30)}


def test_time_without_an_order_has_no_target_and_two_orders_add_up(build):
    floor = build(quantity=90)
    order = {"quantity": 500, "start": "2025-06-02", "due": "2025-06-09"}
    happen(floor, ("02T09:00", "next_order", {"order": order}), until="02T10:00")
    shift = account(floor)
    assert (made(shift)[:4], shift.target_so_far, shift.availability) == ([60, 30, 0, 60], 150, 1)


@pytest.mark.slow
def test_a_stop_that_only_the_signals_show_is_blamed_on_the_machine_at_fault(build):
    floor = build(spares=[lathe("s1")])
    floor.connect("m1", "m2", "s1")
    floor.say("s1", state="fault")  # but it is not in use
    floor.make(60, m1=50, m2=60)
    floor.say("m2", state="idle")
    floor.wait(5)
    floor.say("m1", state="fault")
    floor.wait(1195)
    floor.make(40, m1=50, m2=60)
    floor.crash()
    shift = account(floor)
    assert (made(shift)[:2], losses(shift), shift.estimated) == ([60, 40], {UNREPORTED: (("m1",), 20, 20)}, False)
    floor.record("failure", machine="m1", at="2025-06-02T07:00", reason="Tool")
    floor.record("repair", machine="m1", at="2025-06-02T07:20")
    assert losses(account(floor)) == {"Tool": (("m1",), 20, 20)}


def test_the_old_calendar_has_one_shift_a_day_with_its_overtime(build):
    floor = build(calendar={"shift_start": "06:30", "max_overtime_h": 2, "time_zone": "Europe/Warsaw"}, quantity=10_170)
    floor.wait(until="03T05:00")  # 21 days make 10,080, so the first have a few minutes of overtime
    shift = account(floor, "03T05:00")
    assert (shift.clock.at(shift.since).isoformat(), made(shift)[0]) == ("2025-06-02T06:30:00+02:00", 30)
    assert shift.good == shift.target == floor.produced == 485


def test_a_night_shift_over_the_autumn_clock_change_has_nine_hours(build):
    night = {"name": "Night", "days": [*WEEK, "sat"], "start": "22:00", "end": "06:00"}
    floor = build(calendar=SHIFTS | {"shifts": [night]}, quantity=10**6)
    floor.time = datetime.fromisoformat("2025-10-26T12:00+01:00")
    assert made(account(floor, "2025-10-25T23:00")) == [60] * 9


EVENTS = st.sampled_from(
    [
        ("failure", {"machine": "m1"}),
        ("failure", {"machine": "m2", "reason": "Tool"}),
        ("repair", {"machine": "m1"}),
        ("repair", {"machine": "m2"}),
        ("slowdown", {"machine": "m2", "percent": 30}),
        ("count", 0.9),
        ("count", 1.02),
        ("scrap", {"units": 1}),
    ]
)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=10, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(300, 6000), EVENTS), max_size=9))
def test_the_shifts_add_up_to_the_order_and_their_hours_to_the_shift(build, steps):
    floor = build()
    for seconds, (kind, fields) in steps:
        floor.wait(seconds)
        floor.record(kind, **({"produced": round(floor.produced * fields)} if kind == "count" else fields))
    floor.wait(until="02T23:00")
    shifts = [account(floor), account(floor, "02T14:00")]
    assert sum(shift.good for shift in shifts) == floor.produced
    for shift in shifts:
        assert sum(made(shift)) == shift.good
        assert sum(loss.units for loss in shift.losses) > shift.target - shift.good - 2.5
