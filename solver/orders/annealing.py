"""The search for a cheaper sequence: swap two orders, or take out a few and insert them elsewhere.

Each step scores every place for one random choice of orders at once, a sequence in each row, and draws one of them:
the better, the likelier, and ever more so as the search cools.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.orders.problem import Problem
from solver.plans import Floats, Ints
from solver.search import Budget

_REACH = 40  # places that a step tries on either side; in a long book they may lie apart
_LONGEST_RUN = 12  # orders that move together
_PRICE_BANDS = 4


class _HasteLevel(NamedTuple):
    """Running times and positions with every speed-up under some price. A tick still missing costs `surcharge` more."""

    ticks: Ints
    positions: Ints
    surcharge: float


class Annealer:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._random = np.random.default_rng(0)
        self._levels = _haste_levels(problem)

    def cheaper(self, sequence: Ints, steps: int, budget: Budget) -> Ints:
        """Searches for the least estimated cost, among sequences that are no later than this one."""
        problem = self._problem
        most = float(problem.lateness_flat_out(sequence)) * (1 + 1e-12)

        def cost(sequences: Ints) -> Floats:
            changeovers = problem.changeovers(sequences)
            late = problem.late_flat_out(sequences, changeovers)
            kept = (late * problem.weight[sequences]).sum(axis=1) <= most
            costs = np.full(len(sequences), np.inf)
            costs[kept] = self._extra_cost(sequences[kept], changeovers[kept], late[kept])
            return costs

        typical = float(cost(sequence[None])[0]) / problem.size
        if not typical:
            return sequence
        return self._anneal(sequence, cost, np.geomspace(typical / 2, typical / 100, steps), budget)

    def _extra_cost(self, sequences: Ints, changeovers: Ints, late: Ints) -> Floats:
        """For each sequence: the cost of its changeovers, and an estimate of the faster plans and overtime it needs."""
        problem = self._problem
        cost: Floats = problem.tick_cost * changeovers.sum(axis=1)
        for ticks, positions, surcharge in self._levels:
            finishes = problem.finishes(sequences, ticks, positions, changeovers)
            cost += surcharge * (finishes - late - problem.aims(positions)[sequences]).max(axis=1, initial=0)
        return cost

    def _anneal(self, sequence: Ints, score: Callable[[Ints], Floats], temperatures: Floats, budget: Budget) -> Ints:
        best, lowest = sequence, score(sequence[None])[0]
        for temperature in temperatures.tolist():
            if not lowest or not budget.left:
                break
            sequences = sequence[self._moves()]
            scores = score(sequences)
            if scores[top := scores.argmin()] < lowest:
                best, lowest = sequences[top], scores[top]
            sequence = sequences[(scores - temperature * self._random.gumbel(size=len(scores))).argmin()]
        return best

    def _moves(self) -> Ints:
        """Random moves as permutations, a row each: entry i is the old place of the order that comes into place i."""
        size, (kind, long, where) = self._problem.size, self._random.random(3)
        length = 1 if kind < 0.55 else min(2 + int(long**2 * (_LONGEST_RUN - 1)), size - 2)
        source = 1 + int(where * (size - length))
        places = np.arange(size)
        stride = 1 + int(self._random.random() ** 2 * size / _REACH) if size > 2 * _REACH else 1
        targets = source + stride * np.arange(-_REACH, _REACH + 1)
        targets = targets[(targets >= 1) & (targets <= size - length), None]
        if kind < 0.25:
            return np.where(places == targets, source, np.where(places == source, targets, places))
        among_the_rest = places - length * (places >= targets)
        others = among_the_rest + length * (among_the_rest >= source)
        return np.where((places >= targets) & (places < targets + length), places - targets + source, others)


def _haste_levels(problem: Problem) -> list[_HasteLevel]:
    """Groups the ways to gain time (faster plans, overtime) into bands of rising price, to estimate their cost."""
    steps = [
        (saving, order, menu.ticks[slower] - menu.ticks[faster])
        for order, menu in enumerate(problem.menus)
        for (_, faster), (saving, slower) in pairwise([(0, 0), *menu.steps])
    ]
    price, order, gain = np.array(sorted(steps)).reshape(-1, 3).T
    bands = {0, len(price), *gain.cumsum().searchsorted(np.linspace(0, gain.sum(), _PRICE_BANDS, endpoint=False) / 2)}
    before_overtime = int(price.searchsorted(problem.premium))
    ticks = np.array([menu.ticks[-1] for menu in problem.menus])
    levels, positions, paid = [], problem.regular, 0.0
    for first, last in pairwise([*sorted(bands | {before_overtime}), None]):
        if first == before_overtime and problem.overtime_cap.any():
            levels.append(_HasteLevel(ticks, positions, problem.premium - paid))
            positions, paid = problem.positions(problem.overtime_cap), problem.premium
        if last is not None:
            mean = float(np.average(price[first:last], weights=gain[first:last]))
            levels.append(_HasteLevel(ticks, positions, mean - paid))
            gained = np.bincount(order[first:last].astype(np.int64), gain[first:last], problem.size)
            ticks, paid = ticks - gained.astype(np.int64), mean
    return levels
