"""Spells, which the account is made of, and their sums."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Literal, NamedTuple

from solver.plans import Activity, Interval, Plan, Situation, UnitFigures, performers


class Setup(NamedTuple):
    """How the line was set during a spell, and what was wrong with it."""

    cycle_s: float = 0  # of the applied plan, as it was applied; 0 without one
    availability: float = 1
    unit_cost: float = 0  # of tools and energy
    unit_kwh: float = 0
    machines: tuple[str, ...] = ()  # that do the operations, in line order
    last_count: int = 1  # of the last operation's parallel machines
    last_working: int = 1
    failed: tuple[str, ...] = ()
    partly_down: tuple[str, ...] = ()
    most_slowed: str = ""

    @classmethod
    def of(cls, situation: Situation, applied: Plan | None, unit: UnitFigures | None) -> "Setup":
        """`applied` is the running plan as it was applied, and `unit` what it takes now, if it can run."""
        cycles = [applied.cycle_s] if applied else []
        cost, kwh = (applied.tool_cost + applied.energy_cost, applied.energy_kwh) if applied else (0, 0)
        if unit:
            cycles, cost, kwh = [*cycles, unit.tenths / 10], unit.cost, unit.kwh
        machines, conditions = tuple(performers(situation).values()), situation.conditions
        return cls(
            min(cycles, default=0),
            situation.line.availability,
            cost,
            kwh,
            machines,
            situation.line.by_id[machines[-1]].count if machines else 1,
            situation.working(machines[-1]) if machines else 1,
            tuple(situation.failed),
            tuple(name for name, condition in conditions.items() if condition.down),
            max(conditions, key=lambda name: conditions[name].slowdown, default=""),
        )

    @property
    def unit_s(self) -> float:
        """The working time that the plan allows for a unit."""
        return self.cycle_s / self.availability


class Spell(NamedTuple):
    """Time in which the line did one thing, at an even pace. Units are good or not: scrap is accounted apart.

    `activity` is what the log says. A count can show that units were made while the line was thought to stand, or in
    "unplanned" time: a break, a night, or time without an order or a plan.
    """

    start: float
    end: float
    activity: Activity | Literal["unplanned"]
    setup: Setup = Setup()
    overtime: bool = False
    expected: float = 0  # with the failures and slowdowns that were recorded
    progress: float = 0  # what was made, parts of units included
    units: int = 0  # that were finished
    spent: float = 0  # on time and resets
    counted: bool = False  # else `progress` and `units` are an estimate

    @classmethod
    def of(cls, interval: Interval, setup: Setup = Setup(), spent: float = 0) -> "Spell":  # noqa: B008
        _, start, end, kind = interval.slot
        progress = float(interval.progress)
        return cls(
            float(start),
            float(end),
            interval.activity,
            setup,
            kind != "regular",
            progress,
            progress,
            interval.units,
            spent,
        )

    @property
    def seconds(self) -> float:
        return self.end - self.start

    @property
    def running_s(self) -> float:
        """Where the line was thought to stand, that is as long as its units take by the plan."""
        if self.activity == "running" or (self.progress and not self.setup.cycle_s):
            return self.seconds
        return min(self.seconds, self.progress * self.setup.unit_s)

    @property
    def worked_s(self) -> float:
        """From its start, the time in which the line was meant to work, or did."""
        return self.running_s if self.activity == "unplanned" else self.seconds

    @property
    def planned_s(self) -> float:
        """Its part of the production time, by which availability is judged."""
        return self.worked_s if self.activity != "unplanned" or self.setup.cycle_s else 0

    @property
    def target(self) -> float:
        if self.activity in ("unplanned", "changeover") or not self.setup.cycle_s:
            return 0
        return self.seconds / self.setup.unit_s

    @property
    def cost(self) -> float:
        return self.spent + self.units * self.setup.unit_cost

    def split(self, at: float) -> tuple["Spell", "Spell"]:
        """Before and after this second, which lies inside it. Its running time comes first."""
        of_time = (at - self.start) / self.seconds
        of_output = min(1, (at - self.start) / self.running_s) if self.running_s else of_time
        first = self._replace(
            end=at,
            expected=self.expected * of_time,
            progress=self.progress * of_output,
            units=round(self.units * of_output),
            spent=self.spent * of_time,
        )
        return first, self._replace(
            start=at,
            expected=self.expected - first.expected,
            progress=self.progress - first.progress,
            units=self.units - first.units,
            spent=self.spent - first.spent,
        )


class Scrapped(NamedTuple):
    made_at: float
    units: int
    machine: str = ""
    reason: str = ""


class Output(NamedTuple):
    units: int = 0  # good ones
    overtime: int = 0  # of those units
    cost: float = 0  # on the basis of `order_cost`
    kwh: float = 0

    @classmethod
    def of(cls, spells: Sequence[Spell], scrap: Iterable[Scrapped] = ()) -> "Output":
        good = sum(spell.units for spell in spells) - sum(each.units for each in scrap)
        return cls(
            good,
            min(max(0, good), sum(spell.units for spell in spells if spell.overtime)),
            sum(spell.cost for spell in spells),
            sum(spell.units * spell.setup.unit_kwh for spell in spells),
        )


def divided(spells: Iterable[Spell], cuts: Sequence[float]) -> list[list[Spell]]:
    """The spells before the first of these rising seconds, between each two, and after the last."""
    parts: list[list[Spell]] = [[] for _ in range(len(cuts) + 1)]
    for spell in spells:
        index, rest = bisect_right(cuts, spell.start), spell
        while index < len(cuts) and cuts[index] < rest.end:
            first, rest = rest.split(cuts[index])
            parts[index].append(first)
            index += 1
        parts[index].append(rest)
    return parts


def charged(scrap: Iterable[Scrapped], cuts: Sequence[float], parts: Sequence[Sequence[Spell]]) -> list[list[Scrapped]]:
    """The scrap of each of the parts that `divided` gave.

    No part loses more than it made. The rest must have been made earlier, or failing that later. What is left even
    then was made before the account began.
    """
    found: list[list[Scrapped]] = [[] for _ in parts]
    room: dict[int, int] = {}
    for each in scrap:
        left, own = each.units, bisect_right(cuts, each.made_at)
        for index in chain(range(own, -1, -1), range(own + 1, len(parts))):
            if index not in room:
                room[index] = sum(spell.units for spell in parts[index])
            if taken := min(left, room[index]):
                found[index].append(each._replace(units=taken))
                left, room[index] = left - taken, room[index] - taken
            if not left:
                break
    return found


def outputs(spells: Iterable[Spell], scrap: Iterable[Scrapped], cuts: Sequence[float]) -> list[Output]:
    """The sums before the first of these rising seconds, between each two, and after the last."""
    parts = divided(spells, cuts)
    return list(map(Output.of, parts, charged(scrap, cuts, parts)))
