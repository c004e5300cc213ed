"""Plays a case's events in time order, and runs the line between them."""

import copy
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from itertools import pairwise
from typing import Literal

from solver.domain import Case, Event
from solver.errors import CaseError
from solver.lazy import lazy
from solver.plans import (
    Activity,
    Interval,
    LinePrices,
    PaidTime,
    Plan,
    Production,
    Situation,
    Standstill,
    Station,
    UnitFigures,
    cost_of,
    likely_day,
    running_plan,
    unit_figures,
    unit_seconds,
    wait_end,
    worked_slots,
)
from solver.timeline.effects import after_event, with_orders_checked
from solver.timeline.ledger import AppliedPlan, Ledger, Outcome
from solver.worktime import DAY, Workdays

# These events leave what a unit takes as it is.
_SAME_UNIT = {"count", "scrap", "requirements", "hours", "stop", "extra", "order", "queue"}

LineActivity = Activity | Literal["break", "stop", "off", "complete"]
TimedEvent = tuple[datetime, int, Event]  # with its instant and its place in the list


class Timeline:
    """A situation and the ledger that led to it. Both move forward only, and they are all of its state."""

    def __init__(self, case: Case, until: datetime | None = None) -> None:
        """As of the case's last event, else its order's start. With `until`, as of then, without later events."""
        workdays = Workdays(case.first_calendar)
        situation = with_orders_checked(
            Situation(case.line, case.order, workdays, case.requirements, datetime.min, queue=case.queue)
        )
        events = timed_events(case.events, workdays)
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
        return self._unit.tenths / 10 if self._unit else None

    def activity(self) -> LineActivity:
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
        return "standing" if run is None or self._unit is None else "setup" if run.lost_left_s else "running"

    def apply(self, event: Event, at: datetime | None = None) -> None:
        """Runs the line up to the event and applies it. An event in the past takes effect now."""
        self.advance(at or self.situation.workdays.instant(event.at))
        before = self.situation
        self.situation = after_event(before, event)
        if event.type not in _SAME_UNIT:
            self.__dict__.pop("_unit", None)
            named = getattr(event, "machine", None)
            self._stations = {name: kept for name, kept in self._stations.items() if named and name != named}
        self._record(event, before)

    def _record(self, event: Event, before: Situation) -> None:
        situation = self.situation
        if event.type == "count":
            self.ledger.confirm(self._last_worked(), event.produced - before.produced, self._unit)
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
            self._note_plan(plan, before if event.type == "plan" else None)

    def _note_plan(self, plan: Plan, before: Situation | None) -> None:
        """`before` is the situation in which it was applied, unless it only carries on into another order."""
        situation, ledger = self.situation, self.ledger
        ledger.plans.append(AppliedPlan(situation.now, plan))
        if before and before.run and (change := unit_figures(before, plan.structure, plan.states)):
            ledger.spent_on_resets += change.resets
        if ledger.forecast is None or not situation.produced:
            units, cost = situation.order.quantity, ledger.cost + cost_of(situation, plan)
            ledger.forecast = Outcome(likely_day(situation, plan), units, cost, units * plan.energy_kwh)

    def advance(self, to: datetime) -> list[Interval]:
        """Runs the line until then, and returns what it did in its working time."""
        situation, run, workdays = self.situation, self.situation.run, self.situation.workdays
        since, till = workdays.clock.seconds(situation.now), workdays.clock.seconds(to)
        if till <= since:
            return []
        shift_start = workdays.last_shift_start(since, till)
        production, standstill = Production(situation), Standstill.of(situation, run.structure if run else ())
        setup_s, intervals = standstill.setup_s, list[Interval]()
        for first, last in pairwise([since, till] if shift_start is None else [since, shift_start, till]):
            if production.remaining:
                tenths = self._unit.tenths if self._unit else None
                intervals += production.through(worked_slots(situation, first, last), standstill, tenths)
            if last == shift_start:
                self.ledger.before_shift = situation.produced + situation.remaining - production.remaining
        self._account_for(intervals)
        if run and (setup_s or run.lost_left_s):
            spent = setup_s - standstill.setup_s
            left = {cover: max(0, seconds - spent) for cover, seconds in run.setup_left_s.items()}
            run = replace(run, setup_left_s=left, lost_left_s=standstill.lost_s)
        finished_at = situation.finished_at
        if situation.remaining and not production.remaining:
            finished_at = workdays.clock.at(intervals[-1].slot.end)
        self.situation = replace(
            situation,
            now=workdays.instant(to),
            produced=situation.produced + situation.remaining - production.remaining,
            part_made=production.in_hand(workdays.date_at(till)),
            finished_at=finished_at,
            changeover_left_s=standstill.changeover_s,
            run=run,
        )
        return intervals

    def _account_for(self, intervals: list[Interval]) -> None:
        """As in `order_cost`, time counts from the order's start. Without a plan, only a changeover does."""
        situation, ledger = self.situation, self.ledger
        prices, start = LinePrices(situation.line), situation.workdays.clock.seconds(situation.start_at)
        for interval in intervals:
            slot = interval.slot
            if interval.activity == "running" and self._unit:
                ledger.estimate(interval, self._unit)
                if situation.workdays.whole_days:  # the article pays for whole units only
                    slot = slot._replace(end=slot.start + interval.units * unit_seconds(situation, self._unit.tenths))
                ledger.spent_on_time += self._unit.prices.of_covers(float(slot.end - slot.start))
            if slot.end > start and (situation.run or interval.activity == "changeover"):
                ledger.spent_on_time += prices.of_time(
                    PaidTime.of(situation, slot._replace(start=max(start, slot.start)))
                )

    @lazy
    def _stations(self) -> dict[str, Station]:
        """The running plan's stations, cached until an event concerns their machine."""
        return {}

    @lazy
    def _unit(self) -> UnitFigures | None:
        """What a unit takes under the running plan. None while the line stands, or waits for a repair."""
        run = self.situation.run
        if run is None or any(assignment.mode == "wait" for assignment in run.structure):
            return None
        return unit_figures(self.situation, run.structure, run.states, self._stations)

    def _last_worked(self) -> date:
        """The day that a count taken now speaks of: at the start of a shift, the working day before."""
        situation, workdays = self.situation, self.situation.workdays
        now, day, first = workdays.clock.seconds(situation.now), situation.today, situation.start_day
        while day >= first and not any(start < now for start, _ in workdays.day(day).regular):
            day -= DAY
        return day if day >= first else situation.today


def in_time_order(case: Case) -> list[TimedEvent]:
    return timed_events(case.events, Workdays(case.first_calendar))


def timed_events(events: Iterable[Event], workdays: Workdays) -> list[TimedEvent]:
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
