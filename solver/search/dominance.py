"""Fronts in tool cost and energy cost.

moocore compares floats exactly and has no tie-break. Here, sums that differ only by rounding are equal, and the
lower total cost wins among them.
"""

from dataclasses import dataclass

import numpy as np

from solver.plans import EPSILON, Floats, Ints, Mask

_GROUP_SHIFT = 44  # snapped values fit below this bit
_BUCKETS = 2048


def snapped(values: Floats) -> Ints:
    """Integers in the order of these non-negative values, equal where they agree to about ten digits."""
    rounded: Ints = ((values + 0.0).view(np.int64) + (1 << 19)) >> 20
    return rounded


def front(tool: Floats, energy: Floats, total: Floats, group: Ints | None = None) -> Ints:
    """The points that no other of their group beats, by group, then rising energy and so falling tool cost."""
    group = np.zeros(len(tool), dtype=np.int64) if group is None else group
    if len(tool) > 600:
        near = _near_front(tool, energy, group)
        return near[_sorted_front(tool[near], energy[near], total[near], group[near])]
    return _sorted_front(tool, energy, total, group)


def falling(tool: Floats, energy: Floats, group: Ints) -> Ints:
    """As `front`, but for points that come by group and then by rising tool cost. They keep that order."""
    height = snapped(energy) - (group << _GROUP_SHIFT)
    kept = np.ones(len(height), dtype=bool)
    kept[1:] = height[1:] < np.minimum.accumulate(height)[:-1]
    points = kept.nonzero()[0]
    width = snapped(tool[points]) + (group[points] << _GROUP_SHIFT)
    unbeaten: Ints = points[np.append(width[:-1] != width[1:], True)]
    return unbeaten


def _sorted_front(tool: Floats, energy: Floats, total: Floats, group: Ints) -> Ints:
    offset = group << _GROUP_SHIFT
    height, width = snapped(tool) - offset, snapped(energy) + offset
    order = width.argsort()
    rising = width[order]
    if (rising[1:] == rising[:-1]).any():  # only ties need the slow sort by three keys
        order = np.lexsort((total, height, width))
    height = height[order]
    return np.concatenate([order[:1], order[1:][height[1:] < np.minimum.accumulate(height)[:-1]]])


def _near_front(tool: Floats, energy: Floats, group: Ints) -> Ints:
    """Drops most beaten points without sorting: those that a point in a lower band of energy beats."""
    low, span = energy.min(), np.ptp(energy)
    buckets = min(_BUCKETS, len(tool) // 4)
    band = ((energy - low) / span * (buckets - 1)).astype(np.int64) if span > 0 else 0
    cell = group * (buckets + 1) + band
    # The least tool cost: a row for each group, and a column for each band, shifted by one so that none beats itself.
    best = np.full((int(group.max()) + 1, buckets + 1), np.inf)
    np.minimum.at(best.reshape(-1), cell + 1, tool)
    return np.flatnonzero(tool <= (np.minimum.accumulate(best, axis=1) * (1 + EPSILON)).reshape(-1)[cell])


@dataclass(frozen=True)
class Staircase:
    """The (tool cost, energy cost) pairs that listed plans stand for, given the tolerance."""

    factor: float
    tool: Floats  # rising
    energy: Floats  # falling

    @classmethod
    def empty(cls, tolerance: float) -> "Staircase":
        return cls(1 + max(tolerance, EPSILON), np.empty(0), np.empty(0))

    def plus(self, tool: Floats, energy: Floats) -> "Staircase":
        tool, energy = np.concatenate([self.tool, tool]), np.concatenate([self.energy, energy])
        kept = _sorted_front(tool, energy, tool, np.zeros(len(tool), dtype=np.int64))[::-1]
        return Staircase(self.factor, tool[kept], energy[kept])

    def covers(self, tool: Floats, energy: Floats) -> Mask:
        step = (self.tool / self.factor).searchsorted(tool, "right")
        covered: Mask = np.append(np.inf, self.energy / self.factor)[step] <= energy
        return covered

    def gaps(self) -> tuple[Floats, Floats]:
        """Upper corners of the boxes that together hold all that is not covered."""
        tool = np.append(np.nextafter(self.tool / self.factor, -np.inf), np.inf)
        return tool, np.append(np.inf, np.nextafter(self.energy / self.factor, -np.inf))
