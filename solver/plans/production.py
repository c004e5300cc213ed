"""Runs a plan through working time: what must pass before a unit is made, and how units are counted.

The timeline runs the past through `Production`, and `Capacity` runs the future through it. The searches, which ask
about thousands of cycles, use closed forms of the same rule: see `continuous`, `whole_days` and `solver.orders.axis`.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Literal, NamedTuple

from solver.domain import Assignment, Structure
from solver.plans.situation import Situation
from solver.plans.time_ahead import Slot
from solver.worktime import Exact, Workdays, exact, seconds_in

Activity = Literal["running", "setup", "changeover", "waiting", "standing", "not_started"]


def unit_seconds(situation: Situation, tenths: int) -> Fraction:
    """The working time that one unit takes at this cycle."""
    availability = exact(situation.line.availability)
    return Fraction(tenths * availability.denominator, 10 * availability.numerator)


class Interval(NamedTuple):
    """Working time in which the line does one thing."""

    slot: Slot
    activity: Activity
    in_hand: Exact = 0  # how much of the unit in hand was made before
    progress: Exact = 0  # in units, parts included

    @property
    def units(self) -> int:
        """Those that are finished in it."""
        return math.floor(self.in_hand + self.progress)

    def units_by(self, second: Exact) -> int:
        _, start, end, _ = self.slot
        if not start < second < end:
            return self.units if second >= end else 0
        return math.floor(self.in_hand + self.progress * Fraction(second - start, end - start))


def preparation(situation: Situation, structure: Structure) -> tuple[dict[Assignment, Exact], Exact]:
    """The seconds of set-up that are left for each cover, and those of a second shift's lost day."""
    run = situation.run
    running = run.structure if run else ()
    setup: dict[Assignment, Exact] = {}
    lost: Exact = 0
    for assignment in structure:
        if run and assignment in running:
            setup[assignment] = run.setup_left_s.get(assignment, 0)
        elif cover := situation.product_line.cover(assignment.machine, assignment.by, assignment.mode):
            setup[assignment] = seconds_in(cover.setup_h)
        if assignment.mode == "second_shift":
            lost = max(lost, run.lost_left_s if run and assignment in running else situation.workdays.longest_day_s)
    return setup, lost


@dataclass
class Standstill:
    """Counts down what must pass before a unit is made, as it is given one slot after another.

    A changeover, a set-up and a wait run side by side. A second shift's lost day follows them.
    """

    workdays: Workdays
    order_start: Exact
    wait_end: Exact
    changeover_s: Exact
    setup_s: Exact
    lost_s: Exact
    _idle_day: date | None = None

    @classmethod
    def of(cls, situation: Situation, structure: Structure) -> "Standstill":
        setups, lost = preparation(situation, structure)
        start, repair = situation.workdays.clock.seconds(situation.start_at), wait_end(situation, structure)
        return cls(
            situation.workdays, start, repair, situation.changeover_left_s, max(setups.values(), default=0), lost
        )

    def ready_in(self, slot: Slot, *, can_run: bool = True) -> Exact:
        """The second from which the slot yields units, or its end."""
        day, start, end, kind = slot
        ready = max(start, self.order_start, self.wait_end) if can_run else end
        if self.changeover_s:
            spent = 0 if kind == "optional" else min(self.changeover_s, end - start)
            self.changeover_s -= spent
            ready = max(ready, end if self.changeover_s else start + spent)
        if self.setup_s:
            start = max(start, self.order_start)
            spent = min(self.setup_s, max(0, end - start)) if kind == "regular" else 0
            self.setup_s -= spent
            ready = max(ready, end if self.setup_s else start + spent)
            if self.workdays.whole_days and start + spent == end:
                self._idle_day = day  # no overtime follows a whole day of set-up
        if self.lost_s and ready < end:
            ready = self._lose(slot, ready)
        return end if day == self._idle_day else min(ready, end)

    def _lose(self, slot: Slot, ready: Exact) -> Exact:
        if slot.kind != "regular":
            return slot.end
        if self.workdays.whole_days:  # the rest of the day is lost, however little that is
            self.lost_s *= slot.end < self.workdays.day(slot.day).overtime_from
            return slot.end
        spent = min(self.lost_s, slot.end - ready)
        self.lost_s -= spent
        return ready + spent


class Production:
    """Counts what is left of the present order down, as it is given one slot after another.

    With shifts, the unit in hand carries over. On the article's day it counts only until its day ends.
    """

    def __init__(self, situation: Situation) -> None:
        self._situation, self.remaining = situation, situation.remaining
        self._in_hand, self._in_hand_on = situation.part_made, situation.today

    def in_hand(self, day: date) -> Fraction:
        """How much of the next unit is made, as of this date."""
        return Fraction(0) if self._situation.workdays.whole_days and day != self._in_hand_on else self._in_hand

    def make(self, slot: Slot, tenths: int) -> Interval:
        """Runs through the slot at this cycle. The interval ends early with the order's last unit."""
        in_hand, unit_s = self.in_hand(slot.day), unit_seconds(self._situation, tenths)
        progress = (slot.end - slot.start) / unit_s
        units, self._in_hand = divmod(in_hand + progress, 1)
        if units >= self.remaining:
            units, self._in_hand, progress = self.remaining, Fraction(0), self.remaining - in_hand
            slot = slot._replace(end=slot.start + progress * unit_s)
        self.remaining, self._in_hand_on = self.remaining - units, slot.day
        return Interval(slot, "running", in_hand, progress)

    def through(self, slots: Iterable[Slot], standstill: Standstill, tenths: int | None) -> Iterator[Interval]:
        """All that the line does in these slots, until the order is done. Without a cycle it makes nothing."""
        for slot in slots:
            if not self.remaining:
                return
            preparing, changeover_s = standstill.setup_s or (tenths and standstill.lost_s), standstill.changeover_s
            ready = standstill.ready_in(slot, can_run=tenths is not None)
            ends: dict[Activity, Exact] = {
                "waiting": standstill.wait_end,
                "changeover": slot.end if standstill.changeover_s else slot.start + changeover_s,
                "not_started": standstill.order_start,
                "setup" if preparing else "standing": ready,
            }
            start = slot.start
            for activity, end in ends.items() if start < ready else ():
                if start < min(end, ready):
                    yield Interval(slot._replace(start=start, end=min(end, ready)), activity)
                    start = min(end, ready)
            if tenths and ready < slot.end:
                yield self.make(slot._replace(start=ready), tenths)


def wait_end(situation: Situation, structure: Structure) -> int:
    """The last repair that it waits for, in Unix seconds; 0 without one."""
    repairs = (situation.condition(a.machine).until for a in structure if a.mode == "wait")
    return max((situation.workdays.clock.seconds(until) for until in repairs if until), default=0)
