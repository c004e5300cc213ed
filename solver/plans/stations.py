"""The stations of a structure, with what each of their states costs under today's conditions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.domain import Assignment, Line, Machine, State, Structure
from solver.lazy import lazy
from solver.plans.arrays import Floats, Ints
from solver.plans.prices import StationPrices, reset_cost, tool_cost
from solver.plans.situation import HEALTHY, Situation
from solver.plans.structures import cover_of, is_measured


class Option:
    """The columns of a station's options."""

    TENTHS, TOOL, KWH, RESET, POWER, CHANGES, BROKEN_PINS = range(7)


def tenths_up(seconds: Any) -> Any:
    """Rounded up to 0.1 s. The allowance keeps 50 s + 10 % at 55.0, which binary fractions put just above it."""
    return np.ceil(seconds * 10 * (1 - 1e-13))


def tenths_down(seconds: float) -> int:
    return math.floor(seconds * 10 * (1 + 1e-13))


@dataclass(frozen=True)
class Operation:
    """One table that a station chooses a state from."""

    key: str  # the operation's name in a plan's `states`
    states: Sequence[State]
    tool_life: Floats  # after wear
    options: Floats  # a row for each state, on one machine


@dataclass(frozen=True)
class Station:
    """Chooses one option: a state, or for a derived merged station a pair of states, numbered row by row."""

    machine: Machine  # who does the work, and whose rates apply
    assignment: Assignment | None
    operations: tuple[Operation, ...]
    working: int = 1  # machines in parallel
    handling_tenths: int = 0

    @property
    def mode(self) -> str | None:
        return self.assignment.mode if self.assignment else None

    def picks(self, codes: Ints) -> tuple[Ints, ...]:
        """For these options, the row of each operation's table that they choose."""
        return (codes,) if len(self.operations) == 1 else np.divmod(codes, len(self.operations[1].states))

    def options(self, codes: Ints) -> Floats:
        """A row for each code. Machines in parallel share the cycle, and each draws its power."""
        options = self._on_one_machine(codes)
        if self.working > 1:
            options[:, Option.TENTHS] = np.ceil(options[:, Option.TENTHS] / self.working)
            options[:, Option.POWER] *= self.working
        return options

    def _on_one_machine(self, codes: Ints) -> Floats:
        if len(self.operations) == 1:
            return self.operations[0].options[codes]
        own, taken = (op.options[rows] for op, rows in zip(self.operations, self.picks(codes), strict=True))
        both: Floats = own + taken
        both[:, Option.TENTHS] += self.handling_tenths
        both[:, Option.KWH] += own[:, Option.POWER] * self.handling_tenths / 36_000
        both[:, Option.POWER] = np.maximum(own[:, Option.POWER], taken[:, Option.POWER])
        return both

    @lazy
    def _by_cycle(self) -> tuple[Ints, Floats]:
        tenths = self.operations[-1].options[:, Option.TENTHS]
        order = np.argsort(tenths, kind="stable")
        return order, tenths[order]

    def between(self, low: int, high: int) -> Ints:
        """The options whose cycle, in tenths, lies in this range. Pairs are formed only for the range."""
        order, tenths = self._by_cycle
        low, high = (low - 1) * self.working + 1, high * self.working
        if len(self.operations) == 1:
            return order[tenths.searchsorted(low) : tenths.searchsorted(high, "right")]
        own = self.operations[0].options[:, Option.TENTHS] + self.handling_tenths
        first, last = tenths.searchsorted(low - own), tenths.searchsorted(high - own, "right")
        sizes = last - first
        rows = np.repeat(np.arange(len(own)), sizes)
        codes: Ints = rows * len(order) + order[np.arange(sizes.sum()) - (sizes.cumsum() - sizes - first)[rows]]
        return codes

    @lazy
    def cycles(self) -> Ints:
        """Every cycle that the station can have, ascending, in tenths."""
        tenths = [np.unique(operation.options[:, Option.TENTHS]).astype(np.int64) for operation in self.operations]
        alone = tenths[0] if len(tenths) == 1 else np.unique(np.add.outer(*tenths)) + self.handling_tenths
        return alone if self.working == 1 else np.unique(-(-alone // self.working))


def build_stations(
    situation: Situation,
    structure: Structure,
    only: Mapping[str, str] | None = None,
    shared: dict[str, Station] | None = None,
) -> list[Station]:
    """In line order. With `only`, each table holds just the state named there, or none if it has left the table.

    `shared` keeps the stations that no cover touches, for the other structures of the same situation.
    """
    shared = {} if shared is None else shared
    line = situation.product_line
    machines = situation.line.by_id | line.by_id  # a machine that the product skips can still host a second shift
    covered = {assignment.machine: assignment for assignment in structure}
    hosting = {assignment.by: assignment for assignment in structure if assignment.mode == "merged"}
    now = _performers(situation, structure)
    run = situation.run
    before = _performers(situation, run.structure) if run else now
    pins = situation.requirements.pinned or {}

    def operation(key: str, states: Sequence[State], tooled: Machine, by: Machine, *, also: str = "") -> Operation:
        """`by` does the work, with the tools of `tooled`.

        `also` is the second operation of a measured merged table, which has no state of its own.
        """
        waiting = key in covered and covered[key].mode == "wait"
        condition = HEALTHY if waiting else situation.condition(by.id)
        if only is not None:
            states = [state for state in states if state.id == only.get(key)]
        cycle, life, power = np.array([(s.cycle_s, s.tool_life, s.power_kw) for s in states]).reshape(-1, 3).T
        life = life * (1 - condition.wear / 100)
        options = np.zeros((len(states), 7))
        options[:, Option.TENTHS] = np.minimum(
            tenths_up(cycle * (1 + condition.slowdown / 100) + by.tool_change_s / life), 1e15
        )
        options[:, Option.TOOL], options[:, Option.POWER] = tool_cost(tooled, life), power
        options[:, Option.KWH] = power * options[:, Option.TENTHS] / 36_000
        if run:
            kept = run.states.get(key) if before.get(key) == now[key] else None
            options[:, Option.CHANGES] = [state.id != kept for state in states]
            options[:, Option.RESET] = options[:, Option.CHANGES] * reset_cost(machines[key])
            if also and before.get(also) != now[also]:
                options[:, Option.CHANGES] += 1
                options[:, Option.RESET] += reset_cost(machines[also])
        if key in pins and key not in covered and not also:
            options[:, Option.BROKEN_PINS] = [state.id != pins[key] for state in states]
        return Operation(key, states, life, options)

    def table(machine: Machine) -> Sequence[State]:
        return situation.measured(machine.id) or machine.states

    def station(by: Machine, assignment: Assignment | None, *operations: Operation, handling: int = 0) -> Station:
        down = 0 if assignment and assignment.mode == "wait" else situation.condition(by.id).down
        return Station(by, assignment, operations, max(1, by.count - down), handling)

    stations = []
    for machine in line.machines:
        name = machine.id
        if assignment := covered.get(name):
            by = machines[assignment.by]
            if assignment.mode == "spare":
                stations.append(station(by, assignment, operation(name, table(by), by, by)))
            elif assignment.mode != "merged":
                stations.append(station(by, assignment, operation(name, machine.states, machine, by)))
        elif (assignment := hosting.get(name)) and (cover := cover_of(line, assignment)):
            other = machines[assignment.machine]
            if cover.states:
                measured = operation(name, cover.states, machine, machine, also=other.id)
                stations.append(station(machine, assignment, measured))
            else:
                own = operation(name, table(machine), machine, machine)
                taken = operation(other.id, other.states, other, machine)
                stations.append(station(machine, assignment, own, taken, handling=int(tenths_up(cover.handling_s))))
        else:
            if name not in shared:
                shared[name] = station(machine, None, operation(name, table(machine), machine, machine))
            stations.append(shared[name])
    return stations


class UnitFigures(NamedTuple):
    """What one unit takes under one plan, whatever the calendar."""

    station_tenths: list[int]
    cost: float  # of tools and energy
    kwh: float
    resets: float  # the cost of changing to this plan from the running one, once
    prices: StationPrices

    @classmethod
    def of(cls, line: Line, stations: Sequence[Station]) -> "UnitFigures":
        """For stations that have one option each."""
        options = np.concatenate([station.options(np.zeros(1, dtype=np.int64)) for station in stations])
        prices, sums = StationPrices(line, stations), options.sum(axis=0).tolist()
        cost = sums[Option.TOOL] + float(options[:, Option.KWH] @ prices.energy_per_kwh)
        return cls(
            options[:, Option.TENTHS].astype(np.int64).tolist(), cost, sums[Option.KWH], sums[Option.RESET], prices
        )

    @property
    def tenths(self) -> int:
        return max(self.station_tenths)


def _performers(situation: Situation, structure: Structure) -> dict[str, tuple[str, str]]:
    """For each operation, who performs it and from which measured merged table, if any."""
    performers = {machine.id: (machine.id, "") for machine in situation.line.machines}
    for assignment in structure:
        table = assignment.machine if is_measured(situation.product_line, assignment) else ""
        performers[assignment.machine] = (assignment.by, table)
        if table:
            performers[assignment.by] = (assignment.by, table)
    return performers
