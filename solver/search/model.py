"""The CP-SAT model: the definition of the problem, for one structure at one cycle time.

Overtime makes cost non-linear in the cycle, so each cycle that is on time and inside its ring gets a model of its
own (see `possible_cycles`). Only options in step with that cycle get a variable (see `Slice.at`).
"""

import math
from collections.abc import Callable

import numpy as np
from ortools.sat.python import cp_model

from solver.domain.order import Requirements
from solver.plans.rules import admissible, at_least, at_most
from solver.plans.stations import Floats
from solver.search.budget import Budget, OutOfTime
from solver.search.slices import BROKEN_PINS, CHANGES, COSTS, PACE, POWER, Box, PlanBatch, Slice

# Each limit is scaled to this many integer steps, whatever the currency. Rounding then stays far below EPSILON.
_STEPS = 2**40
_PRESOLVE_FROM = 400  # variables; below this, CP-SAT's own presolve costs more than it saves


class Model:
    def __init__(self, options: Slice) -> None:
        self.slice = options
        self.cp = cp_model.CpModel()
        self.chosen = [self.cp.new_bool_var("") for _ in options.codes]
        for rule in RULES:
            rule(self, options.layout.situation.requirements)

    def column(self, column: int) -> Floats:
        return self.slice.values[:, column]

    def at_most(self, amounts: Floats, limit: float) -> None:
        """The chosen options' amounts, none negative, add up to at most `limit`. Rounding never shuts a plan out."""
        if limit <= 0:
            self.cp.add(self._sum(np.sign(amounts)) <= (0 if limit == 0 else -1))
        elif limit < math.inf:
            self.cp.add(self._sum(np.floor(np.minimum(amounts, 2 * limit) / limit * _STEPS)) <= _STEPS)

    def at_least(self, amounts: Floats, limit: float) -> None:
        if limit > 0:
            self.cp.add(self._sum(np.ceil(np.minimum(amounts, limit) / limit * _STEPS)) >= _STEPS)

    def minimise(self, amounts: Floats) -> None:
        above = amounts - np.minimum.reduceat(amounts, self.slice.starts)[self.slice.station]
        if above.any():
            self.cp.minimize(self._sum(np.rint(above / above.max() * _STEPS)))

    def _sum(self, weights: Floats) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(self.chosen, weights.astype(np.int64).tolist())


def one_state_each(model: Model, requirements: Requirements) -> None:
    for start, end in model.slice.spans:
        model.cp.add_exactly_one(model.chosen[start:end])


def some_station_sets_the_cycle(model: Model, requirements: Requirements) -> None:
    model.cp.add_bool_or([model.chosen[index] for index in np.flatnonzero(model.column(PACE))])


def rings(model: Model, requirements: Requirements) -> None:
    for name, column in COSTS.items():
        low, high = requirements.ring(name)
        if low is not None:
            model.at_least(model.column(column), at_least(low))
        if high is not None:
            model.at_most(model.column(column), at_most(high))


def pins(model: Model, requirements: Requirements) -> None:
    if requirements.pinned:
        model.at_most(model.column(BROKEN_PINS), 0)


def changes(model: Model, requirements: Requirements) -> None:
    if requirements.max_changes is not None:
        model.at_most(model.column(CHANGES), requirements.max_changes)


def power(model: Model, requirements: Requirements) -> None:
    if requirements.max_power_kw is not None:
        model.at_most(model.column(POWER), at_most(requirements.max_power_kw))


RULES: list[Callable[[Model, Requirements], None]] = [
    one_state_each,
    some_station_sets_the_cycle,
    rings,
    pins,
    changes,
    power,
]


class Undecided(Exception):
    """CP-SAT used up the effort that it was given."""


def cheapest(options: Slice, box: Box, amounts: Floats, budget: Budget, effort: float = math.inf) -> PlanBatch:
    """An admissible plan within the box's upper limits on cost, with the least `amounts`; empty if there is none.

    When time or `effort` (deterministic seconds) runs out with a plan in hand, that plan is returned.
    """
    model = Model(options)
    for column in COSTS.values():
        model.at_most(model.column(column), box.high[column])
    model.minimise(amounts)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_deterministic_time = effort
    if len(model.chosen) < _PRESOLVE_FROM:
        solver.parameters.cp_model_presolve = False
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    budget.interrupt = solver.stop_search
    while True:
        budget.check()
        solver.parameters.max_time_in_seconds = budget.left
        status = solver.solve(model.cp)
        if status == cp_model.INFEASIBLE:
            return options.nothing()
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {model.cp.validate()}")
        if status == cp_model.UNKNOWN:
            raise Undecided if budget.left and effort < math.inf else OutOfTime
        rows = np.flatnonzero(list(solver.response_proto.solution)[: len(model.chosen)])
        found = options.found(rows[None, :])
        if box.holds(found.sums)[0] and admissible(options.layout, found.codes)[0]:
            return found
        # It slipped in by integer rounding. The evaluator has the last word.
        model.cp.add_bool_or([~model.chosen[index] for index in rows])
