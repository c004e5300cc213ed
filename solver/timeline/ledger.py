"""The record of the present order: what was made on which day, at what cost, and under which plan."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import NamedTuple

from solver.plans.plan import Plan


class Pace(NamedTuple):
    """The running plan's cycle, and what one unit takes."""

    tenths: int
    regular_cost: float
    overtime_cost: float
    kwh: float


class Output(NamedTuple):
    units: int = 0
    overtime: int = 0  # of those units
    cost: float = 0
    kwh: float = 0


class Reading(NamedTuple):
    """The counts of one day against what was expected since the count before them."""

    counted: int = 0
    expected: float = 0


class Stretch(NamedTuple):
    since: datetime
    plan: Plan  # with its figures as they were then


class Forecast(NamedTuple):
    """For the whole order, as of its first plan."""

    finish: date | None
    quantity: int
    cost: float
    kwh: float


@dataclass
class Ledger:
    days: dict[date, Output] = field(default_factory=dict)
    stretches: list[Stretch] = field(default_factory=list)
    readings: dict[date, Reading] = field(default_factory=dict)
    forecast: Forecast | None = None
    _unconfirmed: dict[date, int] = field(default_factory=dict)  # units estimated since the last count
    _expected: float = 0  # the same, with parts of units

    def copy(self) -> "Ledger":
        return replace(
            self,
            days=dict(self.days),
            stretches=list(self.stretches),
            readings=dict(self.readings),
            _unconfirmed=dict(self._unconfirmed),
        )

    @property
    def total(self) -> Output:
        return Output(*map(sum, zip(*self.days.values(), strict=True)))

    def estimate(self, day: date, regular: int, overtime: int, progress: float, pace: Pace) -> None:
        self._expected += progress
        if units := regular + overtime:
            cost = regular * pace.regular_cost + overtime * pace.overtime_cost
            self._add(day, Output(units, overtime, cost, units * pace.kwh))
            self._unconfirmed[day] = self._unconfirmed.get(day, 0) + units

    def confirm(self, day: date, correction: int, pace: Pace | None) -> None:
        """A count differs from the estimate by `correction`. It is shared among the days since the count before."""
        estimated = left = sum(self._unconfirmed.values())
        if self._expected or day in self.readings:
            before = self.readings.get(day, Reading())
            self.readings[day] = Reading(before.counted + estimated + correction, before.expected + self._expected)
        for past, units in self._unconfirmed.items():
            share = max(-units, round(correction * units / left))
            self._scale(past, share)
            correction, left = correction - share, left - units
        if correction > 0:
            cost, kwh = (pace.regular_cost, pace.kwh) if pace else (0, 0)
            self._add(day, Output(correction, 0, correction * cost, correction * kwh))
        for past in sorted(self.days, reverse=True) if correction < 0 else ():
            share = max(correction, -self.days[past].units)
            self._scale(past, share)
            correction -= share
        self._unconfirmed, self._expected = {}, 0

    def forget_readings(self) -> None:
        """Counts say nothing about an availability that came into force after them."""
        self.readings = {}

    def _add(self, day: date, more: Output) -> None:
        old = self.days.get(day, Output())
        self.days[day] = Output(
            old.units + more.units, old.overtime + more.overtime, old.cost + more.cost, old.kwh + more.kwh
        )

    def _scale(self, day: date, units: int) -> None:
        if units:
            old = self.days[day]
            factor = (old.units + units) / old.units
            self.days[day] = Output(
                old.units + units, round(old.overtime * factor), old.cost * factor, old.kwh * factor
            )
