"""Ever better solutions of one `Problem`, by local search and CP-SAT in turn."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from solver.orders.annealing import Annealer
from solver.orders.model import BookModel
from solver.orders.pacing import pace, with_least_overtime
from solver.orders.problem import Problem, Score, Solution
from solver.search import Budget

_FIRST_STEPS, _MOST_STEPS = 300, 100_000  # of one round of annealing
_STEPS_PER_ORDER = 25  # before CP-SAT has its turn
_PROVABLE = 14  # orders; CP-SAT gets most of the time for a book up to this size
_WHOLE_MODEL = 30  # orders; beyond this, CP-SAT chooses plans and overtime for a fixed sequence


class Improvement(NamedTuple):
    solution: Solution
    proven: bool


def improvements(problem: Problem, first: Solution, budget: Budget) -> Iterator[Improvement]:
    """Yields ever better solutions, by annealing and CP-SAT in turn, until a proof or the end of the budget."""
    best = _Best(problem, first)
    best.offer(pace(problem, problem.by_due()))
    yield Improvement(best.solution, False)
    annealer, steps = Annealer(problem), _FIRST_STEPS
    floor = Score(0, sum(float(menu.cost[-1]) for menu in problem.menus))
    while budget.left:
        if problem.size > 2:
            yield from _anneal(best, annealer, steps, budget)
        if not floor.beats(best.score):
            yield Improvement(best.solution, True)
            return
        if steps >= _STEPS_PER_ORDER * problem.size or problem.size <= _PROVABLE:
            share = 0.8 if problem.size <= _PROVABLE else 0.15
            free = problem.size <= _WHOLE_MODEL or budget.left == math.inf  # without a limit, only a proof ends it
            proven = _with_cp_sat(best, share, budget, free=free)
            yield Improvement(best.solution, proven)
            if proven:
                return
        steps = min(2 * steps, _MOST_STEPS)


class _Best:
    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.solution, self.score = problem, solution, problem.score(solution)

    def offer(self, solution: Solution) -> bool:
        """Takes it if it is better."""
        if better := (score := self.problem.score(solution)).beats(self.score):
            self.solution, self.score = solution, score
        return better


def _anneal(best: _Best, annealer: Annealer, steps: int, budget: Budget) -> Iterator[Improvement]:
    for search in (annealer.less_late, annealer.cheaper):
        sequence = search(best.solution.sequence, steps, budget)
        if (sequence != best.solution.sequence).any() and best.offer(pace(best.problem, sequence)):
            yield Improvement(best.solution, False)


def _with_cp_sat(best: _Best, share: float, budget: Budget, *, free: bool) -> bool:
    """Has CP-SAT minimise lateness, then cost, in this share of the time left. True if both are proven."""
    problem = best.problem
    model, seconds = BookModel(problem, None if free else best.solution.sequence), share * budget.left
    least_late = not best.score.lateness
    if not least_late:
        found, least_late = model.least_late(best.solution, budget, seconds * 0.7)
        if found:
            best.offer(with_least_overtime(problem, found))
            best.offer(pace(problem, found.sequence))
    found, cheapest = model.cheapest(best.solution, budget, seconds * (1 if least_late else 0.3))
    if found:
        best.offer(with_least_overtime(problem, found))
    return free and least_late and cheapest
