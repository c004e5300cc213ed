"""The timeline and the evaluator against a plain simulation, minute by minute, that shares no code with them."""

import math
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import parse_case
from solver.domain import parse_event
from solver.plans import running_plan
from solver.timeline import Timeline, daily_output, progress
from tests.builders import case, machine

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
CYCLES = {"1": Fraction("47.3"), "2": Fraction(90), "3": Fraction(1234)}
DAYS = 30
# Each begins two days before its zone's clocks change, if they do.
PLACES = [
    ("Europe/Warsaw", date(2026, 10, 23)),
    ("Europe/Warsaw", date(2026, 3, 27)),
    ("America/New_York", date(2026, 10, 30)),
    ("America/Santiago", date(2026, 9, 4)),
    ("Australia/Lord_Howe", date(2026, 4, 3)),
    ("Asia/Kolkata", date(2026, 6, 1)),
]


@st.composite
def weeks(draw):
    """Shifts as (weekdays, start, end, breaks), in minutes from midnight. Together they span at most 24 hours."""
    at, shifts = draw(st.integers(0, 47)) * 30, []
    limit = at + 1440
    for _ in range(draw(st.integers(1, 3))):
        end = min(limit, at + draw(st.sampled_from([240, 450, 480, 720, 1440])))
        if at >= 1440 or end - at < 120:
            break
        pause = draw(st.integers(at, end - 40))
        days = draw(st.sets(st.integers(0, 6), min_size=3))
        shifts.append((days, at, end, draw(st.sampled_from([[], [(pause, pause + 40)]]))))
        at = end + draw(st.sampled_from([0, 0, 60]))
    return shifts


WINDOW = {"in": st.integers(-120, 3000), "for": st.integers(1, 900)}
HAPPENINGS = st.one_of(
    st.fixed_dictionaries({"type": st.sampled_from(["stop", "extra"]), **WINDOW}),
    st.fixed_dictionaries({"type": st.just("plan"), "state": st.sampled_from(list(CYCLES))}),
    st.fixed_dictionaries({"type": st.just("slowdown"), "percent": st.sampled_from([0, 10, 35])}),
    st.fixed_dictionaries({"type": st.sampled_from(["failure", "repair"])}),
    st.fixed_dictionaries({"type": st.sampled_from(["count", "scrap"]), "units": st.integers(1, 30)}),
)


class Simulation:
    """Time is in minutes since 1970."""

    def __init__(self, zone, first_day, shifts, cap_h, closed, availability, quantity):
        self.zone, self.availability, self.quantity = ZoneInfo(zone), Fraction(str(availability)), quantity
        self.regular, self.overtime, self.shift_ends = set(), set(), {}
        for day in (first_day + timedelta(i) for i in range(-1, DAYS)):
            for days, start, end, breaks in shifts:
                if day.weekday() in days and day != closed:
                    own = set(range(self.minute(day, start), self.minute(day, end)))
                    pauses = {m for a, b in breaks for m in range(self.minute(day, a), self.minute(day, b))}
                    self.regular |= own - pauses
                    self.shift_ends[day] = (
                        self.shift_ends.get(day, [self.minute(day, start)])[0],
                        self.minute(day, end),
                    )
        for day, (_, end) in self.shift_ends.items():
            following = [start for other, (start, _) in self.shift_ends.items() if other > day]
            self.overtime |= set(range(end, min([end + 60 * cap_h, *following])))
        self.now = self.minute(first_day, 0)
        self.due = self.now + 5 * 1440 + 617
        self.made, self.state, self.slowdown, self.failed, self.booked, self.finish = (
            Fraction(0),
            None,
            0,
            False,
            {},
            None,
        )

    def minute(self, day, minutes):
        local = datetime.combine(day, time()) + timedelta(minutes=minutes)
        return int(local.replace(tzinfo=self.zone).timestamp()) // 60

    @property
    def unit_s(self):
        return Fraction(math.ceil(CYCLES[self.state] * (100 + self.slowdown) / 10), 10) / self.availability

    def run(self, until):
        for minute in range(self.now, until) if self.state and not self.failed else ():
            booked = (60 if self.booked is None else self.booked.get(minute, 0)) * (minute in self.overtime)
            seconds = 60 if minute in self.regular else booked
            if seconds and self.made < self.quantity:
                needed = (self.quantity - self.made) * (unit_s := self.unit_s)
                self.made = min(self.quantity, self.made + seconds / unit_s)
                self.finish = 60 * minute + needed
        self.now = until

    def happen(self, what):
        """Returns the event as a case file has it."""
        kind, event = what["type"], {"type": what["type"], "at": stamp(self.now)}
        if kind in ("stop", "extra"):
            window = range(self.now + what["in"], self.now + what["in"] + what["for"])
            self.regular = self.regular | set(window) if kind == "extra" else self.regular - set(window)
            self.overtime -= set(window)
            if kind == "extra":  # on a later date it is the next shift, and ends the overtime before it
                begins = datetime.fromtimestamp(60 * window[0], self.zone).date()
                end = self.shift_ends.get(begins - timedelta(1), (0, 0))[1]
                self.overtime -= set(range(max(end, window[0]), end + 180))
            return event | {"from": stamp(window[0]), "to": stamp(window[-1] + 1)}
        if kind == "plan":
            self.state, self.booked = what["state"], {}
            ahead = range(self.now, self.due)
            short = (self.quantity - self.made) * self.unit_s - 60 * len(self.regular.intersection(ahead))
            for minute in sorted(self.overtime.intersection(ahead)) if not self.failed else ():
                self.booked[minute] = max(0, min(60, short))
                short -= 60
            self.booked = None if short > 0 and not self.failed else self.booked
            return event | {"states": {"m1": self.state}}
        if kind == "count":
            self.made = (
                Fraction(max(0, int(self.made) - what["units"] + 1))
                if what["units"] > 1 and self.made >= 1
                else self.made
            )
            return event | {"produced": int(self.made)}
        if kind == "scrap":
            self.made -= min(int(self.made), what["units"])
            return event | {"units": what["units"]}
        self.failed = kind == "failure" or (self.failed and kind != "repair")
        self.slowdown = what.get("percent", self.slowdown * (kind == "failure"))
        return event | {"machine": "m1"} | ({"percent": self.slowdown} if kind == "slowdown" else {})


