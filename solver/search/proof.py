"""CP-SAT's check of an answer: is there an admissible plan that the set does not cover, or that beats the recommended?

Every structure and cycle is asked, with all of its options. None of the presolve's bounds or fronts is used.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.plans import EPSILON, Floats, Plan, Situation, at_most
from solver.search.best import ranking
from solver.search.budget import Budget, OutOfTime
from solver.search.cpsat import Effort, OutOfEffort, cheapest, under_any
from solver.search.dominance import Staircase
from solver.search.slices import ENERGY, OBJECTIVES, TOOL, TOTAL, WIDTH, Box, PlanBatch, Slice, below
from solver.search.space import Space

PROOF_EFFORT = 10.0  # deterministic seconds; the gearbox example needs a tenth of it


class Proof:
    """`recommended` and `pareto` start as given, and take in each plan that turns out to be `missed`."""

    def __init__(
        self, situation: Situation, recommended: Plan | None, pareto: Sequence[Plan], tolerance: float
    ) -> None:
        self.recommended, self.pareto = recommended, tuple(pareto)
        self.missed: list[Plan] = []
        self._situation, self._tolerance = situation, tolerance

    def run(self, budget: Budget, effort: float) -> bool:
        """Whether every slice was settled."""
        allowed = Effort(effort)
        try:
            space = Space(self._situation, budget, "cpsat")
            for done, place in enumerate(space.places):
                budget.progress = done / len(space.places)
                self._settle(space.whole(place), budget, allowed)
        except (OutOfTime, OutOfEffort):
            return False
        return True

    def _settle(self, options: Slice, budget: Budget, effort: Effort) -> None:
        while True:
            uncovered, better = self._uncovered(options.tenths), self._better(options.tenths)
            found = under_any(options, np.concatenate([uncovered, better]), budget, effort)
            if not found:
                return
            if (found.sums <= better).all(axis=1).any():
                self.recommended = self._taken(self._improved(found, budget, effort))
            else:
                self._list(self._taken(_unbeaten(found, budget, effort)))

    def _uncovered(self, tenths: int) -> Floats:
        """Regions, a row of upper limits each, that hold the plans of this cycle which no listed plan stands for."""
        no_slower = [(plan.tool_cost, plan.energy_cost) for plan in self.pareto if plan.cycle_s <= tenths / 10]
        covered = Staircase.empty(self._tolerance + 3 * EPSILON).plus(*np.array(no_slower).reshape(-1, 2).T)
        limits = np.full((len(covered.tool) + 1, WIDTH), np.inf)
        limits[:, TOOL], limits[:, ENERGY] = covered.gaps()
        return limits

    def _better(self, tenths: int) -> Floats:
        return np.array(list(self._ways_to_win(tenths))).reshape(-1, WIDTH)

    def _ways_to_win(self, tenths: int) -> Iterator[Floats]:
        """Regions in which a plan of this cycle beats the recommended one: on one figure, after ties on the earlier."""
        best, tied = self.recommended, Box.unlimited()
        if best is None:
            yield tied.high
            return
        for figure in ranking(self._situation.requirements.minimise):
            if figure != "cycle_s":
                yield tied.capped(OBJECTIVES[figure], below(below(getattr(best, figure)))).high
                tied = tied.capped(OBJECTIVES[figure], getattr(best, figure) * (1 + EPSILON / 2))
            elif tenths / 10 != best.cycle_s:
                if tenths / 10 < best.cycle_s:
                    yield tied.high
                return

    def _improved(self, found: PlanBatch, budget: Budget, effort: Effort) -> PlanBatch:
        """The slice's least in the first cost that counts, unless that is no better than this plan."""
        column = next(
            OBJECTIVES[figure] for figure in ranking(self._situation.requirements.minimise) if figure in OBJECTIVES
        )
        cheaper = Box.unlimited().capped(column, below(found.sums[0, column]))
        return cheapest(found.slice, cheaper, found.slice.values[:, column], budget, effort) or found

    def _taken(self, found: PlanBatch) -> Plan:
        self.missed += found.slice.evaluator.plans(found.codes)
        return self.missed[-1]

    def _list(self, new: Plan) -> None:
        figures = ("cycle_s", "tool_cost", "energy_cost")
        kept = [plan for plan in self.pareto if any(getattr(new, f) > at_most(getattr(plan, f)) for f in figures)]
        self.pareto = tuple(sorted([*kept, new], key=lambda plan: (plan.cycle_s, plan.tool_cost)))


def _unbeaten(found: PlanBatch, budget: Budget, effort: Effort) -> PlanBatch:
    """A plan at least as good on tools and energy, which no other of the slice beats on both."""
    for column in (TOOL, ENERGY, TOTAL):
        box = Box.unlimited().capped(TOOL, at_most(found.sums[0, TOOL])).capped(ENERGY, at_most(found.sums[0, ENERGY]))
        found = cheapest(found.slice, box, found.slice.values[:, column], budget, effort) or found
    return found
