"""The Pareto set, one cycle after another: each adds what the faster ones do not already stand for."""

from itertools import groupby

import numpy as np

from solver.plans import Floats, Ints, Plan, PlanEvaluator, admissible, at_most
from solver.search.budget import OutOfTime
from solver.search.cpsat import cheapest
from solver.search.dominance import Staircase, front
from solver.search.hull import Hull
from solver.search.probe import Prober
from solver.search.slices import ENERGY, TOOL, TOTAL, WIDTH, Box, PlanBatch, Slice, below
from solver.search.space import Space
from solver.search.sweep import sweep

ENUMERATE_UP_TO = 40_000  # plans in a slice
HULL_FROM = 10**6  # plans in a slice; among fewer, the corners of the hull lie too far apart
_LEAST_HULL_TOLERANCE = 1e-6  # well above rounding


def pareto_set(space: Space, tolerance: float) -> tuple[list[Plan], bool]:
    """By cycle, then tool cost, and whether it is complete. Incomplete, it holds the fastest cycles."""
    # One check at the end is much quicker than one in each slice. It fails only under a rule that the box lacks.
    listed, complete = _listed(space, _Search(space, tolerance, checks=False), tolerance)
    if not all(admissible(evaluator, codes).all() for evaluator, codes in listed):
        listed, complete = _listed(space, _Search(space, tolerance, checks=True), tolerance)
    plans = [plan for evaluator, codes in listed for plan in evaluator.plans(codes)]
    return sorted(plans, key=lambda plan: (plan.cycle_s, plan.tool_cost)), complete


def _listed(space: Space, search: "_Search", tolerance: float) -> tuple[list[tuple[PlanEvaluator, Ints]], bool]:
    """Each layout's codes have a row for each listed plan and a column for each station."""
    listed: dict[PlanEvaluator, list[Ints]] = {}
    complete, space.budget.progress = True, 0
    covered = Staircase.empty(tolerance)
    try:
        for _, places in groupby(enumerate(space.places), key=lambda entry: entry[1].tenths):
            parts = []
            for done, place in places:
                space.budget.progress = done / len(space.places)
                if (options := space.slice(place)) and (part := search.additions(options, covered))[0]:
                    parts.append(part)
            for found in _across_structures(parts):
                listed.setdefault(found.slice.evaluator, []).append(found.codes)
                covered = covered.plus(found.sums[:, TOOL], found.sums[:, ENERGY])
    except OutOfTime:
        complete = False
    return [(evaluator, np.concatenate(codes)) for evaluator, codes in listed.items()], complete


def _front(found: PlanBatch) -> PlanBatch:
    """By rising tool cost."""
    return found[front(found.sums[:, TOOL], found.sums[:, ENERGY], found.sums[:, TOTAL])[::-1]]


def _across_structures(parts: list[tuple[PlanBatch, PlanBatch]]) -> list[PlanBatch]:
    """Joins the (chosen, seen) plans of one cycle. A chosen plan gives way to any seen plan that beats or ties it."""
    if len(parts) < 2:
        return [_front(chosen) for chosen, _ in parts]
    seen = [_front(chosen + others) for chosen, others in parts]
    sums = np.concatenate([found.sums for found in seen])
    best = front(sums[:, TOOL], sums[:, ENERGY], sums[:, TOTAL])[::-1]
    wanted = np.concatenate([chosen.sums[:, TOOL] for chosen, _ in parts])
    kept = np.zeros(len(sums), dtype=bool)
    kept[best[sums[best, TOOL].searchsorted(wanted * at_most(1), "right") - 1]] = True
    masks = np.split(kept, np.cumsum([len(found) for found in seen])[:-1])
    return [found[mask] for found, mask in zip(seen, masks, strict=True) if mask.any()]


