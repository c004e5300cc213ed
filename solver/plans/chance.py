"""The chance that breakdowns take no more than the time to spare.

Failures come at random while the line runs, and each stops it for an exponentially distributed time. Their sum has a
simple Laplace transform, which is inverted by Euler summation (Abate and Whitt, ORSA Journal on Computing 7, 1995).
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from solver.domain import Machine
from solver.lazy import lazy
from solver.plans.arrays import Floats

POOR_CHANCE = 0.8  # of being on time; under this, people are warned and shown what is safer
_DAMPING = 20  # the inversion's error is about e to the minus this
_AVERAGED = np.array([math.comb(12, k) for k in range(13)]) / 2**12
_AT_ONCE = 256  # inversions
_NEWTON_STEPS = 50
_NO_TIME = 1e-9  # hours
_NORMAL_FROM = 1e5  # failures; the sum of this many is as good as normal
_TAIL = 16  # chances under e to the minus this count as none
_MOST_DAYS = 400  # of lateness that are added one by one; beyond, each term stands for several


@dataclass(frozen=True)
class FailureRates:
    """An entry for each station with known rates."""

    per_hour: Floats
    lost_h: Floats  # by one failure, on average

    @classmethod
    def of(cls, machines: Iterable[tuple[Machine, int]]) -> "FailureRates | None":
        """For machines, each with how many of it work. None without any rates.

        Of n parallel machines, one fails n times as often and costs an nth as much.
        """
        by_id = {machine.id: (machine, working) for machine, working in machines}.values()
        rates = [(n / m.mtbf_h, m.mttr_h / n) for m, n in by_id if m.mtbf_h and m.mttr_h]
        return cls(*np.array(rates).T) if rates else None

    @property
    def lost_share(self) -> float:
        """The hours of breakdown for each running hour, on average."""
        return float(self.per_hour @ self.lost_h)

    def chance(self, running_h: float, spare_h: float) -> float:
        """The chance that breakdowns in these running hours take no more than the spare hours, to four decimals."""
        return round(float(self.chances(np.array([running_h]), np.array([spare_h]))[0]), 4)

    def chances(self, running_h: Floats, spare_h: Floats) -> Floats:
        """Unrounded, for each pair of running and spare hours."""
        failures, mean, spread = running_h * self.per_hour.sum(), running_h * self.lost_share, self.spread_h(running_h)
        chances = np.where(spare_h < -_NO_TIME, 0, np.where(spare_h < _NO_TIME, np.exp(-failures), 1))
        unsettled = (spare_h >= _NO_TIME) & (spare_h < self._most_lost_h(running_h)) & (spread > 0)
        for index in np.flatnonzero(unsettled & (failures > _NORMAL_FROM)):
            chances[index] = 0.5 * math.erfc((mean[index] - spare_h[index]) / spread[index] / math.sqrt(2))
        inverted = np.flatnonzero(unsettled & (failures <= _NORMAL_FROM))
        for start in range(0, len(inverted), _AT_ONCE):
            some = inverted[start : start + _AT_ONCE]
            terms = 27 + int(3 * (np.minimum(spare_h[some], 2 * mean[some]) / spread[some]).max())
            chances[some] = self._inverted(running_h[some], spare_h[some], terms)
        return chances

    def days_late(self, running_h: Floats, spare_h: Floats, day_h: float) -> Floats:
        """The expected days late, for each pair of running and spare hours. A day that is begun counts whole."""
        certain = certain_days_late(spare_h, day_h)
        first = spare_h + certain * day_h
        possible = max(1, math.ceil((self._most_lost_h(running_h) - first).max() / day_h))
        stride = math.ceil(possible / _MOST_DAYS)
        later = first[:, None] + np.arange((stride - 1) / 2, possible, stride) * day_h
        chances = self.chances(np.repeat(running_h, later.shape[1]), later.ravel()).reshape(later.shape)
        days: Floats = certain + stride * (1 - chances).sum(axis=1)
        return days

    def median_lost_h(self, running_h: Floats) -> Floats:
        """To a fraction of a second, by Newton's method within the range that holds the median."""
        mean, spread = running_h * self.lost_share, self.spread_h(running_h)
        low, high = np.maximum(0, mean - spread), mean.copy()
        skew = (self.per_hour @ self.lost_h**3) / (2 * self.per_hour @ self.lost_h**2)
        median = np.where(mean - skew > low, mean - skew, (low + high) / 2)
        unsettled = running_h * self.per_hour.sum() > math.log(2)  # else it is more likely than not that nothing fails
        median[~unsettled] = 0
        for _ in range(_NEWTON_STEPS):
            if not len(rows := np.flatnonzero(unsettled)):
                break
            guess, step = median[rows], 1e-4 * spread[rows]
            here, beyond = self.chances(np.tile(running_h[rows], 2), np.append(guess, guess + step)).reshape(2, -1)
            low[rows], high[rows] = np.where(here < 0.5, guess, low[rows]), np.where(here < 0.5, high[rows], guess)
            better = guess + (0.5 - here) * step / np.maximum(beyond - here, 1e-100)
            inside = (low[rows] <= better) & (better <= high[rows])
            median[rows] = np.where(inside, better, (low[rows] + high[rows]) / 2)
            unsettled[rows] = ~inside | (abs(better - guess) > 1e-3 * spread[rows])
        return median

    def spread_h(self, running_h: Floats) -> Floats:
        """The standard deviation of the hours lost."""
        return np.sqrt(2 * running_h * float(self.per_hour @ self.lost_h**2))

    def spare_for(self, running_h: Floats, chance: float) -> Floats:
        """The least spare hours that give this chance, to about a second."""
        low, high = np.zeros(len(running_h)), self._most_lost_h(running_h)
        while (high - low).max() > 2e-4:
            middle = (low + high) / 2
            enough = self.chances(running_h, middle).round(4) >= chance
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return np.where(self.chances(running_h, 0 * high) >= chance, 0, high)

    def _most_lost_h(self, running_h: Floats) -> Floats:
        """Breakdowns take longer than this too rarely to count, by Chernoff's bound."""
        tilts, growth = self._chernoff
        most: Floats = ((_TAIL + running_h[:, None] * growth) / tilts).min(axis=1)
        return most

    @lazy
    def _chernoff(self) -> tuple[Floats, Floats]:
        tilts = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.85]) / self.lost_h.max()
        scaled = np.outer(tilts, self.lost_h)
        return tilts, (scaled / (1 - scaled)) @ self.per_hour

    def _inverted(self, running_h: Floats, spare_h: Floats, terms: int) -> Floats:
        """The transform is written out in real numbers, which is several times faster."""
        waves, weights = _series(terms)
        scale = self.lost_h / spare_h[:, None]
        real = 1 + _DAMPING / 2 * scale
        shares = 1 / ((real**2)[:, :, None] + (scale**2)[:, :, None] * waves**2)
        sums = (np.stack([real, scale], axis=1) * self.per_hour * running_h[:, None, None]) @ shares
        exponents = sums[:, 0] - (running_h * self.per_hour.sum() - _DAMPING / 2)[:, None] - 1j * sums[:, 1] * waves
        chances: Floats = np.clip((np.exp(exponents) * weights).real.sum(axis=1), 0, 1)
        return chances


@lru_cache(maxsize=64)
def _series(terms: int) -> tuple[Floats, NDArray[np.complex128]]:
    """The frequencies for one spare hour, and each term's weight in the averaged partial sums."""
    points = _DAMPING / 2 + 1j * math.pi * np.arange(terms)
    weights = (-1.0) ** np.arange(terms)
    weights[0] /= 2
    weights[-len(_AVERAGED) :] *= _AVERAGED[::-1].cumsum()[::-1]
    return points.imag, weights / points


def certain_days_late(spare_h: Floats, day_h: float) -> Floats:
    """The days late if nothing breaks."""
    return np.maximum(0, np.ceil((-spare_h - _NO_TIME) / day_h))
