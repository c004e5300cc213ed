"""The CP-SAT model of an order book, in four parts: variables, rules, objectives, and the model that joins them."""

from collections.abc import Callable
from itertools import pairwise, permutations

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import LinearExpr

from solver.orders.problem import Problem, Solution
from solver.plans import Ints
from solver.search import Budget

_WEIGHT_STEPS = 10**6  # weights count to six decimals, as far as 64 bits allow
_COST_GAP = 1e-7  # a book this close, relatively, to the bound counts as the cheapest


class BookVariables:
    """Lists are by order, but `overtime` is by mark. `arcs` are the pairs of orders that may follow each other."""

    def __init__(self, cp: cp_model.CpModel, problem: Problem, arcs: list[tuple[int, int]]) -> None:
        horizon = problem.horizon
        self.follows = {arc: cp.new_bool_var("") for arc in arcs}
        self.chosen = [[cp.new_bool_var("") for _ in menu.ticks] for menu in problem.menus]
        self.running = [cp.new_int_var(int(menu.ticks[0]), int(menu.ticks[-1]), "") for menu in problem.menus]
        self.begin = [cp.new_int_var(0, horizon, "") for _ in problem.menus]
        self.end = [cp.new_int_var(0, horizon, "") for _ in problem.menus]
        self.late = [cp.new_int_var(0, max(0, horizon - due), "") for due in problem.aims(problem.regular).tolist()]
        self.overtime = [cp.new_int_var(0, most, "") for most in problem.overtime_cap.cumsum().tolist()]  # so far


class BookRules:
    def __init__(self, cp: cp_model.CpModel, problem: Problem, variables: BookVariables) -> None:
        self._cp, self._problem, self._variables = cp, problem, variables

    def add_all(self) -> None:
        self.one_plan_each()
        self.one_after_another()
        self.overtime_within_its_cap()
        self.no_unit_before_its_start()
        self.late_from_its_due_time()
        self.what_is_due_must_fit()

    def _position(self, mark: int) -> LinearExpr:
        return self._variables.overtime[mark] + int(self._problem.regular[mark])

    def _aim(self, order: int) -> LinearExpr:
        return self._position(int(self._problem.due[order])) - int(self._problem.in_hand[order])

    def one_plan_each(self) -> None:
        variables = self._variables
        for menu, chosen, running in zip(self._problem.menus, variables.chosen, variables.running, strict=True):
            self._cp.add_exactly_one(chosen)
            self._cp.add(running == LinearExpr.weighted_sum(chosen, menu.ticks.tolist()))

    def one_after_another(self) -> None:
        """The orders form a circuit, closed by an arc from the last back to the present one."""
        cp, problem, variables = self._cp, self._problem, self._variables
        cp.add_circuit([(before, after, literal) for (before, after), literal in variables.follows.items()])
        cp.add(variables.begin[0] >= int(problem.changeover[-1, problem.product[0]]))
        for (before, after), literal in variables.follows.items():
            if after:
                ready = variables.end[before] + _changeover(problem, before, after)
                cp.add(variables.begin[after] >= ready).only_enforce_if(literal)
        spans = zip(variables.begin, variables.running, variables.end, strict=True)
        cp.add_no_overlap([cp.new_interval_var(*span, "") for span in spans])

    def overtime_within_its_cap(self) -> None:
        caps = self._problem.overtime_cap[1:].tolist()
        for (before, after), cap in zip(pairwise(self._variables.overtime), caps, strict=True):
            self._cp.add_linear_constraint(after - before, 0, cap)

    def no_unit_before_its_start(self) -> None:
        for begin, mark in zip(self._variables.begin, self._problem.start.tolist(), strict=True):
            self._cp.add(begin >= self._position(mark))

    def late_from_its_due_time(self) -> None:
        for order, (late, end) in enumerate(zip(self._variables.late, self._variables.end, strict=True)):
            self._cp.add(late >= end - self._aim(order))

    def what_is_due_must_fit(self) -> None:
        """Follows from the rules above, but gives the solver a far better bound on the cost of haste."""
        problem, variables = self._problem, self._variables
        into: list[list[LinearExpr]] = [[] for _ in problem.menus]
        for (before, after), literal in variables.follows.items():
            into[after].append(literal * _changeover(problem, before, after))
        work: LinearExpr = variables.end[0]
        for order in problem.by_due()[1:].tolist():
            so_far = self._cp.new_int_var(-(2**45), 2**45, "")
            self._cp.add(so_far == work + variables.running[order] + sum(into[order]) - variables.late[order])
            self._cp.add(so_far <= self._aim(order))
            work = so_far


