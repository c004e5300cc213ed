"""The evaluator. It knows nothing of any solver, and computes every figure that is shown."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.domain.events import Structure
from solver.lazy import lazy
from solver.plans import stations as column
from solver.plans.capacity import Capacity
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.plans.stations import Floats, Ints, Mask, Station, build_stations
from solver.plans.structures import state_keys
from solver.worktime.workdays import exact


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
    energy_kwh: Floats
    power_kw: Floats
    changes: Floats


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
        self.fixed_rate = np.array([station.machine.fixed_per_h for station in self.stations]) / 36_000
        self.labour_rate = np.array([station.labour_per_h for station in self.stations]) / 36_000
        self.overtime_rate = np.array([station.machine.overtime_per_h for station in self.stations]) / 36_000

    @lazy
    def capacity(self) -> Capacity:
        return Capacity(self.situation, self.structure)

    def figures(self, codes: Ints, overtime_share: float | None = None) -> Figures:
        """With `overtime_share` given, the calendar is not consulted and every plan counts as on time."""
        options = np.stack([station.options(codes[:, i]) for i, station in enumerate(self.stations)], axis=1)
        times = options[:, :, column.TENTHS]
        tenths = times.max(axis=1).astype(np.int64)
        if overtime_share is None:
            cycles = sorted(set(tenths.tolist()))
            which = np.searchsorted(cycles, tenths)
            share = np.array([self.capacity.overtime_share(cycle) for cycle in cycles])[which]
            on_time = np.array([self.capacity.on_time(cycle) for cycle in cycles], dtype=bool)[which]
        else:
            share, on_time = np.full(len(codes), overtime_share), np.ones(len(codes), dtype=bool)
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
            energy_kwh=sums[:, column.KWH],
            power_kw=sums[:, column.POWER],
            changes=sums[:, column.CHANGES],
        )

    def plans(self, codes: Ints) -> list[Plan]:
        figures = self.figures(codes)
        line = self.situation.line
        chosen = {
            operation.key: [operation.states[row].id for row in rows.tolist()]
            for i, station in enumerate(self.stations)
            for operation, rows in zip(station.operations, station.picks(codes[:, i]), strict=True)
        }
        keys = state_keys(line, self.structure)
        day = exact(self.situation.workdays.calendar.shift_h) * 36_000 * exact(line.availability)
        names = ("tool_cost", "energy_cost", "labour_cost", "fixed_cost", "total_cost", "energy_kwh", "power_kw")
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
                    overtime_h=outlook.overtime_units * tenths / 36_000 / line.availability,
                    finish=outlook.finish,
                    changes=int(changes),
                    **dict(zip(names, row, strict=True)),
                )
            )
        return plans
