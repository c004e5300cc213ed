"""Plays a case's events in time order, and runs the line between them."""

import copy
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction

from solver.domain.case import Case
from solver.domain.events import Event
from solver.errors import CaseError
from solver.lazy import lazy
from solver.plans.capacity import allows_overtime
from solver.plans.evaluate import fixed_layout, only_plan, running_plan
from solver.plans.situation import Situation
from solver.plans.stations import Station
from solver.timeline.effects import after
from solver.timeline.ledger import Forecast, Ledger, Pace, Stretch
from solver.worktime.workdays import DAY, Workdays, exact

_KEEP_PACE = {"count", "requirements", "hours", "order"}


class Timeline:
    """A situation and the ledger that led to it. Both move forward only."""

    def __init__(self, case: Case, until: datetime | None = None) -> None:
        """As of the case's last event, else its order's start. With `until`, as of then, without later events."""
        workdays = Workdays(case.calendar)
        start = workdays.instant(case.order.start)
        events = in_time_order(case)
        first = min([start, *(at for at, _, _ in events[:1]), *([until] if until else [])])
        self.situation = Situation(case.line, case.order, workdays, case.requirements, first)
        self.ledger = Ledger()
        self._stations: dict[str, Station] = {}  # of the running plan, kept while events leave their machines alone
        for at, index, event in events:
            if until and at > until:
                break
            try:
                self.apply(event, at)
            except CaseError as error:
                raise CaseError(*(f"events[{index}] ({event.type}): {text}" for text in error.problems)) from None
        if until:
            self.advance(until)

    def copy(self) -> "Timeline":
        twin = copy.copy(self)
        twin.ledger, twin._stations = self.ledger.copy(), dict(self._stations)
        return twin

    def apply(self, event: Event, at: datetime | None = None) -> None:
        """Runs the line up to the event and applies it. An event in the past takes effect now."""
        self.advance(at or self.situation.workdays.instant(event.at))
        before = self.situation
        self.situation = after(before, event)
        if event.type not in _KEEP_PACE:
            self.__dict__.pop("_pace", None)
            named = getattr(event, "machine", None)
            self._stations = {name: kept for name, kept in self._stations.items() if named and name != named}
        if event.type == "count":
            self.ledger.confirm(self._last_worked(), event.produced - before.produced, self._pace)
        if event.type == "next_order":
            self.ledger = Ledger()
        if self.situation.line.availability != before.line.availability:
            self.ledger.forget_readings()
        if event.type in ("plan", "next_order") and (plan := running_plan(self.situation)):
            self.ledger.stretches.append(Stretch(self.situation.now, plan))
            if self.ledger.forecast is None or not self.situation.produced:
                quantity = self.situation.order.quantity
                self.ledger.forecast = Forecast(
                    plan.finish, quantity, quantity * plan.total_cost, quantity * plan.energy_kwh
                )

    def advance(self, to: datetime) -> None:
        situation = self.situation
        if to <= situation.now:
            return
        (first, since), (last, till) = situation.workdays.locate(situation.now), situation.workdays.locate(to)
        part_day = first
        for day in situation.workdays.working(max(first, situation.order.start), last) if situation.run else ():
            if not self.situation.remaining:
                break
            if day != first:
                self.situation = replace(self.situation, part_made=Fraction(0))
            self._work(day, since if day == first else 0, till if day == last else 86_400)
            part_day = day
        part = self.situation.part_made if part_day == last else Fraction(0)
        self.situation = replace(self.situation, now=to, part_made=part)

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

    def _work(self, day: date, since: int, till: int) -> None:
        """Runs the line for this part of a shift, given in seconds from its start."""
        situation, run = self.situation, self.situation.run
        assert run is not None
        regular, cap = situation.workdays.seconds(day)
        start = Fraction(since)
        if setup := max(run.setup_left_s.values(), default=Fraction(0)):
            spent = min(setup, max(Fraction(0), min(regular, Fraction(till)) - start))
            left = {cover: max(Fraction(0), seconds - spent) for cover, seconds in run.setup_left_s.items()}
            run, start = replace(run, setup_left_s=left), start + spent
            situation = self.situation = replace(situation, run=run)
            if spent < setup or start >= regular:
                return
        if (pace := self._pace) is None:
            return
        if run.lost_day_ahead:
            if start < regular <= till:
                self.situation = replace(situation, run=replace(run, lost_day_ahead=False))
            return
        booked = cap if run.overtime_s is None else min(cap, run.overtime_s.get(day, Fraction(0)))
        end = min(Fraction(till), regular + booked if allows_overtime(run.structure) else regular)
        if end <= start:
            return
        rate = exact(situation.line.availability) * 10 / pace.tenths
        progress = situation.part_made + (end - start) * rate
        units = min(int(progress), situation.remaining)
        in_regular = min(units, int(situation.part_made + max(Fraction(0), min(end, regular) - start) * rate))
        expected = min(float(progress - situation.part_made), situation.remaining)
        self.ledger.estimate(day, in_regular, units - in_regular, expected, pace)
        self.situation = replace(situation, produced=situation.produced + units, part_made=progress % 1)

    def _last_worked(self) -> date:
        """The day that a count taken now speaks of: at the start of a shift, the working day before."""
        situation = self.situation
        today, elapsed = situation.workdays.locate(situation.now)
        day = today if elapsed else today - DAY
        while day >= situation.order.start and not situation.workdays.hours(day):
            day -= DAY
        return day if day >= situation.order.start else today


def in_time_order(case: Case) -> list[tuple[datetime, int, Event]]:
    """Each event with its instant and its place in the file. A plain date takes the shift start then in force."""
    workdays = Workdays(case.calendar)
    timed = []
    for index, event in _by_instant(enumerate(case.events), workdays):
        timed.append((workdays.instant(event.at), index, event))
        if event.type == "line" and event.calendar:
            workdays = Workdays(event.calendar)
    return sorted(timed, key=lambda entry: entry[:2])


def _by_instant(events: Iterable[tuple[int, Event]], workdays: Workdays) -> list[tuple[int, Event]]:
    return sorted(events, key=lambda entry: workdays.instant(entry[1].at))
