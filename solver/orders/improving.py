"""Ever better solutions of one `Problem`, by local search and CP-SAT in turn."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from solver.orders.annealing import Annealer
from solver.orders.least_late import LatenessSearch
from solver.orders.model import BookModel
from solver.orders.pacing import pace, with_least_overtime
from solver.orders.problem import Problem, Score, Solution
from solver.plans import Ints
from solver.search import Budget

_FIRST_STEPS, _MOST_STEPS = 300, 100_000  # of one round of annealing
_LATENESS_STEPS = 0.6  # for each step of annealing; one takes several times as long
_LATENESS_SHARE = 0.8  # of the time left, at most, so that the cost has its turn
_STEPS_PER_ORDER = 25  # before CP-SAT has its turn
_PROVABLE = 14  # orders; CP-SAT gets most of the time for a book up to this size
_WHOLE_MODEL = 30  # orders; beyond this, CP-SAT chooses plans and overtime for a fixed sequence


class Improvement(NamedTuple):
    solution: Solution
    proven: bool


def improvements(problem: Problem, first: Solution, budget: Budget) -> Iterator[Improvement]:
    """Yields ever better solutions, until a proof or the end of the budget.

    Each round searches for less lateness, then for less cost, and then gives CP-SAT its turn. Rounds grow ever longer.
    """
    best = _Best(problem, first)
    best.offer(pace(problem, problem.by_due()))
    yield Improvement(best.solution, False)
    search, annealer, steps = LatenessSearch(problem), Annealer(problem), _FIRST_STEPS
    floor = Score(0, sum(float(menu.cost[-1]) for menu in problem.menus))
    while budget.left:
        if problem.size > 2:
            with budget.limited(_LATENESS_SHARE * budget.left):
                less_late = search.less_late(best.solution.sequence, int(_LATENESS_STEPS * steps), budget)
            if best.offer_sequence(less_late):
                yield Improvement(best.solution, False)
            if best.offer_sequence(annealer.cheaper(best.solution.sequence, steps, budget)):
                yield Improvement(best.solution, False)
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

    def offer_sequence(self, sequence: Ints) -> bool:
        """Takes it, with plans and overtime to suit, if it is another sequence and better."""
        return bool((sequence != self.solution.sequence).any()) and self.offer(pace(self.problem, sequence))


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
