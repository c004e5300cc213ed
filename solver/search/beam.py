"""Builds plans station by station, keeping the part-plans that the bounds allow, the most promising first.

Each attempt also says whether it was complete: if no part-plan had to be dropped, finding nothing is a proof.
"""

import moocore
import numpy as np

from solver.plans import Floats, Ints
from solver.search import cuts
from solver.search.budget import Budget
from solver.search.slices import NOISE, Box, PlanBatch, Slice
from solver.search.sweep import traced_back

_LARGEST_STEP = 16_000_000  # numbers in one step, about 130 MB
_PAIRS_PER_LABEL = 8


class Beam:
    """`sides` and `mixes` are rows of weights (see `cuts`). A plan can lie in the box only if no row puts it over."""

    def __init__(self, options: Slice, box: Box, sides: Floats, mixes: Floats, budget: Budget) -> None:
        self._options, self._box, self._sides, self._budget = options, box, len(sides), budget
        # Both have a row for each row of weights, and `_added` has a column for each option.
        self._over, self._added = cuts.excess(options, np.concatenate([sides, mixes]), box)
        choices = [start + _unbeaten(self._added[: len(sides), start:end]) for start, end in options.spans]
        # Settled stations first, then those that matter most, so that the last ones do the fine tuning.
        self._choices = sorted(choices, key=lambda own: (len(own) > 1, -self._added[: len(sides), own].sum(0).max()))

    def straight(self, width: int) -> tuple[PlanBatch, bool]:
        """Beam search through all stations, `width` part-plans wide. Also says whether none was dropped."""
        rows, complete = self._extend(self._choices, width)
        return self._options.found(np.sort(rows, axis=1)), complete

    def from_both_ends(self, width: int) -> tuple[PlanBatch, bool]:
        """Meet in the middle: pairs plans of two halves of the line. For a sum that must hit a narrow window."""
        options, box = self._options, self._box
        two_sided = (box.low > options.floor) & (box.high < options.ceiling)
        if not two_sided.any() or len(self._choices) < 2:
            return options.nothing(), False
        columns = np.flatnonzero(two_sided)
        column = columns[((box.high - box.low)[columns] / (options.ceiling - options.floor)[columns]).argmin()]
        (first, first_whole), (second, second_whole) = (self._extend(self._choices[i::2], width) for i in (0, 1))
        own, other = (options.values[rows, column].sum(axis=1) for rows in (first, second))
        order = np.argsort(other)
        # For each first half: where its partners begin among the sorted second halves, and how many they are.
        begin = other[order].searchsorted(box.low[column] * (1 - NOISE) - own)
        sizes = np.maximum(0, other[order].searchsorted(box.high[column] * (1 + NOISE) - own, "right") - begin)
        affordable = sizes.cumsum() <= min(width * _PAIRS_PER_LABEL, _LARGEST_STEP // 16)
        sizes = sizes * affordable
        left = np.repeat(np.arange(len(own)), sizes)
        right = order[np.arange(len(left)) - (sizes.cumsum() - sizes - begin)[left]]
        sums = sum(options.values[picks][left] for picks in first.T) + sum(
            options.values[picks][right] for picks in second.T
        )
        fits = np.flatnonzero(
            Box(box.low - NOISE * options.ceiling, box.high + NOISE * options.ceiling).holds(np.asarray(sums))
        )
        rows = np.hstack([first[left[fits[:width]]], second[right[fits[:width]]]])
        return options.found(np.sort(rows, axis=1)), first_whole and second_whole and bool(affordable.all())

    def _extend(self, choices: list[Ints], width: int) -> tuple[Ints, bool]:
        """A row for each part-plan over these stations, with its option at each; and whether none was dropped.

        `labels` has a row for each row of weights and a column for each part-plan: how far it is over at best.
        """
        labels, trail, complete = self._over[:, None], [], True
        for own in choices:
            self._budget.check()
            added = self._added[:, own]
            if labels.shape[1] * added.size > _LARGEST_STEP:
                labels, complete = labels[:, : max(1, _LARGEST_STEP // added.size)], False
            labels = (labels[:, :, None] + added[:, None, :]).reshape(len(added), -1)
            worst = labels.max(axis=0)
            kept = np.flatnonzero(worst <= 0)
            if len(kept) > 4 * width:
                kept, complete = kept[np.argpartition(worst[kept], 4 * width)[: 4 * width]], False
            if len(kept) > width:
                kept = kept[_unbeaten(labels[: self._sides, kept])]
            complete &= len(kept) <= width
            kept = kept[np.argsort(worst[kept])[:width]]
            labels = labels[:, kept]
            trail.append(kept)
        return traced_back(np.arange(labels.shape[1]), trail, choices), complete


def _unbeaten(points: Floats) -> Ints:
    """The columns that no other beats in every row. Among very many, finding them costs more than it saves."""
    rows, count = points.shape
    if count < 8 or count > (300 if rows > 4 else 30_000):
        return np.arange(count)
    return points.argmin(axis=1) if rows == 1 else np.flatnonzero(moocore.is_nondominated(points.T))
