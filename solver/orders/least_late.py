"""The search for the least late sequence, with the fastest plans and all overtime: an iterated local search.

It makes exchanges until none helps, disturbs the sequence with a random one, and starts again. Each step appraises
some thousands of exchanges at once, and works out the most promising in full before it takes any.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.lazy import lazy
from solver.orders.exchanges import Appraiser, Exchanges, exchanged
from solver.orders.problem import Problem
from solver.plans import Ints
from solver.search import Budget

_DRAWS, _MOST_NEIGHBOURS = 120_000, 40_000  # exchanges of runs next to each other: drawn, and kept for a search
_BATCH, _BATCH_PER_ORDER = 1000, 10  # exchanges of one kind that a step appraises: in any book, and in a long one
_WORKED_OUT = 12  # of the most promising exchanges
_KICK_RUN, _KICK_REACH = 10, 40  # a disturbance's runs are shorter than the one, and nearer than the other
_TOLERANCE = 0.3  # how much later a sequence may be and still be taken up, on average, in shares of one order
_PATIENCE = 4  # fruitless disturbances for each order, before a large one
_ROUNDING = 1e-12


class _Rated(NamedTuple):
    sequence: Ints
    lateness: float


class LatenessSearch:
    """For a problem of three orders or more. The first order keeps its place."""

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        self._problem = problem
        self._random = np.random.default_rng(seed)
        self._ticks = np.array([menu.ticks[0] for menu in problem.menus])
        self._steps_left = 0

    def less_late(self, sequence: Ints, steps: int, budget: Budget) -> Ints:
        """The least late sequence found from this one in so many steps: this one itself, if none is less late."""
        size, best = self._problem.size, self._rated(sequence)
        if not best.lateness or not budget.left:
            return sequence
        self._steps_left, neighbours, fruitless = steps, self._neighbours(), 0
        best = present = self._descend(best, neighbours, budget)
        while best.lateness and self._steps_left > 0 and budget.left:
            stuck = fruitless >= _PATIENCE * size
            disturbed = self._disturbed(present.sequence, 1 + stuck * size // 4)
            found = self._descend(self._rated(disturbed), neighbours, budget, known=present.lateness)
            tolerated = _TOLERANCE * best.lateness / size * self._random.exponential()
            if stuck or found.lateness < present.lateness + tolerated:
                present = found
            fruitless = 0 if stuck else fruitless + 1
            if found.lateness < best.lateness * (1 - _ROUNDING):
                best, fruitless = found, 0
            self._steps_left -= 1
        return best.sequence

    def _rated(self, sequence: Ints) -> _Rated:
        return _Rated(sequence, float(self._problem.lateness_flat_out(sequence)))

    def _descend(self, rated: _Rated, neighbours: Exchanges, budget: Budget, known: float = 0) -> _Rated:
        """Makes exchanges until none helps, or until it is back at a `known` lateness."""
        while rated.lateness not in (0, known) and self._steps_left > 0 and budget.left:
            self._steps_left -= 1
            appraiser = Appraiser(self._problem, self._ticks, rated.sequence)
            for batch in self._batches(appraiser, neighbours):
                if better := self._improved(rated, appraiser, batch):
                    rated = better
                    break
            else:
                break
        return rated

    def _improved(self, rated: _Rated, appraiser: Appraiser, batch: Exchanges) -> _Rated | None:
        """A less late sequence, by one of these exchanges or by several that do not touch each other."""
        gains = appraiser.gains(batch)
        helping = np.flatnonzero(gains > rated.lateness * _ROUNDING)
        if not len(helping):
            return None
        promising = batch.only(helping[np.argsort(-gains[helping], kind="stable")[: 2 * self._problem.size]])
        sequences, together = [], rated.sequence
        taken: list[tuple[int, int]] = []
        for rank, (a, b, c, d) in enumerate(zip(*(places.tolist() for places in promising), strict=True)):
            if all(d < first or a > stop for first, stop in taken):
                taken.append((a, d))
                together = exchanged(together, a, b, c, d)
                sequences.append(together)
            elif rank < _WORKED_OUT:
                sequences.append(exchanged(rated.sequence, a, b, c, d))
        lateness = self._problem.lateness_flat_out(np.array(sequences))
        top = int(lateness.argmin())
        return (
            _Rated(sequences[top], float(lateness[top])) if lateness[top] < rated.lateness * (1 - _ROUNDING) else None
        )

    def _batches(self, appraiser: Appraiser, neighbours: Exchanges) -> Iterator[Exchanges]:
        """In turn: the neighbouring runs that add the least changeover, swaps of two orders, and moves of one."""
        yield self._least_changeover(appraiser, neighbours)
        count = max(_BATCH, _BATCH_PER_ORDER * self._problem.size)
        early, late = self._some_pairs(count)
        yield Exchanges(early, early + 1, late, late + 1)
        early, late = self._some_pairs(count // 2)
        cut = np.concatenate([early + 1, late])
        yield Exchanges(np.tile(early, 2), cut, cut, np.tile(late + 1, 2))

    def _least_changeover(self, appraiser: Appraiser, neighbours: Exchanges) -> Exchanges:
        """About a batch of them. Where many add the same, chance decides."""
        if len(neighbours.a) <= _BATCH:
            return neighbours
        added, stride = appraiser.added_changeover(neighbours), 7  # a sample is enough to find the limit
        least = np.flatnonzero(added <= np.partition(added[::stride], _BATCH // stride)[_BATCH // stride])
        return neighbours.only(least if len(least) < 1.5 * _BATCH else self._random.choice(least, _BATCH))

    def _some_pairs(self, count: int) -> Ints:
        first = self._random.integers(max(1, self._pairs.shape[1] - count + 1))
        return self._pairs[:, first : first + count]

    @lazy
    def _pairs(self) -> Ints:
        """Every two places but the first, a column each with the earlier on top, shuffled."""
        return self._random.permutation(1 + np.array(np.triu_indices(self._problem.size - 1, 1)), axis=1)

    def _neighbours(self) -> Exchanges:
        """Random exchanges of two runs next to each other, all different. Short runs are the likelier."""
        size, random = self._problem.size, self._random
        one, other = ((size - 1) ** random.random((2, min(_DRAWS, 4 * size**3)))).astype(np.int64)
        one, other = one[fits := one + other < size], other[fits]
        a, shape = random.integers(1, size - one - other + 1), (size + 1,) * 3
        codes = np.sort(np.ravel_multi_index((a, a + one, a + one + other), shape))
        codes = random.permutation(codes[np.diff(codes, prepend=0) > 0])[:_MOST_NEIGHBOURS]
        a, b, d = np.array(np.unravel_index(np.sort(codes), shape))
        return Exchanges(a, b, b, d)

    def _disturbed(self, sequence: Ints, times: int) -> Ints:
        """After so many random exchanges, mostly of short runs close to each other."""
        size, random = self._problem.size, self._random
        for _ in range(times):
            one, other = (int(min(_KICK_RUN, (size + 1) // 2) ** chance) for chance in random.random(2))
            between = int(min(_KICK_REACH, size - one - other + 1) ** random.random()) - 1
            a = int(random.integers(1, size - one - between - other + 1))
            sequence = exchanged(sequence, a, a + one, a + one + between, a + one + between + other)
        return sequence
