"""What things cost. Nothing else reads a machine's rates.

The evaluator, CP-SAT's coefficients, the ledger and the order book all get their money from here.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from solver.domain import Line, Machine, PriceChange
from solver.errors import CaseError
from solver.language import tr
from solver.plans.arrays import Floats
from solver.plans.situation import Situation
from solver.plans.time_ahead import Slot

_TENTHS_PER_H = 36_000
_LEAST_PREMIUM = 0.1  # of a regular hour; booked overtime is never free
_LATE_DAY = 3  # days of the line, unless the line gives its own price
_MOVED_BY = {"energy": ("energy_per_kwh",), "tool": ("tool_price",), "labour": ("labour_per_h", "overtime_per_h")}


class PaidTime(NamedTuple):
    """Working seconds, sorted by how they are paid."""

    regular: float = 0
    overtime: float = 0

    @classmethod
    def of(cls, situation: Situation, slot: Slot) -> "PaidTime":
        seconds = float(slot.end - slot.start)
        return cls(regular=seconds) if slot.kind == "regular" else cls(overtime=seconds)

    @classmethod
    def total(cls, times: Iterable["PaidTime"]) -> "PaidTime":
        return cls(*map(sum, zip(*times, strict=True)))

    @property
    def seconds(self) -> float:
        return self.regular + self.overtime


class Staffed(Protocol):
    """What prices need to know of a station."""

    @property
    def machine(self) -> Machine: ...
    @property
    def working(self) -> int: ...
    @property
    def mode(self) -> str | None: ...


class LabourRates(NamedTuple):
    """By station: labour per unit is `own` × the station's cycle + `line` × the line's cycle, both in tenths."""

    own: Floats
    line: Floats


class LinePrices:
    """The cost of time, over all of the line's own machines, whether they work or stand."""

    def __init__(self, line: Line) -> None:
        self.regular_per_h = sum(m.count * (m.labour_per_h + m.fixed_per_h) for m in line.machines)
        self.overtime_per_h = sum(m.count * (m.overtime_per_h + m.fixed_per_h) for m in line.machines)

    def of_time(self, time: PaidTime) -> float:
        return (time.regular * self.regular_per_h + time.overtime * self.overtime_per_h) / 3600

    def premium(self, time: PaidTime) -> float:
        """What this time costs beyond as many regular seconds."""
        return self.of_time(time) - self.of_time(PaidTime(regular=time.seconds))

    @property
    def booking_per_h(self) -> float:
        """What an hour of overtime adds to the expected cost when it is booked, needed or not."""
        return max(self.overtime_per_h - self.regular_per_h, _LEAST_PREMIUM * self.regular_per_h)


def late_cost_per_day(situation: Situation) -> float:
    """For an order of weight 1."""
    if (given := situation.line.late_cost_per_day) is not None:
        return given
    return _LATE_DAY * situation.workdays.longest_day_h * LinePrices(situation.line).regular_per_h


def cost_of_lateness(situation: Situation) -> float:
    """What the finished order's days late have cost, on a line that prices them. A day that is begun counts whole."""
    finish, workdays = situation.finished_at, situation.workdays
    if not situation.minimises_expected_cost or finish is None or finish <= situation.due_at:
        return 0
    days = max(1, math.ceil(workdays.regular_seconds(situation.due_at, finish) / 3600 / workdays.longest_day_h))
    return days * late_cost_per_day(situation) * situation.order.weight


class StationPrices:
    """The rates of one structure's stations. Each array has an entry for each station."""

    def __init__(self, line: Line, stations: Sequence[Staffed]) -> None:
        def per_tenth(hourly: Iterable[float]) -> Floats:
            return np.array([s.working * rate / _TENTHS_PER_H for s, rate in zip(stations, hourly, strict=True)])

        machines = [station.machine for station in stations]
        self.energy_per_kwh = np.array([machine.energy_per_kwh for machine in machines])
        self.fixed = per_tenth(machine.fixed_per_h for machine in machines)
        self._labour = per_tenth(map(_labour_per_h, stations))
        self._overtime = per_tenth(machine.overtime_per_h for machine in machines)
        self._covers_per_h = sum(station.working * _cover_per_h(station) for station in stations)
        self._paid_to_wait = line.labour_basis == "line"

    def labour(self, running: PaidTime) -> LabourRates:
        """For an order that runs in this time. Overtime is paid for the line's whole cycle."""
        share = running.overtime / running.seconds if running.seconds else 0
        regular, overtime = (1 - share) * self._labour, share * self._overtime
        return LabourRates(0 * regular, regular + overtime) if self._paid_to_wait else LabourRates(regular, overtime)

    def of_covers(self, running_s: float) -> float:
        """What the covers cost to run, on top of the line's own machines."""
        return running_s * self._covers_per_h / 3600


def _labour_per_h(station: Staffed) -> float:
    return station.machine.overtime_per_h if station.mode == "second_shift" else station.machine.labour_per_h


def _cover_per_h(station: Staffed) -> float:
    if station.mode == "spare":
        return station.machine.fixed_per_h
    return station.machine.overtime_per_h if station.mode == "second_shift" else 0


def tool_cost(machine: Machine, life: Floats) -> Floats:
    """Per unit, for this machine's tool at each of these lives."""
    return machine.tool_price / life


def reset_cost(machine: Machine) -> float:
    """For one change of its operation, whatever its count."""
    return machine.reset_cost


def has_cheap_overtime(line: Line) -> bool:
    return any(machine.overtime_per_h < machine.labour_per_h for machine in line.by_id.values())


def repriced(machine: Machine, event: PriceChange) -> Machine:
    """After a price event, which may concern another machine."""
    if event.machine not in (None, machine.id):
        return machine
    factor = 1 + event.percent / 100
    # Twelve digits drop the binary noise of the product, which would otherwise show in Set-up.
    rates = {name: float(f"{getattr(machine, name) * factor:.12g}") for name in _MOVED_BY[event.of]}
    if max(rates.values()) > 1e15:
        raise CaseError(tr("this takes a price of {machine} beyond 1e15. Check the percentages.", machine=machine.id))
    return machine.model_copy(update=rates)
