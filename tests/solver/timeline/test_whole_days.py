"""The timeline on the calendar of the article."""

from datetime import date, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import CaseError, parse_case, solve
from solver.domain import parse_event
from solver.plans import running_plan
from solver.search import Budget, Space, best_plan
from solver.timeline import daily_output, progress
from tests.builders import case, event, machine, timeline

START = event("02", "plan", states={"m1": "1", "m2": "1"})
SECOND_SHIFT = {"machine": "m2", "by": "m1", "mode": "second_shift"}
WAIT = {"machine": "m2", "by": "m2", "mode": "wait"}


def line(*events, setup_h=0, **more):
    """Two machines; in state 1 the cycle is 60 s, which makes 480 a day."""
    machines = [machine(name, (60, 50, 5), (50, 30, 6), (83, 90, 4)) for name in ("m1", "m2")]
    return case(*machines, events=events, covers=[SECOND_SHIFT | {"setup_h": setup_h}], **more)


def made(data, until):
    return timeline(data, until).situation.produced


def test_cycles_round_up_exactly():
    data = line(event("02", "plan", states={"m1": "2", "m2": "2"}), event("02", "slowdown", machine="m1", percent=10))
    assert solve(parse_case(data)).current.cycle_s == 55.0


def test_a_later_slowdown_replaces_an_earlier_one():
    slower = [event("03", "slowdown", machine="m1", percent=100), event("04", "slowdown", machine="m1", percent=20)]
    assert made(line(START, *slower), "05T06:00") == 480 + 240 + 400


def test_events_apply_in_time_order_then_file_order():
    counts = [event("04", "count", produced=7), event("04", "count", produced=9), event("03", "count", produced=5)]
    assert timeline(line(*counts)).situation.produced == 9


def test_nothing_is_made_without_a_plan_or_while_a_failure_is_uncovered():
    assert made(line(), "10T06:00") == 0
    stop = [event("02T10:00", "failure", machine="m2"), event("03T12:00", "repair", machine="m2")]
    assert made(line(START, *stop), "04T06:00") == 240 + 120
    assert solve(parse_case(line(START, stop[0]))).current is None


def test_the_part_made_unit_counts_toward_the_rest_of_the_day():
    # 30 s into a unit. Without it the day would give 479, and 480 could not be met.
    data = line(START, event("02T06:00:30", "count", produced=0), quantity=480, due="2025-06-02")
    assert solve(parse_case(data)).current.violations == ()


def test_a_night_shift_belongs_to_the_date_on_which_it_starts():
    days = daily_output(timeline(line(START, calendar={"shift_start": "22:00"}), "03T02:00"))
    assert {day: output.units for day, output in days.items()} == {date(2025, 6, 2): 240}


def test_overtime_is_spread_evenly_with_odd_units_earliest():
    data = line(START, quantity=1451, due="2025-06-04", calendar={"max_overtime_h": 1})
    assert [out.overtime for out in daily_output(timeline(data, "05T06:00")).values()] == [4, 4, 3]


def test_todays_overtime_stays_available_until_it_ends():
    for at, status in (("02T14:30", "optimal"), ("02T14:36", "infeasible")):  # 30 units need 25 min at 50 s
        data = line(event(at, "count", produced=0), quantity=30, due="2025-06-02", calendar={"max_overtime_h": 1})
        assert solve(parse_case(data)).status == status


def test_a_late_plan_works_overtime_at_the_cap_until_it_is_done():
    current = solve(parse_case(line(START, quantity=1700, due="2025-06-03", calendar={"max_overtime_h": 1}))).current
    assert (current.finish, current.overtime_h) == (date(2025, 6, 5), 3)  # three days of 540, then 80
    assert current.violations == ("the order would be late (Thu 5 Jun)",)


def test_set_up_and_the_lost_day_are_paid_once():
    cover = [
        event("03", "failure", machine="m2"),
        event("03", "plan", structure=[SECOND_SHIFT], states=START["states"]),
    ]
    again = [cover[1] | {"at": f"2025-06-{at}"} for at in ("04T07:00", "05T09:00")]
    # Set-up takes Tuesday and two hours of Wednesday, whose rest is the lost day.
    assert made(line(START, *cover, *again, setup_h=10), "05T06:00") == 480
    assert made(line(START, *cover, *again, setup_h=10), "06T06:00") == 960


