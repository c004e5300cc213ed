"""Puts questions about one slice to CP-SAT. The evaluator checks every plan that comes back."""

import math
from dataclasses import dataclass

import numpy as np
from ortools.sat.python import cp_model

from solver.plans import Floats, admissible
from solver.search.budget import Budget, OutOfTime
from solver.search.model import PlanModel
from solver.search.slices import Box, PlanBatch, Slice

_SIMPLIFY_FROM = 250  # variables; below this, CP-SAT's own simplification costs more than it saves
_LEAST_EFFORT = 0.002  # what a call counts as at least, for building its model


class OutOfEffort(Exception):
    """CP-SAT used up the effort that it was given."""


@dataclass
class Effort:
    """What CP-SAT may still spend, in its deterministic seconds: a measure of work that is the same on any machine."""

    left: float = math.inf


def cheapest(options: Slice, box: Box, amounts: Floats, budget: Budget, effort: Effort | None = None) -> PlanBatch:
    """An admissible plan within the box's upper limits, with the least `amounts`; empty if there is none.

    When time or effort runs out with a plan in hand, that plan is returned.
    """
    model = PlanModel(options)
    model.objective.under(box.high)
    model.objective.minimise(amounts)
    solver = _solver(simplify=len(options.codes) >= _SIMPLIFY_FROM)
    return _solve(model, solver, box.high[None, :], budget, effort or Effort())


def under_any(options: Slice, limits: Floats, budget: Budget, effort: Effort) -> PlanBatch:
    """An admissible plan whose sums are under some row of `limits`; empty if there is none."""
    model = PlanModel(options)
    model.objective.under_any(limits)
    # Nearly always there is none, and the linear relaxation shows it. All else only delays that.
    solver = _solver(simplify=False)
    solver.parameters.add_lp_constraints_lazily = solver.parameters.use_sat_inprocessing = False
    solver.parameters.cut_level = 0
    return _solve(model, solver, limits, budget, effort)


def _solver(*, simplify: bool) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    if not simplify:
        solver.parameters.cp_model_presolve = False
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    return solver


def _solve(model: PlanModel, solver: cp_model.CpSolver, limits: Floats, budget: Budget, effort: Effort) -> PlanBatch:
    options = model.options
    budget.interrupt = solver.stop_search
    while True:
        budget.check()
        if effort.left <= 0:
            raise OutOfEffort
        solver.parameters.max_time_in_seconds = budget.left
        solver.parameters.max_deterministic_time = effort.left
        status = solver.solve(model.cp)  # other threads run meanwhile
        effort.left -= max(solver.deterministic_time, _LEAST_EFFORT)
        if status == cp_model.INFEASIBLE:
            return options.nothing()
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {model.cp.validate()}")
        if status == cp_model.UNKNOWN:
            raise OutOfEffort if budget.left and effort.left < math.inf else OutOfTime
        rows = np.flatnonzero(list(solver.response_proto.solution)[: len(options.codes)])
        found = options.found(rows[None, :])
        if (found.sums <= limits).all(axis=1).any() and admissible(options.evaluator, found.codes)[0]:
            return found
        model.forbid(rows)  # it slipped in by integer rounding
