"""The problem at one cycle time under one structure, where every figure is a sum over stations."""

import math
from dataclasses import dataclass

import numpy as np

from solver.domain import Requirements
from solver.lazy import lazy
from solver.plans import EPSILON, Floats, Ints, Mask, PlanEvaluator, at_least, at_most

# The columns of a slice. The first three are costs per unit. PACE is 1 for an option that takes the whole cycle.
# EXPECTED_COST is filled only on a line that minimises it.
TOOL, ENERGY, TOTAL, ORDER_COST, EXPECTED_COST, POWER, CHANGES, BROKEN_PINS, PACE = range(9)
WIDTH = 9
COSTS = {"tool_cost": TOOL, "energy_cost": ENERGY, "total_cost": TOTAL}  # those with a ring
OBJECTIVES = {**COSTS, "order_cost": ORDER_COST, "expected_cost": EXPECTED_COST}
NOISE = 1e-13  # the relative error of a sum of floats


@dataclass(frozen=True)
class Box:
    """Limits on a plan's sums, ends included. Both arrays have an entry for each of TOOL to PACE."""

    low: Floats
    high: Floats

    @classmethod
    def unlimited(cls) -> "Box":
        return cls(np.full(WIDTH, -np.inf), np.full(WIDTH, np.inf))

    @classmethod
    def required(cls, requirements: Requirements) -> "Box":
        """The limits that the requirements set. A rule that is missing here is still enforced by CP-SAT."""
        box = cls.unlimited()
        box.low[PACE], box.high[BROKEN_PINS] = 1, 0
        for name, column in COSTS.items():
            low, high = requirements.ring(name)
            box.low[column] = at_least(low) if low else -np.inf
            box.high[column] = np.inf if high is None else at_most(high)
        if requirements.max_power_kw is not None:
            box.high[POWER] = at_most(requirements.max_power_kw)
        if requirements.max_changes is not None:
            box.high[CHANGES] = requirements.max_changes
        return box

    def capped(self, column: int, limit: float) -> "Box":
        high = self.high.copy()
        high[column] = min(high[column], limit)
        return Box(self.low, high)

    def holds(self, sums: Floats) -> Mask:
        return np.asarray(((sums >= self.low) & (sums <= self.high)).all(axis=1))


def below(value: float) -> float:
    """The upper limit that only a really better value meets."""
    return math.nextafter(value / (1 + EPSILON), -math.inf)


@dataclass(frozen=True)
class Slice:
    """Each array has a row for each option: station by station, and within a station by rising tool cost.

    A plan takes one row from each station, and its figures are the sums of their `values`.
    """

    evaluator: PlanEvaluator
    tenths: int
    codes: Ints  # the option's number in its station
    station: Ints
    values: Floats  # TOOL to PACE

    @lazy
    def starts(self) -> Ints:
        """Each station's first row."""
        return self.station.searchsorted(np.arange(len(self.evaluator.stations)))

    @lazy
    def spans(self) -> list[tuple[int, int]]:
        """Each station's first row, and the one after its last."""
        starts = self.starts.tolist()
        return list(zip(starts, [*starts[1:], len(self.codes)], strict=True))

    @lazy
    def least(self) -> Floats:
        """A row for each station: its smallest value in each column."""
        return np.minimum.reduceat(self.values, self.starts)

    @lazy
    def most(self) -> Floats:
        return np.maximum.reduceat(self.values, self.starts)

    @lazy
    def floor(self) -> Floats:
        """No plan's sums are below these."""
        sums: Floats = self.least.sum(axis=0)
        return sums

    @lazy
    def ceiling(self) -> Floats:
        sums: Floats = self.most.sum(axis=0)
        return sums

    @property
    def size(self) -> int:
        """The number of ways to choose."""
        return math.prod(end - start for start, end in self.spans)

    def only(self, passed: Mask) -> "Slice | None":
        """`passed` has a row of tests for each option. With those that pass all, or None if a station has none."""
        kept = passed.all(axis=1)
        if kept.all():
            return self
        if not np.logical_or.reduceat(kept, self.starts).all():
            return None
        return Slice(self.evaluator, self.tenths, self.codes[kept], self.station[kept], self.values[kept])

    def narrowed(self, box: Box) -> "Slice | None":
        """Without the options that break a limit whatever the other stations choose."""
        if (self.floor > box.high).any() or (self.ceiling < box.low).any():
            return None
        spare_above, spare_below = box.high - self.floor, self.ceiling - box.low
        highest = self.least + spare_above + NOISE * np.abs(box.high)
        lowest = self.most - spare_below - NOISE * self.ceiling
        if (self.most <= highest).all() and (self.least >= lowest).all():
            return self
        smaller = self.only((self.values <= highest[self.station]) & (self.values >= lowest[self.station]))
        return smaller and smaller.narrowed(box)

    def everything(self, box: Box) -> "PlanBatch":
        """Every plan within the box, by enumeration."""
        inside = np.ones(self.size, dtype=bool)
        for column in np.flatnonzero((self.floor < box.low) | (self.ceiling > box.high)):
            sums = np.zeros(1)
            for start, end in self.spans:
                sums = np.add.outer(sums, self.values[start:end, column]).ravel()
            inside &= (sums >= box.low[column]) & (sums <= box.high[column])
        rest = np.flatnonzero(inside)
        rows = np.empty((len(self.spans), len(rest)), dtype=np.int64)
        for place, (start, end) in reversed(list(enumerate(self.spans))):
            rest, rows[place] = np.divmod(rest, end - start)
        return self.found(rows.T + self.starts)

    def found(self, rows: Ints) -> "PlanBatch":
        """`rows` has a row for each plan, and in it the chosen option of each station."""
        return PlanBatch(self, self.codes[rows], self.values.take(rows.T, axis=0).sum(axis=0))

    def nothing(self) -> "PlanBatch":
        return PlanBatch(self, np.empty((0, len(self.evaluator.stations)), dtype=np.int64), np.empty((0, WIDTH)))


@dataclass(frozen=True)
class PlanBatch:
    """Some plans of one slice. Both arrays have a row for each plan."""

    slice: Slice
    codes: Ints  # a column for each station
    sums: Floats  # TOOL to PACE

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, which: Ints | Mask | list[int]) -> "PlanBatch":
        return PlanBatch(self.slice, self.codes[which], self.sums[which])

    def __add__(self, other: "PlanBatch") -> "PlanBatch":
        return PlanBatch(self.slice, np.concatenate([self.codes, other.codes]), np.concatenate([self.sums, other.sums]))
