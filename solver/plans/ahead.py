"""The working time that lies ahead, and how much of it passes before a unit can be made.

The timeline and the evaluator both read it from here, so that a plan left alone ends when it said.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal, NamedTuple

from solver.domain.events import Assignment, Structure
from solver.plans.situation import Situation
from solver.worktime import spans
from solver.worktime.days import Window
from solver.worktime.spans import Exact, seconds_in
from solver.worktime.workdays import Period, Workdays

HORIZON = timedelta(days=3653)  # no finish is looked for beyond this

# "booked" is overtime that is worked in any case, and "optional" is overtime that a plan may book.
Kind = Literal["regular", "booked", "optional"]


class Slot(NamedTuple):
    """Working time of one kind, in Unix seconds."""

    day: date
    start: Exact
    end: Exact
    kind: Kind


def slots(situation: Situation, since: Exact, till: Exact) -> Iterator[Slot]:
    """Regular time, the accepted book's overtime, and the rest of the overtime up to the cap."""
    workdays = situation.workdays
    for day, start, end, overtime in workdays.windows(since, till):
        if not overtime:
            yield Slot(day, start, end, "regular")
            continue
        cut = start
        if hours := situation.book_overtime.get(day):
            gone = spans.length(spans.within(workdays.day(day).overtime, workdays.begin(day), start))
            cut = min(end, start + max(0, seconds_in(hours) - gone))
        if start < cut:
            yield Slot(day, start, cut, "booked")
        if cut < end:
            yield Slot(day, cut, end, "optional")


def worked_slots(situation: Situation, since: Exact, till: Exact) -> Iterator[Slot]:
    """Regular time, and the overtime that the book or the running plan has booked."""
    run = situation.run
    own = run.overtime if run else {}
    for slot in slots(situation, since, till):
        if slot.kind != "regular" and run and not allows_overtime(run.structure):
            continue
        if slot.kind != "optional" or own is None:
            yield slot
        elif booked := own.get(slot.day):
            origin = situation.workdays.day(slot.day).overtime_from
            for start, end in spans.within(booked, slot.start - origin, slot.end - origin):
                yield slot._replace(start=origin + start, end=origin + end)


def booked_periods(situation: Situation, since: datetime, till: datetime) -> list[Period]:
    """When the plant is meant to work, as things stand."""
    workdays = situation.workdays
    worked = worked_slots(situation, workdays.clock.seconds(since), workdays.clock.seconds(till))
    return [workdays.period(Window(day, start, end, kind != "regular")) for day, start, end, kind in worked]


def allows_overtime(structure: Structure) -> bool:
    return all(assignment.mode != "second_shift" for assignment in structure)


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
    def of(cls, situation: Situation, structure: Structure, wait_end: Exact = 0) -> "Standstill":
        setups, lost = preparation(situation, structure)
        start = situation.workdays.clock.seconds(situation.start_at)
        setup = max(setups.values(), default=0)
        return cls(situation.workdays, start, wait_end, situation.changeover_left_s, setup, lost)

    def ready_in(self, slot: Slot) -> Exact:
        """The second from which the slot yields units, or its end."""
        day, start, end, kind = slot
        ready = max(start, self.order_start, self.wait_end)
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
