"""The evaluator. It knows nothing of any solver, and computes every figure that is shown."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.domain.events import Structure
from solver.lazy import lazy
from solver.plans import stations as column
from solver.plans.capacity import Capacity
from solver.plans.chance import FailureRates
from solver.plans.continuous import ContinuousCapacity
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.plans.stations import Floats, Ints, Mask, Station, build_stations
from solver.plans.structures import state_keys
from solver.plans.whole_days import WholeDayCapacity
from solver.worktime.spans import exact


@dataclass(frozen=True)
class Figures:
    """Of many plans at once, an entry for each. `station_tenths` and `broken_pins` have a column for each station."""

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


class Layout:
    """One structure in one situation. A plan of it is a row of `codes`: one option for each station."""

    def __init__(
        self,
        situation: Situation,
        structure: Structure,
        only: Mapping[str, str] | None = None,
        shared: dict[str, Station] | None = None,
    ) -> None:
        self.situation, self.structure = situation, structure
        self.stations = build_stations(situation, structure, only, shared)
        self.energy_price = np.array([station.machine.energy_per_kwh for station in self.stations])
        # Hourly rates, per tenth of a second.
        self.fixed_rate = np.array([s.working * s.machine.fixed_per_h for s in self.stations]) / 36_000
        self.labour_rate = np.array([station.labour_per_h for station in self.stations]) / 36_000
        self.overtime_rate = np.array([s.working * s.machine.overtime_per_h for s in self.stations]) / 36_000
        self._chances: dict[int, float] = {}

    @lazy
    def capacity(self) -> Capacity:
        return capacity_of(self.situation, self.structure)

    @lazy
    def failure_rates(self) -> FailureRates | None:
        return FailureRates.of(self.stations)

    @lazy
    def _per_second(self) -> tuple[float, float, float]:
        """The cost of regular time, of overtime, and of running the covers."""
        regular, overtime = self.situation.hourly
        return regular / 3600, overtime / 3600, sum(station.cover_per_h for station in self.stations) / 3600

    def finishing(self, tenths: int) -> tuple[float, float]:
        """`units` and `fixed`, where order_cost = units × (tool_cost + energy_cost) + fixed + the stations' resets."""
        capacity, (regular, overtime, covers) = self.capacity, self._per_second
        effort, (stood, stood_in_overtime) = capacity.effort(tenths), capacity.standing_s
        fixed = (stood + effort.running_s - effort.overtime_s) * regular
        fixed += (stood_in_overtime + effort.overtime_s) * overtime + effort.units * capacity.unit_s(tenths) * covers
        if capacity.bridge:
            fixed += (self.situation.units_left - effort.units) * capacity.bridge.unit_cost
        return effort.units, fixed

    def on_time_chance(self, tenths: int) -> float | None:
        """With the overtime that the plan has. It never rises with the cycle. None without failure rates."""
        if self.failure_rates is None:
            return None
        if tenths not in self._chances:
            running, slack = self.capacity.effort(tenths).running_s, self.capacity.slack_s(tenths)
            self._chances[tenths] = 0 if slack is None else self.failure_rates.chance(running / 3600, slack / 3600)
        return self._chances[tenths]

    def figures(self, codes: Ints, overtime_share: float | None = None) -> Figures:
        """With `overtime_share` given, the calendar is not consulted: all is on time, and `order_cost` is void."""
        options = np.stack([station.options(codes[:, i]) for i, station in enumerate(self.stations)], axis=1)
        times = options[:, :, column.TENTHS]
        tenths = times.max(axis=1).astype(np.int64)
        if overtime_share is None:
            cycles = sorted(set(tenths.tolist()))
            which = np.searchsorted(cycles, tenths)
            share = np.array([self.capacity.overtime_share(cycle) for cycle in cycles])[which]
            on_time = np.array([self.capacity.on_time(cycle) for cycle in cycles], dtype=bool)[which]
            units, finishing = np.array([self.finishing(cycle) for cycle in cycles]).reshape(-1, 2)[which].T
        else:
            share, on_time = np.full(len(codes), overtime_share), np.ones(len(codes), dtype=bool)
            units = finishing = np.full(len(codes), np.nan)
        paid_to_wait = self.situation.line.labour_basis == "line"
        regular = tenths * self.labour_rate.sum() if paid_to_wait else times @ self.labour_rate
        labour = (1 - share) * regular + share * tenths * self.overtime_rate.sum()
        sums = options.sum(axis=1)
        energy, fixed = options[:, :, column.KWH] @ self.energy_price, times @ self.fixed_rate
        return Figures(
            station_tenths=times,
            broken_pins=options[:, :, column.BROKEN_PINS],
            tenths=tenths,
            on_time=on_time,
            cycle_s=tenths / 10,
            tool_cost=sums[:, column.TOOL],
            energy_cost=energy,
            labour_cost=labour,
            fixed_cost=fixed,
            total_cost=sums[:, column.TOOL] + energy + labour + fixed,
            order_cost=units * (sums[:, column.TOOL] + energy) + finishing + sums[:, column.RESET],
            energy_kwh=sums[:, column.KWH],
            power_kw=sums[:, column.POWER],
            changes=sums[:, column.CHANGES],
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
                    overtime_h=self.capacity.effort(tenths).overtime_s / 3600,
                    finish=outlook.finish,
                    finish_at=outlook.finish_at,
                    on_time_chance=self.on_time_chance(tenths),
                    changes=int(changes),
                    **dict(zip(names, row, strict=True)),
                )
            )
        return plans
