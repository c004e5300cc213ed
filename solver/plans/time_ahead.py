"""The working time that lies ahead, and how much of it passes before a unit can be made.

The timeline and the evaluator both read it from here, so that a plan left alone ends when it said.
"""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Literal, NamedTuple

from solver.domain import Structure
from solver.plans.situation import Situation
from solver.worktime import Exact, Period, Window, length, seconds_in, within

HORIZON = timedelta(days=3653)  # no finish is looked for beyond this

# "booked" is overtime that is worked in any case, and "optional" is overtime that a plan may book.
SlotKind = Literal["regular", "booked", "optional"]


class Slot(NamedTuple):
    """Working time of one kind, in Unix seconds."""

    day: date
    start: Exact
    end: Exact
    kind: SlotKind


def slots(situation: Situation, since: Exact, till: Exact) -> Iterator[Slot]:
    """Regular time, the accepted book's overtime, and the rest of the overtime up to the cap."""
    workdays = situation.workdays
    for day, start, end, overtime in workdays.windows(since, till):
        if not overtime:
            yield Slot(day, start, end, "regular")
            continue
        cut = start
        if hours := situation.book_overtime.get(day):
            gone = length(within(workdays.day(day).overtime, workdays.begin(day), start))
            cut = min(end, start + max(0, seconds_in(hours) - gone))
        if start < cut:
            yield Slot(day, start, cut, "booked")
        if cut < end:
            yield Slot(day, cut, end, "optional")


def booked_slots(situation: Situation, since: Exact, till: Exact) -> Iterator[Slot]:
    """Regular time, and the overtime that the book or the running plan has booked."""
    own = situation.run.overtime if situation.run else {}
    for slot in slots(situation, since, till):
        if slot.kind != "optional" or own is None:
            yield slot
        elif booked := own.get(slot.day):
            origin = situation.workdays.day(slot.day).overtime_from
            for start, end in within(booked, slot.start - origin, slot.end - origin):
                yield slot._replace(start=origin + start, end=origin + end)


def worked_slots(situation: Situation, since: Exact, till: Exact) -> Iterator[Slot]:
    """Those of the booked slots that the running plan can work in."""
    overtime = situation.run is None or allows_overtime(situation.run.structure)
    return (slot for slot in booked_slots(situation, since, till) if overtime or slot.kind == "regular")


def booked_periods(situation: Situation, since: datetime, till: datetime) -> list[Period]:
    """When the plant is meant to work, as things stand."""
    workdays = situation.workdays
    worked = worked_slots(situation, workdays.clock.seconds(since), workdays.clock.seconds(till))
    return [workdays.period(Window(day, start, end, kind != "regular")) for day, start, end, kind in worked]


def allows_overtime(structure: Structure) -> bool:
    return all(assignment.mode != "second_shift" for assignment in structure)