def test_a_cover_runs_on_after_the_repair_until_the_next_plan():
    cover = [
        event("03", "failure", machine="m2"),
        event("03", "plan", structure=[SECOND_SHIFT], states=START["states"]),
    ]
    answer = solve(parse_case(line(START, *cover, event("05", "repair", machine="m2"))))
    assert (len(answer.current.structure), answer.recommended.structure) == (1, ())


def test_a_wait_makes_units_only_from_the_repair_event():
    wait = [
        event("03", "failure", machine="m2", until="2025-06-04"),
        event("03", "plan", structure=[WAIT], states=START["states"]),
    ]
    overdue = solve(parse_case(line(START, *wait, event("05", "count", produced=480))))
    assert overdue.current is None
    assert [choice.ruled_out_by for choice in overdue.structures] == ["", "the expected repair time has passed"]
    assert made(line(START, *wait, event("05T10:00", "repair", machine="m2")), "06T06:00") == 480 + 240


def test_a_measured_table_clears_slowdown_and_a_repair_restores_the_healthy_one():
    table = event("03", "states", machine="m1", states=machine("", (66, 40, 5))["states"])
    events = [START, event("02", "slowdown", machine="m1", percent=50), table]
    assert solve(parse_case(line(*events))).current.cycle_s == 66
    assert solve(parse_case(line(*events, event("04", "repair", machine="m1")))).current.cycle_s == 60
    table["states"][0]["id"] = "new"
    assert solve(parse_case(line(*events))).current is None


def test_hours_change_working_days_and_a_single_date_opens_a_closed_one():
    def hours(first, last, amount):
        return event("02", "hours", **{"from": f"2025-06-{first}", "to": f"2025-06-{last}", "hours": amount})

    workdays = timeline(line(hours("05", "09", 0), hours("06", "09", 4), hours("14", "14", 6))).situation.workdays
    assert [workdays.hours(date(2025, 6, day)) for day in (5, 6, 7, 9, 10, 14)] == [0, 4, 0, 4, 8, 6]


def test_a_country_closes_its_public_holidays():
    workdays = timeline(line(calendar={"country": "PL"})).situation.workdays
    assert [workdays.hours(date(2025, 6, day)) for day in (18, 19, 20)] == [8, 0, 8]  # Corpus Christi


def test_null_clears_a_requirement_and_the_others_stay():
    change = event("03", "requirements", requirements={"cycle_s": None})
    wanted = timeline(line(change, requirements={"cycle_s": [None, 70], "max_changes": 1})).situation.requirements
    assert (wanted.cycle_s, wanted.max_changes) == (None, 1)


def test_counts_that_keep_falling_short_imply_an_availability_and_using_it_keeps_the_past():
    counts = [event(f"0{day}", "count", produced=432 * (day - 2)) for day in (3, 4, 5)]
    assert progress.implied_availability(timeline(line(START, *counts[:2]))) is None
    assert progress.implied_availability(timeline(line(START, *counts))) == 0.9
    learnt = timeline(line(START, *counts, event("05", "settings", availability=0.9)), "06T06:00")
    assert [output.units for output in daily_output(learnt).values()] == [432] * 4
    assert progress.implied_availability(learnt) is None


