"""An order book as numbers, on one axis of working time.

Time is counted in ticks from now. A *mark* is an instant at which some order may start or is due. It lies on the axis
at the regular time before it plus the overtime booked before it, so overtime is linear and no calendar is needed.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.lazy import lazy
from solver.plans import Floats, Ints

TICKS_PER_S = 1000
TICKS_PER_H = 3600 * TICKS_PER_S


@dataclass(frozen=True)
class Menu:
    """The ways to make one order, an entry for each: ever longer and ever cheaper."""

    ticks: Ints
    cost: Floats  # tools, energy, and the running time at the regular rate

    @lazy
    def steps(self) -> list[tuple[float, int]]:
        """The menu's efficient steps from fast to slow: the saving per tick, and the entry that the step reaches."""

        def saving(faster: int, slower: int) -> float:
            return float((self.cost[faster] - self.cost[slower]) / (self.ticks[slower] - self.ticks[faster]))

        hull = [0]
        for entry in range(1, len(self.ticks)):
            while len(hull) > 1 and saving(hull[-2], hull[-1]) <= saving(hull[-1], entry):
                hull.pop()
            hull.append(entry)
        return [(saving(hull[i - 1], hull[i]), hull[i]) for i in range(1, len(hull))]


class Solution(NamedTuple):
    sequence: Ints  # the order in each place; order 0, the present one, is first
    choice: Ints  # by order: the entry of its menu
    overtime: Ints  # by mark: the ticks booked since the mark before


class Score(NamedTuple):
    lateness: float  # weighted ticks
    cost: float

    def beats(self, other: "Score") -> bool:
        if not np.isclose(self.lateness, other.lateness, rtol=1e-12, atol=0):
            return self.lateness < other.lateness
        return self.cost < other.cost * (1 - 1e-12)


@dataclass(frozen=True, kw_only=True)
class Problem:
    menus: tuple[Menu, ...]  # by order
    product: Ints  # by order
    start: Ints  # by order: a mark
    due: Ints  # by order: a mark
    in_hand: Ints  # by order: the ticks before that mark by which it should end
    weight: Floats  # by order
    changeover: Ints  # ticks, from the row's product to the column's; the last row is the line as it stands now
    regular: Ints  # by mark: the regular ticks from now, negative in the past
    overtime_cap: Ints  # by mark: the ticks that may be booked since the mark before
    tick_cost: float  # of a regular tick
    premium: float  # what a tick of overtime costs more

    @property
    def size(self) -> int:
        return len(self.menus)

    @lazy
    def horizon(self) -> int:
        """No order ends later than this."""
        longest = sum(int(menu.ticks[-1]) for menu in self.menus) + self.size * int(self.changeover.max())
        return longest + max(0, int(self.positions(self.overtime_cap)[self.start].max()))

    def ticks(self, choice: Ints) -> Ints:
        """Each order's running ticks under this choice of menu entries."""
        return np.array([menu.ticks[entry] for menu, entry in zip(self.menus, choice.tolist(), strict=True)])

    def positions(self, overtime: Ints) -> Ints:
        """Where each mark lies on the axis."""
        positions: Ints = self.regular + overtime.cumsum()
        return positions

    def aims(self, positions: Ints) -> Ints:
        """By order: where on the axis it should end."""
        aims: Ints = positions[self.due] - self.in_hand
        return aims

    def changeovers(self, sequences: Ints) -> Ints:
        """The ticks before each place. Here and below, `sequences` is one sequence, or one in each row."""
        products = self.product[sequences]
        before = np.empty_like(products)
        before[..., 0], before[..., 1:] = -1, products[..., :-1]
        ticks: Ints = self.changeover[before, products]
        return ticks

    def finishes(self, sequences: Ints, ticks: Ints, positions: Ints, changeovers: Ints | None = None) -> Ints:
        """When the order in each place ends. `changeovers` saves working them out again."""
        running = ticks[sequences]
        busy: Ints = (running + (self.changeovers(sequences) if changeovers is None else changeovers)).cumsum(axis=-1)
        earliest = positions[self.start]
        if earliest.max() <= 0:
            return busy
        waited = np.maximum.accumulate(earliest[sequences] - (busy - running), axis=-1)
        busy += np.maximum(waited, 0)
        return busy

    def late(self, solution: Solution) -> Ints:
        """The ticks by which the order in each place is late."""
        positions = self.positions(solution.overtime)
        finishes = self.finishes(solution.sequence, self.ticks(solution.choice), positions)
        late: Ints = np.maximum(finishes - self.aims(positions)[solution.sequence], 0)
        return late

    def score(self, solution: Solution) -> Score:
        cost = sum(menu.cost[entry] for menu, entry in zip(self.menus, solution.choice.tolist(), strict=True))
        cost += self.tick_cost * self.changeovers(solution.sequence).sum() + self.premium * solution.overtime.sum()
        return Score(float(self.late(solution) @ self.weight[solution.sequence]), float(cost))

    def flat_out(self, sequence: Ints) -> Solution:
        """The solution with this sequence, the fastest plans and all possible overtime."""
        return Solution(sequence, np.zeros(self.size, dtype=np.int64), self.overtime_cap)

    def lateness_flat_out(self, sequences: Ints) -> Floats:
        """The weighted lateness of each sequence, with the fastest plans and all overtime."""
        late = self.late_flat_out(sequences, self.changeovers(sequences))
        lateness: Floats = (late * self.weight[sequences]).sum(axis=-1)
        return lateness

    def late_flat_out(self, sequences: Ints, changeovers: Ints) -> Ints:
        """The ticks by which the order in each place is late, with the fastest plans and all overtime."""
        ticks, positions = self._flat_out
        overshoot: Ints = self.finishes(sequences, ticks, positions, changeovers) - self.aims(positions)[sequences]
        return np.maximum(overshoot, 0)

    @lazy
    def _flat_out(self) -> tuple[Ints, Ints]:
        return np.array([menu.ticks[0] for menu in self.menus]), self.positions(self.overtime_cap)

    def by_due(self) -> Ints:
        """The present order, then the earliest due time first."""
        return np.insert(1 + np.argsort(self.due[1:], kind="stable"), 0, 0)
