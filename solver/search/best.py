"""The recommended plan."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import groupby

import numpy as np

from solver.plans.plan import Plan
from solver.plans.rules import EPSILON, at_most
from solver.plans.situation import Situation
from solver.search.budget import OutOfTime
from solver.search.cpsat import Effort, OutOfEffort, cheapest
from solver.search.probe import Prober
from solver.search.slices import COSTS, TOTAL, WIDTH, Box, PlanBatch, below
from solver.search.space import SliceKey, Space

_CONFIRMING_EFFORT = 0.05  # deterministic seconds
_AIMS = np.eye(WIDTH)


def best_plan(space: Space, places: Sequence[SliceKey] | None = None) -> tuple[Plan | None, bool]:
    """The optimum among these slices, by default all, and whether it is proven. Unproven, the best seen so far."""
    search, proven = _Search(space), True
    try:
        search.run(space.places if places is None else places)
    except OutOfTime:
        proven = False
    found = search.best
    return (found.slice.layout.plans(found.codes)[0] if found else None), proven


def first_choice(situation: Situation, plans: Iterable[Plan]) -> Plan | None:
    """The one of these plans that would be recommended."""
    return min(plans, key=lambda plan: [getattr(plan, figure) for figure in ranking(situation)], default=None)


def ranking(situation: Situation) -> list[str]:
    """The figure that is minimised, then those that break ties."""
    return list(dict.fromkeys([situation.requirements.minimise or "total_cost", "total_cost", "cycle_s"]))


def any_plan(space: Space) -> Plan | None:
    """Some admissible plan. Raises OutOfTime rather than guess."""
    found = _Search(space).first(space.places, space.box)
    return found.slice.layout.plans(found.codes)[0] if found else None


class _Search:
    def __init__(self, space: Space) -> None:
        self._space, self._prober = space, Prober(space)
        self.best: PlanBatch | None = None

    def run(self, places: Sequence[SliceKey]) -> None:
        criterion, box = self._space.situation.requirements.minimise or "total_cost", self._space.box
        if criterion == "cycle_s":
            for _, equally_fast in groupby(places, key=lambda place: place.tenths):
                box = self._lowest(list(equally_fast), box, TOTAL)
                if self.best:
                    break
        else:
            for column in dict.fromkeys([COSTS[criterion], TOTAL]):
                box = self._lowest(places, box, column)
                if not self.best:
                    return
            tenths = self.best.slice.tenths if self.best else 0
            self.best = self.first([place for place in places if place.tenths < tenths], box) or self.best
        if self.best and self._space.engine == "auto":
            self._confirm(self.best, box)

    def first(self, places: Sequence[SliceKey], box: Box) -> PlanBatch | None:
        for place in places:
            if (options := self._space.slice(place)) and (found := self._prober.probe(options, box, _AIMS[TOTAL])):
                return found[[0]]
        return None

    def _lowest(self, places: Sequence[SliceKey], box: Box, column: int) -> Box:
        """Improves on the best plan until no slice can, and returns the box of the plans that tie with it."""
        floors = {place: options.floor[column] for place in places if (options := self._space.slice(place))}
        waiting = sorted(floors, key=floors.__getitem__)
        for place in waiting:  # a slice that gave a better plan joins the end of the queue again
            better = box.capped(column, below(self.best.sums[0, column])) if self.best else box
            options = self._space.slice(place) if floors[place] <= better.high[column] else None
            if options and (found := self._prober.probe(options, better, _AIMS[column])):
                self.best = found[[0]]
                waiting.append(place)
        return box.capped(column, at_most(self.best.sums[0, column])) if self.best else box

    def _confirm(self, best: PlanBatch, ties: Box) -> None:
        """Has CP-SAT solve the winning slice on the options that the bounds leave. It must not do better or worse."""
        whole = self._space.slice(SliceKey(best.slice.tenths, self._space.layouts.index(best.slice.layout)))
        options = whole and self._prober.within(whole, ties)
        with suppress(OutOfEffort):
            found = options and cheapest(
                options, ties, options.values[:, TOTAL], self._space.budget, Effort(_CONFIRMING_EFFORT)
            )
            if not found or found.sums[0, TOTAL] < best.sums[0, TOTAL] * (1 - 10 * EPSILON):
                raise RuntimeError("CP-SAT and its presolve disagree on the best plan. Please report this case.")