def test_the_outcome_compares_plan_and_fact_and_the_next_order_keeps_the_machines():
    slower = event("03", "slowdown", machine="m1", percent=100)
    planned, actual = progress.outcomes(timeline(line(START, slower, quantity=960), "10T06:00"))
    assert (planned.finish, actual.finish) == (date(2025, 6, 3), date(2025, 6, 4))
    assert (planned.kwh, actual.kwh) == pytest.approx((960 * 10 / 60, 480 * 10 / 60 + 480 * 15 / 60))
    assert actual.cost - planned.cost == pytest.approx(8 * (2 * (36 + 18) + 5)), "a day of both machines"
    following = event("10", "next_order", order={"quantity": 5000, "start": "2025-06-11", "due": "2025-07-31"})
    assert made(line(START, slower, following, quantity=960), "12T06:00") == 240


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (
            event("03", "failure", machine="m9"),
            r"events\[0\] \(failure\): there is no machine 'm9'. Use one of: m1, m2",
        ),
        (event("03", "plan", states={"m1": "1"}), "no state for m2"),
        (event("03", "plan", states={"m1": "1", "m2": "7"}), "m2 has no state '7'"),
        (event("03", "plan", structure=[SECOND_SHIFT | {"mode": "merged"}], states={}), "has no cover “m1 does"),
        (event("03", "order", due="2025-05-01"), "lies before start"),
        (event("03", "failure", machine="m1", until="2025-06-02"), "lies before the failure"),
        (event("03", "requirements", requirements={"pinned": {"m1": "9"}}), "no m1 state '9'"),
        (event("03", "settings", max_overtime_h=20), "more than 24 hours"),
    ],
)
def test_an_event_that_makes_no_sense_is_refused_by_its_place(bad, message):
    with pytest.raises(CaseError, match=message):
        parse_case(line(bad))


MACHINES = st.sampled_from(["m1", "m2"])
HAPPENINGS = st.one_of(
    st.fixed_dictionaries(
        {"type": st.sampled_from(["slowdown", "wear"]), "machine": MACHINES, "percent": st.integers(0, 30)}
    ),
    st.fixed_dictionaries({"type": st.sampled_from(["failure", "repair"]), "machine": st.just("m2")}),
    st.fixed_dictionaries({"type": st.just("price"), "of": st.just("labour"), "percent": st.integers(-20, 20)}),
    st.fixed_dictionaries({"type": st.just("order"), "quantity": st.integers(6000, 13000)}),
    st.fixed_dictionaries({"type": st.just("settings"), "availability": st.sampled_from([0.83, 0.9, 1])}),
    st.builds(
        lambda day, h: {"type": "hours", "from": day, "to": day, "hours": h},
        st.dates(date(2025, 6, 2), date(2025, 6, 30)),
        st.sampled_from([0, 3.3, 10]),
    ),
    st.just({"type": "plan"}),
)


@settings(max_examples=120)
@given(
    st.lists(st.tuples(st.integers(0, 150_000), HAPPENINGS), max_size=8), st.lists(st.integers(1, 250_000), max_size=6)
)
def test_the_past_never_changes_and_an_undisturbed_plan_stays_on_time(happenings, glances):
    story = timeline(line(START, setup_h=3, quantity=11_500, calendar={"max_overtime_h": 3}))

    def happen(what, at):
        story.advance(at)
        before, produced = daily_output(story.copy()), story.situation.produced
        if what["type"] == "plan":
            plan, _ = best_plan(Space(story.situation, Budget()))
            if plan is None:
                return None
            what = {"type": "plan", "structure": plan.structure, "states": plan.states}
        story.apply(parse_event({"at": at, **what}))
        assert (daily_output(story), story.situation.produced) == (before, produced)
        return running_plan(story.situation)

    at, closed = datetime(2025, 6, 2, 6), {}
    for gap, what in happenings:
        happen(what, at := at + timedelta(seconds=gap))
        assert closed.items() <= daily_output(story).items()
        closed = {day: output for day, output in daily_output(story).items() if day < story.situation.today}
    if not story.situation.remaining or (plan := happen({"type": "plan"}, at)) is None:
        return
    promised = {
        row.day: row.made + row.planned for row in progress.daily_schedule(story, plan) if row.made + row.planned
    }
    for gap in glances:
        story.advance(at := at + timedelta(seconds=gap))
        assert not story.situation.remaining or running_plan(story.situation).violations == ()
    story.advance(datetime(2025, 7, 1, 6))
    assert story.situation.remaining == 0
    assert {day: output.units for day, output in daily_output(story).items()} == promised
    assert max(promised) == plan.finish