def _changeover(problem: Problem, before: int, after: int) -> int:
    return int(problem.changeover[problem.product[before], problem.product[after]]) if after else 0


class Objectives:
    def __init__(self, problem: Problem, variables: BookVariables) -> None:
        most = (problem.horizon - min(0, problem.aims(problem.regular).min())) * float(problem.weight.sum())
        weights = np.rint(problem.weight * min(_WEIGHT_STEPS, 2**60 / (most + 1))).astype(np.int64)
        self.weights = weights // max(1, np.gcd.reduce(weights))
        self.lateness = LinearExpr.weighted_sum(variables.late, self.weights.tolist())
        plans = [
            LinearExpr.weighted_sum(chosen, menu.cost.tolist())
            for menu, chosen in zip(problem.menus, variables.chosen, strict=True)
        ]
        changeovers = LinearExpr.weighted_sum(
            list(variables.follows.values()),
            [problem.tick_cost * _changeover(problem, *arc) for arc in variables.follows],
        )
        self.cost = LinearExpr.sum(plans) + changeovers + problem.premium * variables.overtime[-1]


class BookModel:
    """Every book, or with `sequence` every book in that sequence."""

    def __init__(self, problem: Problem, sequence: Ints | None = None) -> None:
        orders = range(problem.size)
        free = sequence is None and problem.size > 1
        arcs = permutations(orders, 2) if free else pairwise([*(orders if sequence is None else sequence.tolist()), 0])
        self._problem = problem
        self._cp = cp_model.CpModel()
        self._variables = BookVariables(self._cp, problem, list(arcs))
        BookRules(self._cp, problem, self._variables).add_all()
        self._objectives = Objectives(problem, self._variables)

    def least_late(self, hint: Solution | None, budget: Budget, seconds: float) -> tuple[Solution | None, bool]:
        """The best solution found, and whether it is proven."""
        self._cp.minimize(self._objectives.lateness)
        return self._solve(hint, budget, seconds, 0)

    def cheapest(self, hint: Solution, budget: Budget, seconds: float) -> tuple[Solution | None, bool]:
        """The cheapest solution found that is no later than the hint, and whether it is proven."""
        lateness = self._problem.late(hint) @ self._objectives.weights[hint.sequence]
        self._cp.add(self._objectives.lateness <= int(lateness))
        self._cp.minimize(self._objectives.cost)
        return self._solve(hint, budget, seconds, _COST_GAP)

    def _solve(self, hint: Solution | None, budget: Budget, seconds: float, gap: float) -> tuple[Solution | None, bool]:
        self._cp.clear_hints()
        if hint:
            self._hint(hint)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.catch_sigint_signal = False
        solver.parameters.relative_gap_limit = gap
        solver.parameters.linearization_level = 2  # without it, a bound can creep up one tick at a time
        budget.interrupt = solver.stop_search
        if not budget.left:
            return None, False
        solver.parameters.max_time_in_seconds = min(seconds, budget.left)
        status = solver.solve(self._cp)
        if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
            raise RuntimeError(f"CP-SAT refused an order book. Please report this case. {self._cp.validate()}")
        return (None if status == cp_model.UNKNOWN else self._read(solver.value)), status == cp_model.OPTIMAL

    def _hint(self, solution: Solution) -> None:
        problem, variables, hint = self._problem, self._variables, self._cp.add_hint
        sequence, ticks = solution.sequence.tolist(), problem.ticks(solution.choice)
        used = set(pairwise([*sequence, 0]))
        for arc, literal in variables.follows.items():
            hint(literal, arc in used)
        ends = problem.finishes(solution.sequence, ticks, problem.positions(solution.overtime)).tolist()
        for order, end, late in zip(sequence, ends, problem.late(solution).tolist(), strict=True):
            for entry, literal in enumerate(variables.chosen[order]):
                hint(literal, entry == int(solution.choice[order]))
            hint(variables.running[order], int(ticks[order]))
            hint(variables.begin[order], end - int(ticks[order]))
            hint(variables.end[order], end)
            hint(variables.late[order], late)
        for variable, so_far in zip(variables.overtime, solution.overtime.cumsum().tolist(), strict=True):
            hint(variable, so_far)

    def _read(self, value: Callable[[cp_model.IntVar], int]) -> Solution:
        variables = self._variables
        after = dict(arc for arc, literal in variables.follows.items() if value(literal))
        sequence = [0]
        while order := after[sequence[-1]]:
            sequence.append(order)
        choice = [[value(literal) for literal in chosen].index(1) for chosen in variables.chosen]
        overtime = np.diff([value(so_far) for so_far in variables.overtime], prepend=0)
        return Solution(np.array(sequence), np.array(choice), overtime)
