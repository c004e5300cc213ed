"""The front of one slice if no rule tied its stations together: their own fronts, added one station at a time.

It is a bound. Its admissible points are final; behind the others, admissible plans may hide.
"""

from itertools import pairwise

import numpy as np

from solver.plans import Floats, Ints
from solver.search.budget import Budget
from solver.search.dominance import front
from solver.search.slices import CHANGES, ENERGY, NOISE, PACE, TOOL, TOTAL, Box, PlanBatch, Slice

PRUNE_ABOVE = 40  # points; fewer are not worth a sort
THIN_ABOVE = 300  # points; smaller fronts are kept exact
_THINNING_SHARE = 0.3  # of the tolerance; the rest goes to keeping the listed set small


def sweep(options: Slice, box: Box, tolerance: float, budget: Budget) -> tuple[PlanBatch, float]:
    """The points by rising tool cost, and a slack.

    For every plan within the box there is a point with no more tool cost, and at most the slack more energy cost.
    """
    # Plans compete only within a group: the same number of changes, and alike in whether a station sets the cycle.
    # A group's number is twice its changes, plus one if it sets the cycle.
    counted = box.high[CHANGES] < options.ceiling[CHANGES]
    groups = (options.values[:, PACE] + 2 * counted * options.values[:, CHANGES]).astype(np.int64)
    # `costs` has a row for TOOL, ENERGY and TOTAL, and a column for each option.
    costs = np.ascontiguousarray(options.values[:, : TOTAL + 1].T)
    own = front(costs[TOOL], costs[ENERGY], costs[TOTAL], groups + 8 * options.station)
    fronts = [
        own[start:end] for start, end in pairwise(options.station[own].searchsorted(np.arange(len(options.spans) + 1)))
    ]

    step = tolerance * _THINNING_SHARE * options.floor[ENERGY] / len(fronts)
    still_to_add = options.floor - options.least.cumsum(axis=0)
    may_set_cycle = options.ceiling[PACE] - options.most[:, PACE].cumsum() > 0
    # `sums` has the same three rows, and a column for each part-plan of the stations so far. For each station, `trail`
    # has the numbers of those that were kept, out of every earlier part-plan with every option of its front.
    sums, group, slack = np.zeros((TOTAL + 1, 1)), np.zeros(1, dtype=np.int64), 0.0
    trail = []
    for place, rows in enumerate(fronts):
        budget.check()
        sums = (sums[:, :, None] + costs[:, None, rows]).reshape(TOTAL + 1, -1)
        group = ((group[:, None] + (groups[rows] & ~1)) | (groups[rows] & 1)).reshape(-1)
        last = place == len(fronts) - 1
        if sums.shape[1] <= PRUNE_ABOVE and not last:
            trail.append(np.arange(sums.shape[1]))
            continue
        room = box.high * (1 + NOISE) - still_to_add[place]
        fits = (sums[TOOL] <= room[TOOL]) & (sums[ENERGY] <= room[ENERGY] + slack)
        if counted:
            fits &= group >> 1 <= room[CHANGES]
        if not may_set_cycle[place]:
            fits &= (group & 1) == 1
        kept = np.flatnonzero(fits)
        tool, energy, total = sums.take(kept, axis=1)
        kept = kept[front(tool, energy, total, None if last else group[kept])]
        if step and len(kept) > THIN_ABOVE and not last:
            kept, slack = kept[_thinned(sums[ENERGY, kept], group[kept], step)], slack + step
        sums, group = sums.take(kept, axis=1), group[kept]
        trail.append(kept)

    points = np.arange(len(group))[::-1]
    return options.found(traced_back(points, trail, fronts)), slack


def traced_back(points: Ints, trail: list[Ints], choices: list[Ints]) -> Ints:
    """A row for each of the last step's points, with the option that it took from each step's `choices`."""
    plans = np.empty((len(points), len(choices)), dtype=np.int64)
    for step in reversed(range(len(choices))):
        points, pick = np.divmod(trail[step][points], len(choices[step]))
        plans[:, step] = choices[step][pick]
    return plans


def _thinned(energy: Floats, group: Ints, step: float) -> Ints:
    """The point with the least tool cost in each band of energy. That is the last one, in a front's order."""
    band = np.floor(energy / step)
    return np.flatnonzero(np.append((band[1:] != band[:-1]) | (group[1:] != group[:-1]), True))
