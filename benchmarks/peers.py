"""Two other ways to solve the same problems: NSGA-II for the front, and a MIP for the single cheapest plan."""

import math
import time

import numpy as np
from ortools.linear_solver import pywraplp
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

from benchmarks.solving import timed
from solver import Case, solve
from solver.answer import DEFAULT_TOLERANCE
from solver.domain import RINGS
from solver.plans import Floats, Ints, Option, PlanEvaluator, evaluators_for
from solver.search import Budget, Space, best_plan
from solver.search.space import possible_cycles
from solver.timeline import Timeline
from tests.generated_lines import generated

_SIZES = ((4, 100), (8, 100), (10, 250), (20, 500))


class _Line(Problem):  # type: ignore[misc]
    """A gene is a state's rank by cycle, among those within the ring, so that neighbouring genes are alike."""

    def __init__(self, evaluator: PlanEvaluator) -> None:
        self._evaluator = evaluator
        self._ranked = [station.between(0, possible_cycles(evaluator)[-1]) for station in evaluator.stations]
        self.seen: list[Floats] = []
        super().__init__(
            n_var=len(self._ranked), n_obj=3, n_ieq_constr=1, xl=0, xu=[len(own) - 1 for own in self._ranked], vtype=int
        )

    def first_generation(self, size: int) -> Ints:
        """Each starts roughly in step, as a planner's would."""
        shares = np.random.default_rng(1).random((size, 1)) + np.random.default_rng(2).normal(
            0, 0.06, (size, self.n_var)
        )
        genes: Ints = (shares.clip(0, 1) * self.xu).round().astype(np.int64)
        return genes

    def _evaluate(self, genes: Ints, out: dict[str, Floats], *_: object, **__: object) -> None:
        situation = self._evaluator.situation
        figures = self._evaluator.figures(
            np.column_stack([own[genes[:, i].astype(int)] for i, own in enumerate(self._ranked)])
        )
        excess = np.maximum(
            0, np.ptp(figures.station_tenths, axis=1) / 10 / (situation.line.sync_margin_s or math.inf) - 1
        )
        for name in RINGS:
            (low, high), values = situation.requirements.ring(name), getattr(figures, name)
            excess += np.maximum(0, (low or 0) / values - 1) + np.maximum(0, values / (high or math.inf) - 1)
        out["F"], out["G"] = np.column_stack([figures.cycle_s, figures.tool_cost, figures.energy_cost]), excess
        self.seen.append(out["F"][excess == 0])


def nsga2(case: Case, seconds: float) -> Floats:
    """Every admissible plan that it came across, not only its last generation."""
    problem = _Line(next(evaluators_for(Timeline(case).situation, [()])))
    mutation = PM(prob=1.0, eta=15, vtype=float, repair=RoundingRepair())
    algorithm = NSGA2(pop_size=100, sampling=problem.first_generation(100), crossover=UX(), mutation=mutation)
    minimize(problem, algorithm, TimeBasedTermination(seconds), seed=1, copy_algorithm=False)
    return np.unique(np.concatenate(problem.seen), axis=0)


def _share(found: Floats, front: Floats, tolerance: float) -> str:
    factor = np.array([1, 1 + tolerance, 1 + tolerance]) * (1 + 1e-9)
    return f"{np.mean([(found <= point * factor).all(axis=1).any() for point in front]):.0%}"


def highs(case: Case) -> float:
    """One model with the cycle as a variable. It leaves overtime out, which the cheapest plans here do not need."""
    situation = Timeline(case).situation
    evaluator, mip = next(evaluators_for(situation, [()])), pywraplp.Solver.CreateSolver("HIGHS")
    mip.SetSolverSpecificParametersAsString("mip_rel_gap=0\noutput_flag=false")
    longest = max(
        tenths for tenths in possible_cycles(evaluator) if not evaluator.capacity.workload(tenths).time.overtime
    )
    rate = sum(evaluator.costs(longest).labour) + evaluator.prices.fixed
    cycle, total = mip.NumVar(0, longest, ""), mip.Objective()
    rings = {name: situation.requirements.ring(name) for name in RINGS[1:]}
    rows = {name: mip.Constraint(low or 0, high or mip.infinity()) for name, (low, high) in rings.items()}
    for place, station in enumerate(evaluator.stations):
        one, step = mip.Constraint(1, 1), mip.Constraint(-10 * (situation.line.sync_margin_s or math.inf), 0)
        step.SetCoefficient(cycle, -1)
        for values in station.options(station.between(0, longest)).tolist():
            chosen, tenths = mip.BoolVar(""), values[Option.TENTHS]
            costs = {
                "tool_cost": values[Option.TOOL],
                "energy_cost": values[Option.KWH] * evaluator.prices.energy_per_kwh[place],
            }
            costs["total_cost"] = sum(costs.values()) + tenths * rate[place]
            for row, amount in (
                (one, 1),
                (step, tenths),
                (total, costs["total_cost"]),
                *((rows[n], costs[n]) for n in rows),
            ):
                row.SetCoefficient(chosen, float(amount))
    total.SetMinimization()
    return float(total.Value()) if mip.Solve() == mip.OPTIMAL else math.nan


def report() -> str:
    fronts = [
        "| Line | True front | Taktboard, s | NSGA-II in that time: exactly, "
        "within 0.5 % | In 10 s: exactly, within 0.5 % |",
        "|---" * 5 + "|",
    ]
    singles = ["| Line | Taktboard, s | HiGHS, s | Same cost |", "|---" * 4 + "|"]
    solve(generated(2, 30))
    nsga2(generated(4, 100), 0.01)
    for machines, states in _SIZES:
        case, name = generated(machines, states, "upper edges only"), f"{machines} × {states}"
        if machines <= 10:  # beyond that the true front has too many plans to compare
            exact = solve(case, tolerance=0, time_limit=None)
            front, seconds = np.array([(p.cycle_s, p.tool_cost, p.energy_cost) for p in exact.pareto]), timed(case)[0]
            runs = (nsga2(case, limit) for limit in (seconds, 10))
            shares = " | ".join(
                f"{_share(found, front, 0)}, {_share(found, front, DEFAULT_TOLERANCE)}" for found in runs
            )
            fronts.append(f"| {name} | {len(front):,} plans | {seconds:.2f} | {shares} |")
        start = time.perf_counter()
        plan, _ = best_plan(Space(Timeline(case).situation, Budget()))
        middle = time.perf_counter()
        same = plan is not None and math.isclose(highs(case), plan.total_cost, rel_tol=1e-6)
        singles.append(
            f"| {name} | {middle - start:.3f} | {time.perf_counter() - middle:.2f} | {'yes' if same else 'no'} |"
        )
    return "\n".join([*fronts, "", *singles])
