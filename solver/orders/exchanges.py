"""Exchanges, in which two runs of orders trade places, and what each does to a sequence's weighted lateness.

All of it is with the fastest plans and all overtime. With tables made once for the sequence, an exchange is appraised
in a few look-ups, however long the book.
"""

from typing import NamedTuple

import numpy as np

from solver.lazy import lazy
from solver.orders.problem import Problem
from solver.plans import Floats, Ints

_LONG_AGO = -(2**60)


class Exchanges(NamedTuple):
    """An entry for each: the orders in places [a:b] trade with those in [c:d], where 0 < a < b <= c < d."""

    a: Ints
    b: Ints
    c: Ints
    d: Ints

    def only(self, entries: Ints) -> "Exchanges":
        return Exchanges(*(places[entries] for places in self))


def exchanged(sequence: Ints, a: int, b: int, c: int, d: int) -> Ints:
    """The sequence after one exchange."""
    return np.concatenate([sequence[:a], sequence[c:d], sequence[b:c], sequence[a:b], sequence[d:]])


class Appraiser:
    """Appraises exchanges in one sequence. `ticks` are the fastest running ticks, by order.

    Its arrays are by place, and end with one more place that holds no work. A run is the places [first:stop].
    """

    def __init__(self, problem: Problem, ticks: Ints, sequence: Ints) -> None:
        self._size = size = problem.size + 1
        positions, changeovers = problem.positions(problem.overtime_cap), problem.changeovers(sequence)
        products = problem.product[sequence]
        self._changeover = np.zeros((size, size), dtype=np.int64)  # from the row's place to the column's
        self._changeover[:-1, :-1] = problem.changeover[products][:, products]

        ends = problem.finishes(sequence, ticks, positions, changeovers)
        running = np.append(ticks[sequence], 0)
        self._end = np.append(ends, ends[-1])
        self._begin = self._end - running
        self._earliest = np.append(positions[problem.start[sequence]], 0)
        self._may_wait = self._earliest.max() > ends[0]
        self._busy_to_end = (running + np.append(changeovers, 0)).cumsum()
        self._busy_to_begin = self._busy_to_end - running

        slack, weight = problem.aims(positions)[sequence] - ends, problem.weight[sequence]
        self._late_before = np.append(0, (weight * np.maximum(-slack, 0)).cumsum())
        by_slack = slack.argsort()
        self._slacks = slack[by_slack]
        # Row r, column p: a sum over those of the r orders with the least slack that come before place p.
        before = by_slack[:, None] < np.arange(size)
        self._weights, self._weighted_slacks = np.zeros((2, size, size))
        np.cumsum(before * weight[by_slack, None], axis=0, out=self._weights[1:])
        np.cumsum(before * (weight * slack)[by_slack, None], axis=0, out=self._weighted_slacks[1:])

    def added_changeover(self, neighbours: Exchanges) -> Ints:
        """The ticks of changeover that each exchange adds. Its runs must be next to each other: b equals c."""
        # Row p, column q: what is added if the order before place p is followed by the one in place q instead.
        added = np.zeros_like(self._changeover)
        added[1:] = self._changeover[:-1] - self._changeover.diagonal(1)[:, None]
        a, b, _, d = neighbours
        ticks: Ints = added.take(a * self._size + b) + added.take(d * self._size + a) + added.take(b * self._size + d)
        return ticks

    def gains(self, exchanges: Exchanges) -> Floats:
        """The weighted lateness that each exchange saves. It is an estimate where orders wait for their start."""
        a, b, c, d = exchanges
        late, clock = self._run(a - 1, self._end[a - 1], c, d)
        last = d - 1
        if (apart := b < c).any():
            late_between, end = self._run(last, clock, b, c)
            late, last, clock = late + late_between, np.where(apart, c - 1, last), np.where(apart, end, clock)
        late_moved, clock = self._run(last, clock, a, b)
        late += late_moved + self._late_from(d, self._new_begin(b - 1, clock, d) - self._begin[d])
        gains: Floats = self._late_before[-1] - self._late_before[a] - late
        return gains

    def _new_begin(self, last: Ints, clock: Ints, place: Ints) -> Ints:
        """When the order from `place` begins, if it follows the one from `last`, which ends at `clock`."""
        begin: Ints = clock + self._changeover.take(last * self._size + place)
        return np.maximum(begin, self._earliest[place]) if self._may_wait else begin

    def _run(self, last: Ints, clock: Ints, first: Ints, stop: Ints) -> tuple[Floats, Ints]:
        """A run's weighted lateness and its end, if it follows the order from `last`, which ends at `clock`."""
        begin = self._new_begin(last, clock, first)
        offset = begin - self._busy_to_begin[first]
        if self._may_wait:
            offset = np.maximum(offset, self._least_offsets.take(first * self._size + stop - 1))
        return self._late(first, stop, begin - self._begin[first]), offset + self._busy_to_end[stop - 1]

    def _late_from(self, first: Ints, delay: Ints) -> Floats:
        """The weighted lateness from this place on, after a delay. The next wait takes up what it can of it."""
        final = self._size - 1
        if not self._may_wait:
            return self._late(first, final, delay)
        idle = self._end - self._busy_to_end
        wait = np.minimum(idle.searchsorted(idle, "right"), final)[first]
        return self._late(first, wait, delay) + self._late(wait, final, np.maximum(delay - idle[wait] + idle[first], 0))

    def _late(self, first: Ints, stop: Ints | int, delay: Ints) -> Floats:
        """A run's weighted lateness if each of its orders ends so much later, or sooner if `delay` is negative."""
        row = self._slacks.searchsorted(delay) * self._size
        left, right, weights, slacks = row + first, row + stop, self._weights, self._weighted_slacks
        late: Floats = delay * (weights.take(right) - weights.take(left)) - (slacks.take(right) - slacks.take(left))
        return late

    @lazy
    def _least_offsets(self) -> Ints:
        """Row p, column q: the least by which the orders' starts hold places p to q back from their busy times."""
        places = np.arange(self._size)
        offsets = np.where(places >= places[:, None], self._earliest - self._busy_to_begin, _LONG_AGO)
        return np.maximum.accumulate(offsets, axis=1)
