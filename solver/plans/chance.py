"""The chance that breakdowns take no more than the time to spare.

Failures come at random while the line runs, and each stops it for an exponentially distributed time. Their sum has a
simple Laplace transform, which is inverted by Euler summation (Abate and Whitt, ORSA Journal on Computing 7, 1995).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.plans.arrays import Floats
from solver.plans.stations import Station

_DAMPING = 20  # the inversion's error is about e to the minus this
_AVERAGED = np.array([math.comb(12, k) for k in range(13)]) / 2**12
_NORMAL_FROM = 1e5  # failures; the sum of this many is as good as normal


@dataclass(frozen=True)
class FailureRates:
    """An entry for each station with known rates."""

    per_hour: Floats
    lost_h: Floats  # by one failure, on average

    @classmethod
    def of(cls, stations: Sequence[Station]) -> "FailureRates | None":
        """None without any rates. Of n parallel machines, one fails n times as often and costs an nth as much."""
        by_machine = {station.machine.id: station for station in stations}.values()
        rates = [
            (s.working / s.machine.mtbf_h, s.machine.mttr_h / s.working)
            for s in by_machine
            if s.machine.mtbf_h and s.machine.mttr_h
        ]
        return cls(*np.array(rates).T) if rates else None

    def chance(self, running_h: float, spare_h: float) -> float:
        """The chance that breakdowns in these running hours take no more than the spare hours, to four decimals."""
        failures = self.per_hour * running_h
        mean, spread = float(failures @ self.lost_h), math.sqrt(2 * float(failures @ self.lost_h**2))
        if spare_h < 1e-9 or not spread:
            return round(math.exp(-failures.sum()), 4)
        if failures.sum() > _NORMAL_FROM:
            return round(0.5 * math.erfc((mean - spare_h) / spread / math.sqrt(2)), 4)
        terms = np.arange(30 + int(3 * min(spare_h, 2 * mean) / spread))
        points = (_DAMPING / 2 + 1j * math.pi * terms) / spare_h
        scaled = np.outer(points, self.lost_h)
        series = (np.exp(_DAMPING / 2 - (scaled / (1 + scaled)) @ failures) / points).real / spare_h
        series[0] /= 2
        series[1::2] *= -1
        return round(min(1.0, max(0.0, float(series.cumsum()[-len(_AVERAGED) :] @ _AVERAGED))), 4)
