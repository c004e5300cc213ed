"""Plays a case's events in time order, runs the line between them, and writes the account."""

import copy
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import pairwise
from typing import Literal, NamedTuple

from solver.account import (
    AppliedPlan,
    EndedOrder,
    History,
    LastCount,
    Ledger,
    Outcome,
    Scrapped,
    Setup,
    Spell,
    Uncounted,
    outputs,
)
from solver.domain import Case, Count, Event, Scrap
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
    Slot,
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
from solver.timeline.counting import CountSlot, count_slot, shift_changes
from solver.timeline.effects import after_event, with_orders_checked
from solver.worktime import Workdays

# These events leave what a unit takes as it is.
_SAME_UNIT = {"count", "scrap", "requirements", "hours", "stop", "extra", "order", "queue"}

LineActivity = Activity | Literal["break", "stop", "off", "complete"]
TimedEvent = tuple[datetime, int, Event]  # with its instant and its place in the list


class LastingCount(NamedTuple):
    """How things stood after a count that the next ones of its slot start from."""

    slot: CountSlot
    situation: Situation
    ledger: Ledger
    history: History
    followed: bool = False  # by a count that the next one overrides


@dataclass(init=False)
class Timeline:
    """A situation and the account that led to it. The fields are all of its state, and none is changed in place."""

    situation: Situation
    ledger: Ledger  # of the present order
    paused: Mapping[str, Ledger]  # of interrupted orders, by id
    ended: tuple[EndedOrder, ...]
    history: History
    first_start: float  # of the first order
    applied: Plan | None  # the last plan, as it was when it was applied
    lasting_count: LastingCount | None  # while only counts have followed it

    def __init__(self, case: Case, until: datetime | None = None) -> None:
        """As of the case's last event, else its order's start. With `until`, as of then, without later events."""
        workdays, order = Workdays(case.first_calendar), case.order
        situation = with_orders_checked(
            Situation(
                case.line, order, workdays, case.requirements, datetime.min, produced=order.made, queue=case.queue
            )
        )
        events = timed_events(case.events, workdays)
        until = until and workdays.instant(until)
        first = min([situation.start_at, *(at for at, _, _ in events[:1]), *([until] if until else [])])
        self.situation = replace(situation, now=first).with_product_rings()
        self.ledger, self.paused, self.ended = Ledger(self.second), {}, ()
        self.history, self.first_start = History.beginning(workdays, first), workdays.clock.seconds(situation.start_at)
        self.applied = self.lasting_count = None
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
    def starting_from(cls, situation: Situation) -> "Timeline":
        """With an empty account."""
        timeline = cls.__new__(cls)
        timeline.situation = situation
        timeline.ledger, timeline.paused, timeline.ended = Ledger(timeline.second), {}, ()
        timeline.history, timeline.first_start = History(), timeline.second
        timeline.applied = timeline.lasting_count = None
        return timeline

    def copy(self) -> "Timeline":
        twin = copy.copy(self)
        twin._stations = dict(self._stations)
        return twin

    def supposing(self, situation: Situation) -> "Timeline":
        """The same past, leading to another situation."""
        twin = self.copy()
        twin.situation, twin.lasting_count, twin._stations = situation, None, {}
        twin._forget_the_unit()
        return twin

    @property
    def second(self) -> int:
        """Now, as the account gives times."""
        return self.situation.workdays.clock.seconds(self.situation.now)

    @property
    def ledgers(self) -> list[Ledger]:
        """Of every order that the line has worked on."""
        return [*(each.ledger for each in self.ended), *self.paused.values(), self.ledger]

    @property
    def cycle_s(self) -> float | None:
        """The running plan's cycle under today's conditions; None while the line cannot run."""
        return self._unit.tenths / 10 if self._unit else None

    def is_plausible(self, count: int) -> bool:
        """Whether this count, taken now, would be near enough to the estimate."""
        situation = self.situation
        quantity, cycle_s = situation.order.quantity, self._setup.cycle_s
        return self.ledger.is_plausible(situation.now, count, situation.produced, quantity, cycle_s)

    def overrides_the_last_count(self, event: Event, at: datetime) -> bool:
        """Whether applying this event would leave the last one without any effect."""
        lasting = self.lasting_count
        return event.type == "count" and lasting is not None and lasting.followed and lasting.slot == self._slot(at)

    def activity(self) -> LineActivity:
        """What the line is doing now."""
        situation, run, now = self.situation, self.situation.run, self.second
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
        at = max(self.situation.now, at or self.situation.workdays.instant(event.at))
        if event.type == "count":
            self._count(event, at)
            return
        self.advance(at)
        before = self.situation
        self.situation, self.lasting_count = after_event(before, event), None
        if event.type not in _SAME_UNIT:
            self._forget_the_unit()
            named = getattr(event, "machine", None)
            self._stations = {name: kept for name, kept in self._stations.items() if named and name != named}
        self._record(event, before)

    def _count(self, event: Count, at: datetime) -> None:
        slot, lasting = self._slot(at), self.lasting_count
        if lasting and lasting.slot == slot:
            self.situation, self.ledger, self.history = lasting.situation, lasting.ledger, lasting.history
        else:
            lasting = None
        # Counts that keep coming show that the order was still being made, even if the estimate had it finished.
        self._advance(at, endless=lasting is not None and event.produced < self.situation.order.quantity)
        before, plausible = self.situation, event.confirmed or self.is_plausible(event.produced)
        self.situation = after_event(before, event)
        ledger = self.ledger.with_reading(self._last_worked(), event.produced - before.produced)
        count = LastCount(before.now, event.produced, before.produced, plausible)
        self.ledger = ledger.with_count(count, self._uncounted(), float(before.part_made - self.situation.part_made))
        if lasting and not event.confirmed:
            self.lasting_count = lasting._replace(followed=True)
        else:
            self.lasting_count = LastingCount(slot, self.situation, self.ledger, self.history)

    def _slot(self, at: datetime) -> CountSlot:
        return count_slot(at, shift_changes(self.situation.workdays.calendar))

    def _uncounted(self) -> Uncounted:
        situation, ledger, seconds = self.situation, self.ledger, self.situation.workdays.clock.seconds
        since = max(ledger.since, seconds(ledger.last_count.at)) if ledger.last_count else ledger.since
        ready = max(situation.start_at, ledger.plans[0].since if ledger.plans else situation.now)
        return Uncounted(ledger.uncounted, since, seconds(ready), self.second, self._setup, self.history.shifts)

    def _record(self, event: Event, before: Situation) -> None:
        situation = self.situation
        if event.type == "scrap":
            self._note_scrap(event, before.produced - situation.produced)
        elif event.type in ("next_order", "switch"):
            self._change_ledgers(before, pause=event.type == "switch" and bool(before.remaining) and not event.close)
        elif event.type == "queue":
            self._end_those_not_waiting(before)
        elif event.type == "line" and event.calendar:
            instant = situation.workdays.instant
            self.ledger, self.history = self.ledger.with_instants(instant), self.history.with_instants(instant)
            self.paused = {name: ledger.with_instants(instant) for name, ledger in self.paused.items()}
        if event.type == "failure":
            self.history = self.history.with_failure(event, situation.now)
        elif self.history.lasting:
            out = [name for name, condition in situation.conditions.items() if condition.down]
            self.history = self.history.with_only_out(out, situation.now)
        if situation.workdays is not before.workdays:
            self.history = self.history.with_calendar(situation.workdays, self.second)
        if situation.line.availability != before.line.availability:
            self.ledger = replace(self.ledger, readings={})  # they imply an availability only against the old one
        if event.type in ("plan", "next_order", "switch") and (plan := running_plan(situation)):
            self._note_plan(plan, before if event.type == "plan" else None)

    def _note_scrap(self, event: Scrap, units: int) -> None:
        """Without a time of making it is this shift's, as far as this shift has made that many."""
        workdays, ledger, shifts = self.situation.workdays, self.ledger, self.history.shifts
        made: dict[float, int] = {self.second: units}
        if event.made_at:
            made = {min(self.second, workdays.clock.seconds(workdays.instant(event.made_at))): units}
        elif shifts:
            own = min(units, outputs(ledger.spells, ledger.scrap, [shifts[-1].start])[-1].units)
            made = {shifts[-1].start - 1: units - own, self.second: own}
        new = (Scrapped(at, some, event.machine or "", event.reason) for at, some in made.items() if some)
        self.ledger = replace(ledger, scrap=(*ledger.scrap, *new))

    def _change_ledgers(self, before: Situation, *, pause: bool) -> None:
        """The new order gets a new ledger, or the one that it had when it was interrupted."""
        paused = dict(self.paused)
        if pause:
            paused[str(self.situation.queue[0].id)] = self.ledger
        else:
            self.ended = (*self.ended, EndedOrder.of_the_present(before, self.ledger))
        self.ledger = replace(paused.pop(self.situation.order.id or "", Ledger()), since=self.second)
        self.paused = paused

    def _end_those_not_waiting(self, before: Situation) -> None:
        """An order that was removed before it began, and comes back, has never ended."""
        waiting, paused = {order.id for order in self.situation.queue}, dict(self.paused)
        gone = (order for order in before.queue if order.id not in waiting)
        new = [EndedOrder.of_a_waiting(before, order, paused.pop(str(order.id), Ledger())) for order in gone]
        kept = (each for each in self.ended if each.order.id not in waiting or each.ledger != Ledger())
        self.ended, self.paused = (*kept, *new), paused

    def _note_plan(self, plan: Plan, before: Situation | None) -> None:
        """`before` is the situation in which it was applied, unless it only carries on into another order."""
        situation, plan = self.situation, replace(plan, violations=())  # the account keeps no text in any language
        change = unit_figures(before, plan.structure, plan.states) if before and before.run else None
        ledger = self.ledger.with_plan(AppliedPlan(situation.now, plan, change.resets if change else 0), self.second)
        if ledger.forecast is None or situation.produced == situation.order.made:
            units, cost = situation.order.quantity - situation.order.made, ledger.total.cost + cost_of(situation, plan)
            ledger = replace(
                ledger, forecast=Outcome(likely_day(situation, plan), units, cost, units * plan.energy_kwh)
            )
        self.ledger, self.applied = ledger, plan

    def advance(self, to: datetime) -> list[Interval]:
        """Runs the line until then, and returns what it did in its working time."""
        return self._advance(to, endless=False)

    def _advance(self, to: datetime, *, endless: bool) -> list[Interval]:
        """With `endless`, an unfinished order does not end at its quantity."""
        situation, run, workdays = self.situation, self.situation.run, self.situation.workdays
        since, till = self.second, workdays.clock.seconds(to)
        if till <= since:
            return []
        known = len(self.history.shifts)
        self.history = self.history.advanced(workdays, since, till)
        production, standstill = Production(situation), Standstill.of(situation, run.structure if run else ())
        if endless and production.remaining:
            production.remaining = sys.maxsize
        setup_s, remaining, intervals = standstill.setup_s, production.remaining, list[Interval]()
        if remaining:
            starts = [int(shift.start) for shift in self.history.shifts[known:]]
            slots = _cut(worked_slots(situation, since, till), starts)
            intervals += production.through(slots, standstill, self._unit.tenths if self._unit else None)
        self.ledger = self.ledger.with_spells(list(self._spells(intervals)))
        if run and (setup_s or run.lost_left_s):
            spent = setup_s - standstill.setup_s
            left = {cover: max(0, seconds - spent) for cover, seconds in run.setup_left_s.items()}
            run = replace(run, setup_left_s=left, lost_left_s=standstill.lost_s)
        finished_at = situation.finished_at
        if remaining and not production.remaining:
            finished_at = workdays.clock.at(intervals[-1].slot.end)
        self.situation = replace(
            situation,
            now=workdays.instant(to),
            produced=situation.produced + remaining - production.remaining,
            part_made=production.in_hand(workdays.date_at(till)),
            finished_at=finished_at,
            changeover_left_s=standstill.changeover_s,
            run=run,
        )
        return intervals

    def _spells(self, intervals: list[Interval]) -> Iterator[Spell]:
        """As in `order_cost`, time is paid from the order's start. Without a plan, only a changeover is.

        Time before the order's start, or before the line's very first plan, is not production time.
        """
        situation = self.situation
        prices, start = LinePrices(situation.line), situation.workdays.clock.seconds(situation.start_at)
        for interval in intervals:
            slot, spent, at_work = interval.slot, 0.0, situation.run or interval.activity == "changeover"
            if interval.activity == "running" and self._unit:
                if situation.workdays.whole_days:  # the article pays for whole units only
                    slot = slot._replace(end=slot.start + interval.units * unit_seconds(situation, self._unit.tenths))
                spent += self._unit.prices.of_covers(float(slot.end - slot.start))
            if slot.end > start and at_work:
                spent += prices.of_time(PaidTime.of(situation, slot._replace(start=max(start, slot.start))))
            if interval.activity != "not_started" and (at_work or self.applied):
                yield Spell.of(interval, self._setup, spent)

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

    @lazy
    def _setup(self) -> Setup:
        return Setup.of(self.situation, self.applied if self.situation.run else None, self._unit)

    def _forget_the_unit(self) -> None:
        self.__dict__.pop("_unit", None)
        self.__dict__.pop("_setup", None)

    def _last_worked(self) -> date:
        """The day that a count taken now speaks of."""
        shift = self.history.shift_to_count(self.second)
        return shift.day if shift else self.situation.today


def _cut(slots: Iterable[Slot], seconds: list[int]) -> Iterator[Slot]:
    """The slots, cut at each of these rising seconds."""
    for slot in slots:
        inside = seconds[bisect_right(seconds, slot.start) : bisect_left(seconds, slot.end)]
        for start, end in pairwise([slot.start, *inside, slot.end]):
            yield slot._replace(start=start, end=end) if inside else slot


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
