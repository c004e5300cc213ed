"""The evaluator, which gives every figure of a plan. It knows nothing of any search."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple, TypedDict

import numpy as np

from solver.domain import Structure
from solver.lazy import lazy
from solver.plans.arrays import Floats, Ints, Mask
from solver.plans.capacity import Capacity
from solver.plans.chance import FailureRates
from solver.plans.continuous import ContinuousCapacity
from solver.plans.overtime import BookingCapacity
from solver.plans.plan import Plan
from solver.plans.prices import LabourRates, LinePrices, StationPrices
from solver.plans.situation import Situation
from solver.plans.stations import Option, Station, build_stations
from solver.plans.structures import state_keys
from solver.plans.whole_days import WholeDayCapacity
from solver.worktime import exact


@dataclass(frozen=True)
class PlanFigures:
    """The figures of many plans, an entry for each. `station_tenths` and `broken_pins` have a column per station."""

    station_tenths: Floats
    broken_pins: Floats
    tenths: Ints
    on_time: Mask
    cycle_s: Floats
    tool_cost: Floats
    energy_cost: Floats
    labour_cost: Floats
    fixed_cost: Floats
    total_cost: Floats
    order_cost: Floats
    energy_kwh: Floats
    power_kw: Floats
    changes: Floats


def capacity_of(situation: Situation, structure: Structure) -> Capacity:
    """With the overtime that is needed if nothing breaks. A plan's own is its evaluator's."""
    return (WholeDayCapacity if situation.workdays.whole_days else ContinuousCapacity)(situation, structure)


class CycleCosts(NamedTuple):
    """What all plans of one cycle share: order_cost = units × (tool_cost + energy_cost) + rest + their resets."""

    labour: LabourRates
    units: float
    time: float  # the line's own
    covers: float  # their time, and after a bridge the nominal plan's tools and energy

    @property
    def rest(self) -> float:
        return self.time + self.covers


class Timing(TypedDict):
    """The figures of time that all plans of one cycle share."""

    overtime: Mapping[date, float] | None
    overtime_h: float
    finish: date | None
    finish_at: datetime | None
    likely_finish_at: datetime | None
    on_time_chance: float | None


class PlanEvaluator:
    """Gives the figures of one structure's plans in one situation. A plan is a row of `codes`, one per station."""

    def __init__(
        self, situation: Situation, structure: Structure, stations: list[Station], *, as_booked: bool = False
    ) -> None:
        self._as_booked = as_booked
        self.situation, self.structure, self.stations = situation, structure, stations
        self.prices, self._line_prices = StationPrices(situation.line, self.stations), LinePrices(situation.line)
        self._costs: dict[int, CycleCosts] = {}
        self._chances: dict[int, float] = {}
        self._timings: dict[int, Timing] = {}

    @lazy
    def capacity(self) -> Capacity:
        if self.situation.workdays.whole_days:
            return capacity_of(self.situation, self.structure)
        return BookingCapacity(self.situation, self.structure, self.failure_rates, as_booked=self._as_booked)

    @lazy
    def failure_rates(self) -> FailureRates | None:
        return FailureRates.of((station.machine, station.working) for station in self.stations)

    def costs(self, tenths: int) -> CycleCosts:
        if tenths not in self._costs:
            capacity = self.capacity
            units, running = capacity.workload(tenths)
            time = self._line_prices.of_time(capacity.standing) + self._line_prices.of_time(running)
            covers = self.prices.of_covers(units * capacity.unit_s(tenths))
            if capacity.bridge:
                covers += (self.situation.units_left - units) * capacity.bridge.unit_cost
            self._costs[tenths] = CycleCosts(self.prices.labour(running), units, time, covers)
        return self._costs[tenths]

    def expected_extra(self, tenths: int) -> float | None:
        """What the expected cost of each plan at this cycle is above its `order_cost`. None without shifts."""
        if not isinstance(self.capacity, BookingCapacity):
            return None
        return self.capacity.expected_cost(tenths) - self.costs(tenths).time

    def on_time_chance(self, tenths: int) -> float | None:
        """The chance of being on time at this cycle, with the overtime that it books. None without failure rates."""
        return self.on_time_chances([tenths])[0]

    def on_time_chances(self, cycles: Sequence[int]) -> list[float | None]:
        if self.failure_rates and (new := [tenths for tenths in cycles if tenths not in self._chances]):
            slacks = np.array([-1 if (s := self.capacity.slack_s(tenths)) is None else s for tenths in new])
            chances = self.failure_rates.chances(self._running_h(new), slacks / 3600)
            self._chances.update((tenths, round(c, 4)) for tenths, c in zip(new, chances.tolist(), strict=True))
        return [self._chances.get(tenths) for tenths in cycles]

    def foresee(self, cycles: Sequence[int]) -> None:
        """Books overtime for these cycles and prices their time together, which is much faster than one by one."""
        if isinstance(self.capacity, BookingCapacity):
            self.capacity.foresee(cycles)

    def _running_h(self, cycles: Sequence[int]) -> Floats:
        return np.array([self.capacity.workload(tenths).time.seconds / 3600 for tenths in cycles])

    def figures(self, codes: Ints) -> PlanFigures:
        options = np.stack([station.options(codes[:, i]) for i, station in enumerate(self.stations)], axis=1)
        times = options[:, :, Option.TENTHS]
        tenths = times.max(axis=1).astype(np.int64)
        cycles = sorted(set(tenths.tolist()))
        which, costs = np.searchsorted(cycles, tenths), [self.costs(cycle) for cycle in cycles]
        on_time = np.array([self.capacity.on_time(cycle) for cycle in cycles], dtype=bool)[which]
        units, rest = np.array([(each.units, each.rest) for each in costs]).reshape(-1, 2)[which].T
        rates = np.array([each.labour for each in costs]).reshape(-1, 2, len(self.stations))[which]
        labour = (rates[:, 0] * times + rates[:, 1] * tenths[:, None]).sum(axis=1)
        sums = options.sum(axis=1)
        energy, fixed = options[:, :, Option.KWH] @ self.prices.energy_per_kwh, times @ self.prices.fixed
        return PlanFigures(
            station_tenths=times,
            broken_pins=options[:, :, Option.BROKEN_PINS],
            tenths=tenths,
            on_time=on_time,
            cycle_s=tenths / 10,
            tool_cost=sums[:, Option.TOOL],
            energy_cost=energy,
            labour_cost=labour,
            fixed_cost=fixed,
            total_cost=sums[:, Option.TOOL] + energy + labour + fixed,
            order_cost=units * (sums[:, Option.TOOL] + energy) + rest + sums[:, Option.RESET],
            energy_kwh=sums[:, Option.KWH],
            power_kw=sums[:, Option.POWER],
            changes=sums[:, Option.CHANGES],
        )

    def plans(self, codes: Ints) -> list[Plan]:
        figures = self.figures(codes)
        line = self.situation.product_line
        chosen = {
            operation.key: [operation.states[row].id for row in rows.tolist()]
            for i, station in enumerate(self.stations)
            for operation, rows in zip(station.operations, station.picks(codes[:, i]), strict=True)
        }
        keys = state_keys(line, self.structure)
        day = self.situation.workdays.longest_day_s * 10 * exact(line.availability)
        costs = ("tool_cost", "energy_cost", "labour_cost", "fixed_cost", "total_cost", "order_cost")
        names = (*costs, "energy_kwh", "power_kw")
        values = zip(*(getattr(figures, name).tolist() for name in names), strict=True)
        states = zip(*(chosen[key] for key in keys), strict=True)
        plans, timings = [], self._timings_of(sorted(set(figures.tenths.tolist())))
        for tenths, changes, ids, row in zip(
            figures.tenths.tolist(), figures.changes.tolist(), states, values, strict=True
        ):
            own, extra = dict(zip(names, row, strict=True)), self.expected_extra(tenths)
            plans.append(
                Plan(
                    structure=self.structure,
                    states=dict(zip(keys, ids, strict=True)),
                    cycle_s=tenths / 10,
                    units_per_day=day.numerator // (day.denominator * tenths),
                    changes=int(changes),
                    expected_cost=None if extra is None else own["order_cost"] + extra,
                    as_booked=self._as_booked,
                    **own,
                    **timings[tenths],
                )
            )
        return plans

    def likely_finish_at(self, tenths: int) -> datetime | None:
        return self._timings_of([tenths])[tenths]["likely_finish_at"]

    def _timings_of(self, cycles: list[int]) -> dict[int, Timing]:
        if new := [tenths for tenths in cycles if tenths not in self._timings]:
            self.foresee(new)
            rates, chances = self.failure_rates, self.on_time_chances(new)
            lost_h = rates.median_lost_h(self._running_h(new)).tolist() if rates else [None] * len(new)
            self._timings.update(zip(new, map(self._timing, new, chances, lost_h), strict=True))
        return self._timings

    def _timing(self, tenths: int, chance: float | None, likely_lost_h: float | None) -> Timing:
        """`overtime_h` is what is booked where that is decided ahead, and else what is worked."""
        capacity, overtime = self.capacity, None
        (finish, finish_at), overtime_h = capacity.outlook(tenths), capacity.workload(tenths).time.overtime / 3600
        if isinstance(capacity, BookingCapacity):
            overtime = capacity.overtime(tenths)
            overtime_h = float(sum(overtime.values())) if capacity.books_for_safety(tenths) else overtime_h
        likely = None if likely_lost_h is None else capacity.finish_after(tenths, likely_lost_h * 3600)
        return Timing(
            overtime=overtime,
            overtime_h=overtime_h,
            finish=finish,
            finish_at=finish_at,
            likely_finish_at=likely,
            on_time_chance=chance,
        )


def evaluators_for(situation: Situation, structures: Iterable[Structure]) -> Iterator[PlanEvaluator]:
    """One for each structure, over all states. They share the stations that no cover touches."""
    shared: dict[str, Station] = {}
    return (PlanEvaluator(situation, each, build_stations(situation, each, shared=shared)) for each in structures)
