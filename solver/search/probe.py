"""Finds admissible plans within a box, or proves that there are none.

Bounds come first, then a search over what they leave, and CP-SAT for whatever that cannot settle.
"""

import numpy as np

from solver.plans import Floats, Mask, admissible
from solver.search import cuts
from solver.search.beam import Beam
from solver.search.cpsat import cheapest
from solver.search.slices import WIDTH, Box, PlanBatch, Slice
from solver.search.space import Space

ENUMERATE_UP_TO = 3_000  # plans
BEAM_WIDTHS: tuple[int, ...] = (48, 512, 6_000, 60_000)
_MOST_RETURNED = 64


class Prober:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._proofs = np.empty((0, WIDTH))  # weights that emptied a box tend to empty its neighbours too

    def ruled_out(self, options: Slice, low: Floats, high: Floats) -> Mask:
        return cuts.ruled_out(options, self._proofs, low, high)

    def probe(self, options: Slice, box: Box, aim: Floats) -> PlanBatch:
        """Some admissible plans within the box, the first with the least weighted sum. Empty only if none exists."""
        self._space.budget.check()
        found = self._search(options, box, aim) if self._space.engine == "auto" else None
        if found:
            found = found[np.argsort(found.sums @ aim, kind="stable")[:_MOST_RETURNED]]
            if found := found[admissible(options.evaluator, found.codes)]:
                return found
        elif found is not None:
            return found
        open_options = self.within(options, box) if self._space.engine == "auto" else options
        if open_options is None:
            return options.nothing()
        return cheapest(open_options, box, open_options.values @ aim, self._space.budget)

    def within(self, options: Slice, box: Box) -> Slice | None:
        """The options that the bounds cannot rule out."""
        bounded = self._bounded(options, box, np.zeros(WIDTH))
        return bounded and bounded[0]

    def _bounded(self, options: Slice, box: Box, aim: Floats) -> tuple[Slice, Floats, Floats] | None:
        """What is left of the slice, with the box's sides and their mixes."""
        left = options.narrowed(box)
        if left is None or self.ruled_out(left, box.low, box.high):
            return None
        sides = cuts.edges(left, box, aim)
        if len(sides) < 2 or left.size <= ENUMERATE_UP_TO:
            return left, sides, sides[:0]
        mixes = cuts.sharpest(left, box, sides)
        over, added = cuts.excess(left, mixes, box)
        self._proofs = np.concatenate([mixes[:1], self._proofs[:23]])
        left = left.only(over + added.T <= 0)
        left = left and left.narrowed(box)
        return (left, sides, mixes) if left else None

    def _search(self, options: Slice, box: Box, aim: Floats) -> PlanBatch | None:
        """Plans within the box, by enumeration or beam search. None if neither settles it."""
        if (bounded := self._bounded(options, box, aim)) is None:
            return options.nothing()
        left, sides, mixes = bounded
        if left.size <= ENUMERATE_UP_TO:
            return left.everything(box)
        if not len(sides):
            found = left.found(left.starts[None, :])
            return found[box.holds(found.sums)] or None
        beam = Beam(left, box, sides, mixes, self._space.budget)
        for width in BEAM_WIDTHS:
            for attempt, room in ((beam.straight, width), (beam.from_both_ends, 16 * width)):
                found, complete = attempt(room)
                if inside := found[box.holds(found.sums)]:
                    return inside
                if complete and not found:
                    return found
        return None
