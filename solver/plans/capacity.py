"""What a structure can make in the time to come, at a given cycle. Cycles are in tenths of a second.

Here is the working time that it has. Units are counted in it continuously (`continuous`), or as whole units of each
day (`whole_days`).
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from itertools import takewhile
from typing import NamedTuple

from solver.domain import Structure
from solver.lazy import lazy
from solver.plans.prices import PaidTime
from solver.plans.production import Interval, Production, Standstill, unit_seconds
from solver.plans.situation import Situation
from solver.plans.stations import UnitFigures, build_stations
from solver.plans.structures import bridge_end
from solver.plans.time_ahead import HORIZON, Slot, allows_overtime, booked_slots, slots
from solver.worktime import Exact


class Workload(NamedTuple):
    """What it takes to finish the order."""

    units: float  # made under the structure itself; a bridge leaves the rest to the nominal plan
    time: PaidTime  # of running


class Outlook(NamedTuple):
    """When the order finishes. Both are None beyond the horizon."""

    finish: date | None
    finish_at: datetime | None


class Stint(NamedTuple):
    """Time in which a plan makes units, and its cycle there."""

    slot: Slot
    tenths: int


class Bridge(NamedTuple):
    """The second leg of a bridge: when the nominal plan takes over, its cycle, and its tools and energy per unit."""

    until: datetime
    tenths: int
    unit_cost: float


class Capacity(ABC):
    def __init__(self, situation: Situation, structure: Structure, *, as_booked: bool = False) -> None:
        """With `as_booked`, the overtime is what the running plan has booked, and no more can be."""
        self._situation, self._structure, self._as_booked = situation, structure, as_booked
        self._clock = situation.workdays.clock
        self._quantity = situation.units_left
        self._now, self._deadline = self._clock.seconds(situation.now), self._clock.seconds(situation.deadline)
        self._horizon = max(self._now, self._deadline) + int(HORIZON.total_seconds())
        self._workloads: dict[int, Workload] = {}
        self._outlooks: dict[int, Outlook] = {}
        self._tenth_s = unit_seconds(situation, 1)
        self.bridge = _bridge(situation, structure)

    @abstractmethod
    def output(self, tenths: int) -> tuple[float, float]:
        """Units by the deadline, less any reserve, without booking overtime; and the most that booking can add."""

    @abstractmethod
    def on_time(self, tenths: int) -> bool:
        """Whether the order is on time, with overtime up to the cap. If a cycle is, so is every shorter one."""

    @abstractmethod
    def stints(self, tenths: int) -> list[Stint]:
        """The time that the plan works until the order is done, in order. A late plan works overtime at the cap."""

    def intervals(self, tenths: int) -> list[Interval]:
        """What the plan makes in its stints."""
        production = Production(self._situation)
        return [production.make(*stint) for stint in self.stints(tenths) if production.remaining]

    @abstractmethod
    def _workload(self, tenths: int) -> Workload: ...

    @abstractmethod
    def _outlook(self, tenths: int) -> Outlook: ...

    @abstractmethod
    def finish_after(self, tenths: int, lost_s: float) -> datetime | None:
        """The finish if so much working time is lost, and no more overtime is booked for it."""

    def workload(self, tenths: int) -> Workload:
        if tenths not in self._workloads:
            self._workloads[tenths] = self._workload(tenths)
        return self._workloads[tenths]

    def outlook(self, tenths: int) -> Outlook:
        if not self._quantity:
            return Outlook(self._situation.today, self._situation.finished_at or self._situation.now)
        if tenths not in self._outlooks:
            self._outlooks[tenths] = self._outlook(tenths)
        return self._outlooks[tenths]

    def unit_s(self, tenths: int) -> float:
        return tenths * self._tenth_s.numerator / self._tenth_s.denominator

    def slack_s(self, tenths: int) -> float | None:
        """The working time that the plan can lose and still meet the deadline; None if it is late as it is."""
        if not self.on_time(tenths):
            finish = self.outlook(tenths).finish_at
            if finish is None or finish >= self._situation.deadline:
                return None
        certain, optional, reserve = self._seconds_in_time
        unused = certain - self.workload(tenths).time.seconds
        return max(0, reserve + max(unused, min(0, unused + optional)))

    @lazy
    def standing(self) -> PaidTime:
        """Regular time and booked overtime that pass, from the order's start, before work begins."""
        start, stood = self._clock.seconds(self._situation.start_at), []
        for slot, ready in self._ahead(self._horizon) if self._quantity else ():
            if slot.kind != "optional" and max(slot.start, start) < ready:
                stood.append(PaidTime.of(self._situation, slot._replace(start=max(slot.start, start), end=ready)))
            if ready < slot.end:
                break
        return PaidTime.total(stood)

    @lazy
    def ready_at(self) -> datetime | None:
        """When work can begin: after any wait, set-up, lost day and changeover, and not before the order's start."""
        return next((self._clock.at(slot.start) for slot in self.open_slots(self._horizon)), None)

    def open_slots(self, till: Exact) -> Iterator[Slot]:
        """The time in which units can be made, up to this Unix second."""
        for slot, ready in self._ahead(till):
            if ready < slot.end:
                yield slot if ready == slot.start else slot._replace(start=ready)

    def _ahead(self, till: Exact) -> Iterator[tuple[Slot, Exact]]:
        """Each slot, with the second from which it yields units."""
        situation, overtime = self._situation, allows_overtime(self._structure)
        standstill = Standstill.of(situation, self._structure)
        back = min(till, self._clock.seconds(self.bridge.until)) if self.bridge else till
        for slot in self._slots(self._now, back):
            if overtime or slot.kind == "regular":
                yield slot, standstill.ready_in(slot)
        standstill.setup_s = standstill.lost_s = 0
        for slot in self._slots(back, till) if back < till else ():
            yield slot, standstill.ready_in(slot)

    def _slots(self, since: Exact, till: Exact) -> Iterator[Slot]:
        if not self._as_booked:
            return slots(self._situation, since, till)
        booked = booked_slots(self._situation, since, till)
        return (slot._replace(kind="booked") if slot.kind == "optional" else slot for slot in booked)

    @lazy
    def _by_deadline(self) -> list[Slot]:
        return list(self.open_slots(self._deadline))

    @lazy
    def _in_time(self) -> list[Slot]:
        """The open slots up to the deadline, less those of the reserve days."""
        situation = self._situation
        if not (reserve := situation.reserve_days):
            return self._by_deadline
        windows = situation.workdays.windows(situation.workdays.begin(situation.today), self._deadline)
        kept = list(dict.fromkeys(window.day for window in windows if not window.overtime))[:-reserve]
        return list(takewhile(lambda slot: slot.day <= kept[-1], self._by_deadline)) if kept else []

    @lazy
    def _seconds_in_time(self) -> tuple[float, float, float]:
        """Seconds before the deadline: those worked anyway, those that may be booked, and those of reserve days."""
        certain = sum(s.end - s.start for s in self._in_time if s.kind != "optional")
        optional = sum(s.end - s.start for s in self._in_time if s.kind == "optional")
        reserve = sum(s.end - s.start for s in self._by_deadline[len(self._in_time) :] if s.kind != "optional")
        return float(certain), float(optional), float(reserve)


def _bridge(situation: Situation, structure: Structure) -> Bridge | None:
    if (until := bridge_end(situation, structure)) is None:
        return None
    failed = situation.failed
    repaired = replace(situation, conditions={m: c for m, c in situation.conditions.items() if m not in failed})
    unit = UnitFigures.of(situation.line, build_stations(repaired, (), situation.nominal))
    return Bridge(until, unit.tenths, unit.cost)
