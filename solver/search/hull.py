"""The lower convex hull of a slice in tool cost and energy cost.

No plan lies below it, and its corners are plans. On a line of many stations or states they lie so close together that,
within the tolerance, a few of them stand for the whole slice. Finding them takes one sort.
"""

import math
from bisect import bisect_left, bisect_right

import numpy as np

from solver.plans import EPSILON, Floats, Ints
from solver.search.dominance import Staircase, falling
from solver.search.slices import ENERGY, TOOL, Box, PlanBatch, Slice

_SAFE = 1 - EPSILON  # a bound is lowered by this, so that rounding never lifts it above a plan


class Hull:
    """Corner 0 has each station's least tool cost. Each edge moves one station on along its own hull, steepest first.

    Gaps are given as an array with a row for each: its upper limits on tool cost and on energy cost.
    """

    def __init__(self, options: Slice, box: Box) -> None:
        self._options, self._box = options, box
        self._rows, slopes = _own_hulls(options)
        station, values = options.station[self._rows], options.values[self._rows]
        self._starts = station.searchsorted(np.arange(len(options.starts)))
        edges = slopes.argsort(kind="stable")[: len(self._rows) - len(self._starts)]
        self._mover, self._slopes = station[edges], slopes[edges]
        steps = np.concatenate([values[self._starts].sum(axis=0, keepdims=True), values[edges + 1] - values[edges]])
        self._sums = steps.cumsum(axis=0)  # a row for each corner, in the slice's columns
        self._tool, self._saved = self._sums[:, TOOL] * _SAFE, self._sums[:, ENERGY] * -_SAFE  # both rise

    def cover(self, covered: Staircase) -> tuple[PlanBatch, Floats]:
        """Few corners within the box that stand for what is not yet covered, and the gaps that they leave open."""
        tools, energies = covered.gaps()
        tools, energies = np.minimum(tools, self._box.high[TOOL]), np.minimum(energies, self._box.high[ENERGY])
        reached = self._least_tool(energies) <= tools
        if not reached.any():
            return self._options.nothing(), np.empty((0, 2))
        corners = self._box.holds(self._sums).nonzero()[0]
        # What each of them stands for: all plans with at least this tool cost and this energy cost, negated.
        reach = self._sums[corners] / (covered.factor * _SAFE)
        from_tool, from_saved = reach[:, TOOL].tolist(), (-reach[:, ENERGY]).tolist()
        picks, left_open, ceiling = [], [], math.inf
        for tool, energy in zip(tools[reached].tolist(), energies[reached].tolist(), strict=True):
            while (least := self._least_tool(energy := min(energy, ceiling))) <= tool:
                pick = bisect_right(from_tool, least) - 1
                if pick < 0 or -from_saved[pick] > energy:  # none reaches that far: go on from the next in the gap
                    pick = bisect_left(from_saved, -energy / covered.factor / _SAFE)
                    if pick == len(corners) or from_tool[pick] * covered.factor > tool:
                        left_open.append((tool, energy))
                        break
                    left_open.append((math.nextafter(from_tool[pick], 0), energy))
                picks.append(pick)
                ceiling = math.nextafter(-from_saved[pick], -math.inf)
        return self._plans(corners[picks]), np.array(left_open).reshape(-1, 2)

    def within(self, gaps: Floats) -> Slice | None:
        """The slice without the options that lift every plan with them above all of these gaps."""
        options, box = self._options, self._box
        gaps = np.minimum(gaps, options.ceiling[[TOOL, ENERGY]])
        # Each gap is judged along the edge that passes under its middle: a row of weights for tool and energy cost.
        edge = self._tool[1:].searchsorted((self._least_tool(gaps[:, 1]) + gaps[:, 0]) / 2)
        weights = np.column_stack([-np.append(self._slopes, 0)[edge], np.ones(len(gaps))])
        weighed = weights @ options.values[:, [TOOL, ENERGY]].T  # a row for each gap, a column for each option
        least = np.minimum.reduceat(weighed, options.starts, axis=1)
        room = (weights * gaps).sum(axis=1) / _SAFE - least.sum(axis=1)
        left = options.only((weighed - least[:, options.station] <= room[:, None]).any(axis=0)[:, None])
        tool, energy = gaps.max(axis=0) / _SAFE
        return left and left.narrowed(box.capped(TOOL, tool).capped(ENERGY, energy))

    def _least_tool(self, energy: Floats | float) -> Floats:
        """No plan within the box that has at most this energy cost has less tool cost. Not a number if none has."""
        least = np.interp(-energy, self._saved, self._tool, right=np.nan)
        bound: Floats = np.maximum(least, self._box.low[TOOL])
        return bound

    def _plans(self, corners: Ints) -> PlanBatch:
        moves = [np.bincount(self._mover[:corner], minlength=len(self._starts)) for corner in corners.tolist()]
        return self._options.found(self._rows[self._starts + np.array(moves)]) if moves else self._options.nothing()


def _own_hulls(options: Slice) -> tuple[Ints, Floats]:
    """The options on each station's own hull, and the slope from each to the next (0 at a station's end)."""
    rows = falling(options.values[:, TOOL], options.values[:, ENERGY], options.station)
    while True:
        tool, energy, station = options.values[rows, TOOL], options.values[rows, ENERGY], options.station[rows]
        same = station[1:] == station[:-1]
        slopes = np.divide(energy[1:] - energy[:-1], tool[1:] - tool[:-1], out=np.zeros(len(same)), where=same)
        dents = (slopes[:-1] >= slopes[1:]) & same[:-1]
        if not dents.any():
            return rows, slopes
        kept = np.ones(len(rows), dtype=bool)
        kept[1:-1] = ~dents
        rows = rows[kept]
