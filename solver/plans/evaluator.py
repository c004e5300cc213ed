"""The evaluator, which gives every figure of a plan. It knows nothing of any search."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.domain import Structure
from solver.lazy import lazy
from solver.plans.arrays import Floats, Ints, Mask
from solver.plans.capacity import Capacity
from solver.plans.chance import FailureRates
from solver.plans.continuous import ContinuousCapacity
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
    return (WholeDayCapacity if situation.workdays.whole_days else ContinuousCapacity)(situation, structure)


class CycleCosts(NamedTuple):
    """What all plans of one cycle share: order_cost = units × (tool_cost + energy_cost) + rest + their resets."""

    labour: LabourRates
    units: float
    rest: float  # the line's time, the covers' time, and after a bridge the nominal plan's tools and energy


class PlanEvaluator:
    """Gives the figures of one structure's plans in one situation. A plan is a row of `codes`, one per station."""

    def __init__(self, situation: Situation, structure: Structure, stations: list[Station]) -> None:
        self.situation, self.structure, self.stations = situation, structure, stations
        self.prices, self._line_prices = StationPrices(situation.line, self.stations), LinePrices(situation.line)
        self._costs: dict[int, CycleCosts] = {}
        self._chances: dict[int, float] = {}

    @lazy
    def capacity(self) -> Capacity:
        return capacity_of(self.situation, self.structure)

    @lazy
    def failure_rates(self) -> FailureRates | None:
        return FailureRates.of(self.stations)

    def costs(self, tenths: int) -> CycleCosts:
        if tenths not in self._costs:
            capacity = self.capacity
            units, running = capacity.workload(tenths)
            rest = self._line_prices.of_time(capacity.standing) + self._line_prices.of_time(running)
            rest += self.prices.of_covers(units * capacity.unit_s(tenths))
            if capacity.bridge:
                rest += (self.situation.units_left - units) * capacity.bridge.unit_cost
            self._costs[tenths] = CycleCosts(self.prices.labour(running), units, rest)
        return self._costs[tenths]

    def on_time_chance(self, tenths: int) -> float | None:
        """The chance of being on time at this cycle, with the overtime that it books. None without failure rates."""
        if self.failure_rates is None:
            return None
        if tenths not in self._chances:
            running, slack = self.capacity.workload(tenths).time.seconds, self.capacity.slack_s(tenths)
            self._chances[tenths] = 0 if slack is None else self.failure_rates.chance(running / 3600, slack / 3600)
        return self._chances[tenths]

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
        plans = []
        for tenths, changes, ids, row in zip(
            figures.tenths.tolist(), figures.changes.tolist(), states, values, strict=True
        ):
            outlook = self.capacity.outlook(tenths)
            plans.append(
                Plan(
                    structure=self.structure,
                    states=dict(zip(keys, ids, strict=True)),
                    cycle_s=tenths / 10,
                    units_per_day=day.numerator // (day.denominator * tenths),
                    overtime_h=self.capacity.workload(tenths).time.overtime / 3600,
                    finish=outlook.finish,
                    finish_at=outlook.finish_at,
                    on_time_chance=self.on_time_chance(tenths),
                    changes=int(changes),
                    **dict(zip(names, row, strict=True)),
                )
            )
        return plans


def evaluators_for(situation: Situation, structures: Iterable[Structure]) -> Iterator[PlanEvaluator]:
    """One for each structure, over all states. They share the stations that no cover touches."""
    shared: dict[str, Station] = {}
    return (PlanEvaluator(situation, each, build_stations(situation, each, shared=shared)) for each in structures)
