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

import numpy as np

from solver.domain.events import Structure
from solver.lazy import lazy
from solver.plans import stations as column
from solver.plans.ahead import HORIZON, Slot, Standstill, allows_overtime, slots
from solver.plans.situation import Situation
from solver.plans.structures import bridge_end, wait_end
from solver.worktime.spans import Exact


class DayPlan(NamedTuple):
    day: date
    regular: int
    overtime: int


class Effort(NamedTuple):
    """What it takes to finish the order."""

    units: float  # made under the structure itself; a bridge leaves the rest to the nominal plan
    running_s: float
    overtime_s: float  # of those seconds


class Outlook(NamedTuple):
    """None beyond the horizon."""

    finish: date | None
    finish_at: datetime | None


class Stint(NamedTuple):
    """Time in which a plan makes units, and the seconds that each takes there."""

    slot: Slot
    unit_s: float


class Bridge(NamedTuple):
    """The nominal plan that takes over at `until`, with its cycle and its tool and energy cost per unit."""

    until: datetime
    tenths: int
    unit_cost: float


class Capacity(ABC):
    def __init__(self, situation: Situation, structure: Structure) -> None:
        self._situation, self._structure = situation, structure
        self._clock = situation.workdays.clock
        self._quantity = situation.units_left
        self._now, self._deadline = self._clock.seconds(situation.now), self._clock.seconds(situation.deadline)
        self._horizon = max(self._now, self._deadline) + int(HORIZON.total_seconds())
        self._efforts: dict[int, Effort] = {}
        self._outlooks: dict[int, Outlook] = {}
        self.bridge = _bridge(situation, structure)

    @abstractmethod
    def output(self, tenths: int) -> tuple[float, float]:
        """Units by the deadline, less any reserve, without booking overtime; and the most that booking can add."""

    @abstractmethod
    def on_time(self, tenths: int) -> bool:
        """With overtime up to the cap. If a cycle is on time, so is every shorter one."""

    @abstractmethod
    def overtime_share(self, tenths: int) -> float:
        """s: the share of overtime in what is left."""

    @abstractmethod
    def schedule(self, tenths: int) -> list[DayPlan]:
        """Units on each day until the order is done. A late plan works overtime at the cap."""

    @abstractmethod
    def stints(self, tenths: int) -> list[Stint]:
        """The same by the clock."""

    @abstractmethod
    def _effort(self, tenths: int) -> Effort: ...

    @abstractmethod
    def _outlook(self, tenths: int) -> Outlook: ...

    def effort(self, tenths: int) -> Effort:
        if tenths not in self._efforts:
            self._efforts[tenths] = self._effort(tenths)
        return self._efforts[tenths]

    def outlook(self, tenths: int) -> Outlook:
        if not self._quantity:
            return Outlook(self._situation.today, self._situation.finished_at or self._situation.now)
        if tenths not in self._outlooks:
            self._outlooks[tenths] = self._outlook(tenths)
        return self._outlooks[tenths]

    def unit_s(self, tenths: int) -> float:
        """The working seconds that one unit takes."""
        return tenths / 10 / self._situation.line.availability

    def slack_s(self, tenths: int) -> float | None:
        """The working time that the plan can lose and still meet the deadline; None if it is late as it is."""
        if not self.on_time(tenths):
            finish = self.outlook(tenths).finish_at
            if finish is None or finish >= self._situation.deadline:
                return None
        certain, optional, reserve = self._seconds_in_time
        unused = certain - self.effort(tenths).running_s
        return max(0, reserve + max(unused, min(0, unused + optional)))

    @lazy
    def standing_s(self) -> tuple[float, float]:
        """Regular time and booked overtime that pass, from the order's start, before work begins."""
        start, stood = self._clock.seconds(self._situation.start_at), {"regular": 0.0, "booked": 0.0, "optional": 0.0}
        for slot, ready in self._ahead(self._horizon) if self._quantity else ():
            stood[slot.kind] += max(0, ready - max(slot.start, start))
            if ready < slot.end:
                break
        return stood["regular"], stood["booked"]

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
        standstill = Standstill.of(situation, self._structure, wait_end(situation, self._structure))
        back = min(till, self._clock.seconds(self.bridge.until)) if self.bridge else till
        for slot in slots(situation, self._now, back):
            if overtime or slot.kind == "regular":
                yield slot, standstill.ready_in(slot)
        standstill.setup_s = standstill.lost_s = 0
        for slot in slots(situation, back, till) if back < till else ():
            yield slot, standstill.ready_in(slot)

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
        """Those that are worked in any case, those that may be booked, and the first kind in the reserve days."""
        certain = sum(s.end - s.start for s in self._in_time if s.kind != "optional")
        optional = sum(s.end - s.start for s in self._in_time if s.kind == "optional")
        reserve = sum(s.end - s.start for s in self._by_deadline[len(self._in_time) :] if s.kind != "optional")
        return float(certain), float(optional), float(reserve)


def _bridge(situation: Situation, structure: Structure) -> Bridge | None:
    if (until := bridge_end(situation, structure)) is None:
        return None
    failed = situation.failed
    repaired = replace(situation, conditions={m: c for m, c in situation.conditions.items() if m not in failed})
    stations = column.build_stations(repaired, (), situation.nominal)
    options = np.concatenate([station.options(np.zeros(1, dtype=np.int64)) for station in stations])
    energy = options[:, column.KWH] @ np.array([station.machine.energy_per_kwh for station in stations])
    return Bridge(until, int(options[:, column.TENTHS].max()), float(options[:, column.TOOL].sum() + energy))
