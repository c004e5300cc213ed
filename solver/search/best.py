"""The best plan by one figure: the recommended one, and for the order book the cheapest at each cycle."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import TypeGuard

import numpy as np

from solver.domain import Objective
from solver.plans import EPSILON, Plan, at_most
from solver.search.budget import OutOfTime
from solver.search.cpsat import Effort, OutOfEffort, cheapest
from solver.search.probe import Prober
from solver.search.slices import ENERGY, OBJECTIVES, ORDER_COST, TOOL, TOTAL, WIDTH, Box, PlanBatch, Slice, below
from solver.search.space import SliceKey, Space

_CONFIRMING_EFFORT = 0.05  # deterministic seconds
_AIMS = np.eye(WIDTH)


def best_plan(
    space: Space, places: Sequence[SliceKey] | None = None, minimise: Objective | None = None
) -> tuple[Plan | None, bool]:
    """The optimum among these slices, by default all, and whether it is proven. Unproven, the best seen so far."""
    search = BestSearch(space)
    proven = search.run(places, minimise)
    return search.plan, proven


def any_plan(space: Space, places: Sequence[SliceKey] | None = None) -> Plan | None:
    """Some admissible plan of the first slice that has one. Raises OutOfTime rather than guess."""
    found = BestSearch(space).first(space.places if places is None else places, space.box)
    return found.slice.evaluator.plans(found.codes)[0] if found else None


def first_choice(plans: Iterable[Plan], minimise: Objective | None) -> Plan | None:
    """The one of these plans that would be recommended."""
    return min(plans, key=lambda plan: [getattr(plan, figure) for figure in ranking(minimise)], default=None)


def ranking(minimise: Objective | None) -> list[str]:
    """The figure that is minimised, then those that break ties."""
    return list(dict.fromkeys([minimise or "total_cost", "total_cost", "cycle_s"]))


class BestSearch:
    """`bound` is a value of the minimised figure that no admissible plan is below, as far as the search has shown."""

    def __init__(self, space: Space) -> None:
        self._space, self._prober = space, Prober(space)
        self._best: PlanBatch | None = None
        self.bound = 0.0

    @property
    def plan(self) -> Plan | None:
        return self._best.slice.evaluator.plans(self._best.codes)[0] if self._best else None

    def run(
        self, places: Sequence[SliceKey] | None = None, minimise: Objective | None = None, *, confirm: bool = False
    ) -> bool:
        """Searches these slices, by default all, for the least `minimise`. True if time allowed a proof."""
        space = self._space
        places = space.places if places is None else places
        figure = minimise or space.situation.requirements.minimise or "total_cost"
        try:
            ties = self._fastest(places) if figure == "cycle_s" else self._cheapest(places, OBJECTIVES[figure])
            if confirm and self._best and space.engine == "auto":
                self._confirm(self._best, ties)
        except OutOfTime:
            return False
        return True

    def _fastest(self, places: Sequence[SliceKey]) -> Box:
        for tenths, equally_fast in groupby(places, key=lambda place: place.tenths):
            self.bound = tenths / 10
            ties = self._lowest(list(equally_fast), self._space.box, TOTAL)
            if self._best:
                return ties
        return self._space.box

    def _cheapest(self, places: Sequence[SliceKey], column: int) -> Box:
        ties = self._lowest(places, self._space.box, column, bounds=True)
        if self._best and column != TOTAL:
            ties = self._lowest(places, ties, TOTAL)
        if best := self._best:
            self._best = self.first([place for place in places if place.tenths < best.slice.tenths], ties) or best
        return ties

    def first(self, places: Sequence[SliceKey], box: Box) -> PlanBatch | None:
        for place in places:
            options = self._space.slice(place)
            if _may_fit(options, box) and (found := self._prober.probe(options, box, _AIMS[TOTAL])):
                return found[[0]]
        return None

    def _lowest(self, places: Sequence[SliceKey], box: Box, column: int, *, bounds: bool = False) -> Box:
        """Minimises one column over the slices. Returns the box of the plans that tie with the best."""
        slices = ((place, self._space.slice(place)) for place in places)
        floors = {place: options.floor[column] for place, options in slices if _may_fit(options, box)}
        waiting = deque(sorted(floors, key=floors.__getitem__))
        improved: deque[SliceKey] = deque()  # a slice that gave a better plan is asked again after the others
        while queue := waiting or improved:
            best = self._best.sums[0, column] if self._best else math.inf
            if bounds:
                self.bound = float(min(best, *(floors[place] for place in (*improved, queue[0]))))
            place, better = queue.popleft(), box.capped(column, below(best)) if self._best else box
            if floors[place] > better.high[column]:
                if queue is waiting:
                    waiting.clear()
            elif (options := self._space.slice(place)) and (
                found := self._prober.probe(options, better, _AIMS[column])
            ):
                self._best = found[[0]]
                improved.append(place)
        return box.capped(column, at_most(self._best.sums[0, column])) if self._best else box

    def _confirm(self, best: PlanBatch, ties: Box) -> None:
        """Has CP-SAT solve the winning slice on the options that the bounds leave. It must not do better or worse."""
        whole = self._space.slice(SliceKey(best.slice.tenths, self._space.evaluators.index(best.slice.evaluator)))
        options = whole and self._prober.within(whole, ties)
        with suppress(OutOfEffort):
            found = options and cheapest(
                options, ties, options.values[:, TOTAL], self._space.budget, Effort(_CONFIRMING_EFFORT)
            )
            if not found or found.sums[0, TOTAL] < best.sums[0, TOTAL] * (1 - 10 * EPSILON):
                raise RuntimeError("CP-SAT and its presolve disagree on the best plan. Please report this case.")


def _may_fit(options: Slice | None, box: Box) -> TypeGuard[Slice]:
    return options is not None and bool((options.floor <= box.high).all())


def cheaper_by_cycle(space: Space) -> Iterator[Plan]:
    """By rising cycle, the plan with the least tool and energy cost together, where that is less than before."""
    prober, box = Prober(space), space.box
    for _, places in groupby(space.places, key=lambda place: place.tenths):
        best = None
        for options in map(_per_unit, filter(None, map(space.slice, places))):
            while found := prober.probe(options, box, np.eye(WIDTH)[ORDER_COST]):
                best, box = found[[0]], box.capped(ORDER_COST, below(found.sums[0, ORDER_COST]))
        if best:
            yield best.slice.evaluator.plans(best.codes)[0]


def _per_unit(options: Slice) -> Slice:
    """With tool and energy cost together in the column of the order's cost, which no rule limits."""
    values = options.values.copy()
    values[:, ORDER_COST] = values[:, TOOL] + values[:, ENERGY]
    return replace(options, values=values)
