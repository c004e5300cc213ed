"""Breakdowns in an order book: each order's chance, its likely delay, and the days that it is expected to be late.

An order suffers from the breakdowns in its own running and in that of the orders before it, less the time in which the
line would have stood idle in between. It is judged on the one run of orders that leaves it the least room.
"""

import numpy as np

from solver.domain import Line
from solver.lazy import lazy
from solver.plans import FailureRates, Floats, certain_days_late

_NO_SPREAD, _A_LITTLE = 1e-9, 0.25  # hours


def rates_of(line: Line, product: str | None = None) -> FailureRates | None:
    """Of the machines that this product passes."""
    own = known.states if (known := line.product(product)) else {}
    return FailureRates.of((m, m.count) for m in line.machines if own.get(m.id, True) is not None)


class BookRisk:
    """Arrays are by place in the sequence, and in hours."""

    def __init__(self, rates: FailureRates | None, own: Floats, before: Floats, spare: Floats, day_h: float) -> None:
        """Each order has its `own` running time, the idle time `before` it, and `spare` time if nothing breaks.

        `rates` are the whole line's, so an order that skips machines counts for fewer running hours.
        """
        self._rates, self._own, self._spare, self._day_h = rates, own, spare, day_h
        # A row for each place at which a run begins, and a column for each order.
        firsts = np.unique([0, *np.flatnonzero(before)])[:, None]
        running, idle = own.cumsum(), before.cumsum()
        self._reaches = firsts <= np.arange(len(running))
        self._running = np.maximum(0, running - (running - own)[firsts])
        self._idle = idle - idle[firsts]

    def _worst(self, badness: Floats) -> tuple[Floats, Floats]:
        """The running and the idle hours of each order's worst run."""
        rows, columns = np.where(self._reaches, badness, -np.inf).argmax(axis=0), np.arange(badness.shape[1])
        return self._running[rows, columns], self._idle[rows, columns]

    def _mean(self, running_h: Floats) -> Floats:
        return running_h * (self._rates.lost_share if self._rates else 0)

    def _spread(self, running_h: Floats) -> Floats:
        return (self._rates.spread_h(running_h) if self._rates else 0 * running_h) + _NO_SPREAD

    @lazy
    def _tightest(self) -> tuple[Floats, Floats]:
        """The running hours that endanger each order, and the hours that they may lose."""
        spare = self._spare
        running, idle = self._worst((self._mean(self._running) - self._idle - spare) / self._spread(self._running))
        return running, np.where(spare < 0, spare, spare + idle)

    @property
    def spread(self) -> Floats:
        return self._spread(self._tightest[0])

    def chances(self) -> Floats | None:
        return self._rates.chances(*self._tightest) if self._rates else None

    def days_late(self) -> Floats:
        return self._days_late(*self._tightest)

    def _days_late(self, running_h: Floats, spare_h: Floats) -> Floats:
        if self._rates is None:
            return certain_days_late(spare_h, self._day_h)
        return self._rates.days_late(running_h, spare_h, self._day_h)

    def likely_delays(self) -> Floats:
        """The median of each finish's delay."""
        running, idle = self._worst(self._mean(self._running) - self._idle)
        return np.maximum(0, self._rates.median_lost_h(running) - idle) if self._rates else 0 * running

    def harm(self) -> Floats:
        """The further days that each order is expected to be late if the first one takes a little longer."""
        running, spare = self._tightest
        shielded = running < self._running[0] - _NO_SPREAD  # by idle time, behind which another run endangers it more
        return np.where(shielded, 0, self._harm(running, spare))

    def room_for_first(self, harm: float) -> float:
        """The hours to spare at which taking a little longer does the first order itself this much harm."""
        running = self._own[:1]
        spare = self._mean(running) + np.linspace(0, 12 * self._spread(running)[0] + self._day_h, 200)
        too_much = np.flatnonzero(self._harm(np.repeat(running, len(spare)), spare) > harm)
        return float(spare[min(too_much[-1] + 1, len(spare) - 1)] if len(too_much) else spare[0])

    def _harm(self, running_h: Floats, spare_h: Floats) -> Floats:
        return self._days_late(running_h, spare_h - _A_LITTLE) - self._days_late(running_h, spare_h + _A_LITTLE)