class _Search:
    def __init__(self, space: Space, tolerance: float, *, checks: bool) -> None:
        self._space, self._tolerance, self._prober = space, tolerance, Prober(space)
        self._checks = checks

    def additions(self, options: Slice, covered: Staircase) -> tuple[PlanBatch, PlanBatch]:
        """Plans that, with those already listed, stand for the whole slice; and other good plans seen on the way."""
        if self._space.engine == "cpsat":
            return self._point_by_point(options, covered), options.nothing()
        if self._tolerance < _LEAST_HULL_TOLERANCE or self._checks or options.size < HULL_FROM:
            return self._swept(options, covered)
        hull = Hull(options, self._space.box)
        corners, gaps = hull.cover(covered)
        if not len(gaps) or (left := hull.within(gaps)) is None:
            return corners, corners
        chosen, seen = self._swept(left, covered.plus(corners.sums[:, TOOL], corners.sums[:, ENERGY]))
        return corners + chosen, corners + seen

    def _swept(self, options: Slice, covered: Staircase) -> tuple[PlanBatch, PlanBatch]:
        """The same, from the sweep. `tool`, `energy` and the masks have an entry for each of its points."""
        box, nothing = self._space.box, options.nothing()
        ideal = np.maximum(options.floor, box.low)
        if covered.covers(ideal[[TOOL]], ideal[[ENERGY]])[0]:
            return nothing, nothing

        points, slack = sweep(options, box, self._tolerance, self._space.budget)
        tool = np.maximum(points.sums[:, TOOL], ideal[TOOL])
        energy = np.maximum(points.sums[:, ENERGY] - slack, ideal[ENERGY])
        uncovered = ~covered.covers(tool, energy)
        if not uncovered.any():
            return nothing, nothing
        fit = uncovered & box.holds(points.sums)
        if self._checks and fit.any():
            fit[fit] = admissible(options.evaluator, points.codes[fit])
        seen = points[fit]
        chosen = seen[self._fewest(seen, energy[fit], covered.factor)]
        hiding = uncovered & ~fit
        if hiding.any():
            with_chosen = covered.plus(chosen.sums[:, TOOL], chosen.sums[:, ENERGY])
            hiding &= ~with_chosen.covers(tool, energy)
        if not hiding.any():
            return chosen, seen
        if options.size <= ENUMERATE_UP_TO:
            seen = options.everything(box)
            seen = seen[~covered.covers(seen.sums[:, TOOL], seen.sums[:, ENERGY])]
            best = _front(seen)
            if best and not admissible(options.evaluator, best.codes).all():
                best = _front(seen[admissible(options.evaluator, seen.codes)])
            return best[self._fewest(best, best.sums[:, ENERGY], covered.factor)], best
        return chosen + self._hidden(options, with_chosen, tool[hiding], energy[hiding]), seen

    def _fewest(self, points: PlanBatch, energy_to_cover: Floats, factor: float) -> Ints:
        """The fewest of these points, given by rising tool cost, that stand for them all."""
        if not self._tolerance:
            return np.arange(len(points))
        tool, energy = points.sums[:, TOOL], points.sums[:, ENERGY]
        # For each point: the last one that stands for it on tool cost, and the first that it leaves open on energy.
        furthest = ((tool / factor).searchsorted(tool, "right") - 1).tolist()
        next_open = (-energy_to_cover).searchsorted(-energy / factor, "right").tolist()
        picks, first_open = [], 0
        while first_open < len(points):
            picks.append(furthest[first_open])
            first_open = max(next_open[picks[-1]], picks[-1] + 1)
        return np.array(picks, dtype=np.int64)

    def _hidden(self, options: Slice, covered: Staircase, tool: Floats, energy: Floats) -> PlanBatch:
        """Searches each gap in the staircase that reaches behind one of these inadmissible points of the sweep."""
        box, found = self._space.box, options.nothing()
        behind = Staircase(1, np.empty(0), np.empty(0)).plus(tool, energy)
        empty: set[tuple[float, float]] = set()
        aim = np.zeros(WIDTH)
        aim[[TOOL, ENERGY]] = 1 / np.maximum(options.floor[[TOOL, ENERGY]], 1e-30)
        while True:
            corners = np.column_stack(covered.gaps())  # a row for each gap: its limits on tool and energy cost
            corners = corners[behind.covers(*np.minimum(corners, options.ceiling[[TOOL, ENERGY]] * at_most(1)).T)]
            corners = corners[[tuple(corner) not in empty for corner in corners.tolist()]]
            highs = np.tile(box.high, (len(corners), 1))
            highs[:, [TOOL, ENERGY]] = np.minimum(corners, box.high[[TOOL, ENERGY]])
            still_open = np.flatnonzero(~self._prober.ruled_out(options, box.low, highs))
            if not len(still_open):
                break
            gap = still_open[len(still_open) // 2]
            if new := self._prober.probe(options, Box(box.low, highs[gap]), aim):
                new = new[[0]] if self._tolerance else _front(new)
                found, covered = found + new, covered.plus(new.sums[:, TOOL], new.sums[:, ENERGY])
            else:
                empty.add(tuple(corners[gap].tolist()))
        found = _front(found)
        if self._tolerance:
            return found
        return sum((self._cheapest_twin(options, found[[i]]) for i in range(len(found))), options.nothing())

    def _cheapest_twin(self, options: Slice, plan: PlanBatch) -> PlanBatch:
        """Of the plans with no more tool and energy cost, the one with the least total cost."""
        box = self._space.box.capped(TOOL, at_most(plan.sums[0, TOOL])).capped(ENERGY, at_most(plan.sums[0, ENERGY]))
        while twin := self._prober.probe(options, box.capped(TOTAL, below(plan.sums[0, TOTAL])), np.eye(WIDTH)[TOTAL]):
            plan = twin[[0]]
        return plan

    def _point_by_point(self, options: Slice, covered: Staircase) -> PlanBatch:
        """CP-SAT alone: the least tool cost, under an ever lower limit on energy that skips what is covered."""
        box, found = self._space.box, options.nothing()
        while plan := cheapest(options, box, options.values[:, TOOL], self._space.budget):
            tool, energy = plan.sums[:, TOOL], plan.sums[:, ENERGY]
            if not covered.covers(tool, energy)[0]:
                plan = plan if self._tolerance else self._cheapest_twin(options, plan)
                found, covered = found + plan, covered.plus(plan.sums[:, TOOL], plan.sums[:, ENERGY])
            tools, energies = covered.gaps()
            box = box.capped(ENERGY, energies[tools.searchsorted(tool[0])])
        self._space.budget.check()
        return found
