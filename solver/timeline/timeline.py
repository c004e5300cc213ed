"""Plays a case's events in time order, and runs the line between them."""

import copy
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from typing import Literal

from solver.domain.case import Case
from solver.domain.events import Event
from solver.errors import CaseError
from solver.lazy import lazy
from solver.plans.ahead import Slot, Standstill, worked_slots
from solver.plans.evaluate import fixed_layout, only_plan, running_plan
from solver.plans.situation import Situation
from solver.plans.stations import Station
from solver.plans.structures import wait_end
from solver.timeline.effects import after
from solver.timeline.ledger import Forecast, Ledger, Pace, Spell, Stretch
from solver.timeline.order_changes import checked
from solver.worktime.days import DAY
from solver.worktime.spans import Exact, exact
from solver.worktime.workdays import Workdays

_KEEP_PACE = {"count", "scrap", "requirements", "hours", "stop", "extra", "order", "queue"}

Activity = Literal[
    "running", "setup", "changeover", "waiting", "standing", "break", "stop", "off", "complete", "not_started"
]
TimedEvent = tuple[datetime, int, Event]  # with its instant and its place in the list


class Timeline:
    """A situation and the ledger that led to it. Both move forward only, and they are all of its state."""

    def __init__(self, case: Case, until: datetime | None = None) -> None:
        """As of the case's last event, else its order's start. With `until`, as of then, without later events."""
        workdays = Workdays(case.first_calendar)
        situation = checked(
            Situation(case.line, case.order, workdays, case.requirements, datetime.min, queue=case.queue)
        )
        events = ordered(case.events, workdays)
        until = until and workdays.instant(until)
        first = min([situation.start_at, *(at for at, _, _ in events[:1]), *([until] if until else [])])
        self.situation = replace(situation, now=first).with_product_rings()
        self.ledger = Ledger()
        for at, index, event in events:
            if until and at > until:
                break
            try:
                self.apply(event, at)
            except CaseError as error:
                raise _placed(error, index, event) from None
        if until:
            self.advance(until)

    @classmethod
    def resumed(cls, situation: Situation, ledger: Ledger) -> "Timeline":
        timeline = cls.__new__(cls)
        timeline.situation, timeline.ledger = situation, ledger
        return timeline

    def copy(self) -> "Timeline":
        twin = copy.copy(self)
        twin.ledger, twin._stations = self.ledger.copy(), dict(self._stations)
        return twin

    @property
    def cycle_s(self) -> float | None:
        """The running plan's cycle under today's conditions; None while the line cannot run."""
        return self._pace and self._pace.tenths / 10

    def activity(self) -> Activity:
        """What the line is doing now."""
        situation, run = self.situation, self.situation.run
        now = situation.workdays.clock.seconds(situation.now)
        if not situation.remaining:
            return "complete"
        if run and wait_end(situation, run.structure) > now:
            return "waiting"
        slot = next(worked_slots(situation, now, now + 1), None)
        if slot and situation.changeover_left_s:
            return "changeover"
        if situation.now < situation.start_at:
            return "not_started"
        if slot is None:
            status = situation.workdays.status(situation.now)
            return "break" if status == "break" else "stop" if status == "stop" else "off"
        if run and any(run.setup_left_s.values()):
            return "setup"
        return "standing" if run is None or self._pace is None else "setup" if run.lost_left_s else "running"

    def apply(self, event: Event, at: datetime | None = None) -> None:
        """Runs the line up to the event and applies it. An event in the past takes effect now."""
        self.advance(at or self.situation.workdays.instant(event.at))
        before = self.situation
        self.situation = after(before, event)
        if event.type not in _KEEP_PACE:
            self.__dict__.pop("_pace", None)
            named = getattr(event, "machine", None)
            self._stations = {name: kept for name, kept in self._stations.items() if named and name != named}
        self._record(event, before)

    def _record(self, event: Event, before: Situation) -> None:
        situation = self.situation
        if event.type == "count":
            self.ledger.confirm(self._last_worked(), event.produced - before.produced, self._pace)
            plausible = self.ledger.is_plausible(situation.now, event.produced, before.produced, before.order.quantity)
            self.ledger.counted(situation.now, event.produced, before.produced, plausible or event.confirmed)
        elif event.type == "scrap":
            self.ledger.scrap(before.produced - situation.produced)
        elif event.type in ("next_order", "switch"):
            paused = str(situation.queue[0].id) if event.type == "switch" and before.remaining else None
            self.ledger = self.ledger.followed_by(situation.order.id, paused, situation.paused)
        elif event.type == "queue":
            self.ledger.keep_paused(situation.paused)
        elif event.type == "line" and event.calendar:
            self.ledger.move_instants(situation.workdays.instant)
        if situation.line.availability != before.line.availability:
            self.ledger.forget_readings()
        if event.type in ("plan", "next_order", "switch") and (plan := running_plan(situation)):
            self.ledger.stretches.append(Stretch(situation.now, plan))
            if self.ledger.forecast is None or not situation.produced:
                units = situation.order.quantity
                self.ledger.forecast = Forecast(plan.finish, units, units * plan.total_cost, units * plan.energy_kwh)

    def advance(self, to: datetime) -> None:
        workdays = self.situation.workdays
        since: Exact = workdays.clock.seconds(self.situation.now)
        till = workdays.clock.seconds(to)
        if till <= since:
            return
        first, last = self.situation.today, workdays.date_at(till)
        shift_start = workdays.last_shift_start(since, till)
        part_day = first
        if shift_start is not None:
            part_day = self._run(since, shift_start, part_day)
            self.ledger.before_shift, since = self.situation.produced, shift_start
        part_day = self._run(since, till, part_day)
        part = Fraction(0) if workdays.whole_days and part_day != last else self.situation.part_made
        self.situation = replace(self.situation, now=workdays.instant(to), part_made=part)

    @lazy
    def _stations(self) -> dict[str, Station]:
        """Of the running plan, kept while events leave their machines alone."""
        return {}

    @lazy
    def _pace(self) -> Pace | None:
        """None while the line stands still. A plan that waits for a repair makes nothing before the repair event."""
        run = self.situation.run
        if run is None or any(assignment.mode == "wait" for assignment in run.structure):
            return None
        if (layout := fixed_layout(self.situation, run.structure, run.states, self._stations)) is None:
            return None
        regular, overtime = (layout.figures(only_plan(layout), overtime_share=share) for share in (0, 1))
        costs = (regular.total_cost[0], overtime.total_cost[0], regular.energy_kwh[0])
        return Pace(int(regular.tenths[0]), *map(float, costs))

    def _run(self, since: Exact, till: Exact, part_day: date) -> date:
        """Runs the line between two Unix seconds. `part_day`, given and returned, is the date of the unit in hand."""
        situation, run = self.situation, self.situation.run
        if not situation.remaining or not (run or situation.changeover_left_s):
            return part_day
        pace = self._pace
        standstill = Standstill.of(situation, run.structure if run else (), 0 if pace else till)
        setup_s, lost_s = standstill.setup_s, standstill.lost_s
        for slot in worked_slots(situation, since, till):
            if not self.situation.remaining or not (pace or standstill.setup_s or standstill.changeover_s):
                break
            if (ready := standstill.ready_in(slot)) < slot.end and pace:
                carried = slot.day == part_day or not situation.workdays.whole_days
                self._make(slot._replace(start=ready), pace, self.situation.part_made if carried else Fraction(0))
                part_day = slot.day
        if run and (setup_s or lost_s):
            spent = setup_s - standstill.setup_s
            left = {cover: max(0, seconds - spent) for cover, seconds in run.setup_left_s.items()}
            self.situation = replace(self.situation, run=replace(run, setup_left_s=left, lost_left_s=standstill.lost_s))
        if situation.changeover_left_s:
            self.situation = replace(self.situation, changeover_left_s=standstill.changeover_s)
        return part_day

    def _make(self, slot: Slot, pace: Pace, part: Fraction) -> None:
        situation, left = self.situation, self.situation.remaining
        rate = exact(situation.line.availability) * 10 / pace.tenths
        progress = (slot.end - slot.start) * rate
        units, in_hand = divmod(part + progress, 1)
        end, finished_at = slot.end, None
        if units >= left:
            units, in_hand, progress = left, Fraction(0), left - part
            finished_at = situation.workdays.clock.at(end := slot.start + progress / rate)
        spell = Spell(float(slot.start), float(end), float(progress), slot.kind != "regular")
        self.ledger.estimate(slot.day, units, spell, pace)
        self.situation = replace(
            situation, produced=situation.produced + units, part_made=in_hand, finished_at=finished_at
        )

    def _last_worked(self) -> date:
        """The day that a count taken now speaks of: at the start of a shift, the working day before."""
        situation, workdays = self.situation, self.situation.workdays
        now, day, first = workdays.clock.seconds(situation.now), situation.today, situation.start_day
        while day >= first and not any(start < now for start, _ in workdays.day(day).regular):
            day -= DAY
        return day if day >= first else situation.today


def in_time_order(case: Case) -> list[TimedEvent]:
    return ordered(case.events, Workdays(case.first_calendar))


def ordered(events: Iterable[Event], workdays: Workdays) -> list[TimedEvent]:
    """By real instants, then as listed. A date or local time is read by the calendar then in force."""

    def timed(index: int, event: Event) -> TimedEvent:
        try:
            return workdays.instant(event.at), index, event
        except CaseError as error:
            raise _placed(error, index, event) from None

    roughly = sorted((timed(index, event) for index, event in enumerate(events)), key=lambda entry: entry[:2])
    exactly, changed = [], False
    for at, index, event in roughly:
        exactly.append(timed(index, event) if changed else (at, index, event))
        if event.type == "line" and event.calendar:
            zone = at.tzinfo and (event.calendar.time_zone or workdays.calendar.time_zone)
            workdays, changed = Workdays(event.calendar.model_copy(update={"time_zone": zone})), True
    return sorted(exactly, key=lambda entry: entry[:2])


def _placed(error: CaseError, index: int, event: Event) -> CaseError:
    return CaseError(*(f"events[{index}] ({event.type}): {text}" for text in error.problems))