def stamp(minute):
    return datetime.fromtimestamp(60 * minute, UTC).strftime("%Y-%m-%dT%H:%MZ")


def clock(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


@pytest.mark.slow
@settings(max_examples=80)
@given(
    st.sampled_from(PLACES),
    weeks(),
    st.sampled_from([0, 1, 3]),
    st.sampled_from([1, 0.85]),
    st.sampled_from([0.3, 0.95, 1.02, 1.1, 1.5]),
    st.lists(st.tuples(st.integers(0, 900), HAPPENINGS), max_size=7),
)
def test_output_agrees_the_past_stays_and_a_plan_ends_when_it_said(
    place, shifts, cap_h, availability, load, happenings
):
    zone, first_day = place
    closed = first_day + timedelta(3)
    plant = Simulation(zone, first_day, shifts, cap_h, closed, availability, 0)
    regular_s = 60 * len(plant.regular.intersection(range(plant.now, plant.due)))
    plant.quantity = max(40, int(load * regular_s * availability / CYCLES["2"]))
    week = [
        {"days": [WEEK[day] for day in days], "start": clock(start), "end": clock(end)}
        | {"breaks": [[clock(a), clock(b)] for a, b in breaks]}
        for days, start, end, breaks in shifts
    ]
    calendar = {"time_zone": zone, "shifts": week, "max_overtime_h": cap_h, "closed": [str(closed)]}
    data = case(
        machine("m1", *((float(t), 50, 5) for t in CYCLES.values())), calendar=calendar, availability=availability
    )
    data["order"] = {"quantity": plant.quantity, "start": stamp(plant.now), "due": stamp(plant.due)}
    story, past = Timeline(parse_case(data)), {}

    running = {"type": "plan", "state": "2"}
    for gap, what in [(0, running), *happenings, (0, {"type": "repair"}), (0, running)]:
        plant.run(plant.now + gap)
        data["events"].append(plant.happen(what))
        story.apply(parse_event(data["events"][-1]))
        assert story.situation.produced + story.situation.part_made == pytest.approx(plant.made, abs=1e-3)
        if what["type"] not in ("count", "scrap"):
            assert past.items() <= daily_output(story).items()
        past = {
            day: output for day, output in daily_output(story).items() if day < story.situation.today - timedelta(1)
        }
    assert Timeline(parse_case(data)).situation == story.situation, "read at once or event by event"

    if story.situation.remaining:
        plan = running_plan(story.situation)
        promised = {row.day: row.made + row.planned for row in progress.daily_schedule(story, plan) if row.planned}
        plant.run(plant.minute(first_day, DAYS * 1440))
        story.advance(datetime.fromtimestamp(60 * plant.now, UTC))
        assert (plant.made, story.situation.remaining) == (plant.quantity, 0)
        assert plan.finish_at.timestamp() == pytest.approx(plant.finish, abs=0.51)
        assert abs(story.situation.finished_at - plan.finish_at) <= timedelta(seconds=1)
        assert promised.items() <= {day: output.units for day, output in daily_output(story).items()}.items()
        assert bool(plan.violations) == (plant.finish > 60 * plant.due)
