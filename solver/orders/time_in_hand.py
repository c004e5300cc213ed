"""Buys each order time in hand, or lets it be late, for as long as the whole book's expected cost falls.

A trial gives each order the ticks that it should keep free before its aim, has `pace` find cheap plans and overtime for
that, and prices the result. It is a local search: the book that it ends with is not proven to be the cheapest.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.orders.draft import BookDraft
from solver.orders.pacing import pace
from solver.orders.problem import TICKS_PER_H, Solution
from solver.plans import Ints
from solver.search import Budget

_LEVELS = (-1, -0.5, 0.5, 1, 1.5, 2)  # spreads of a finish, added to every order's time in hand
_STEPS = (0.6, 0.2)  # likewise, for single orders
_ENDANGERED = 0.15  # expected days late, from which an order is tried in other places
_FURTHEST = 12  # places
_NEVER = -(2**50)


class Economiser:
    def __init__(self, draft: BookDraft, start: Solution, budget: Budget) -> None:
        self._draft, self._budget, self._in_hand = draft, budget, draft.problem.in_hand
        self.solution, self._expected = start, draft.expected(start)
        self._least = np.array([_NEVER if job.least_in_hand is None else job.least_in_hand for job in draft.jobs])
        self._day = round(draft.situation.workdays.longest_day_h * TICKS_PER_H)
        self._tried: set[bytes] = set()

    @property
    def cost(self) -> float:
        return self._expected.cost

    def improvements(self, *, reorder: bool = True) -> Iterator[Solution]:
        """Ever cheaper solutions, until no trial gains or the budget ends."""
        first, spread = self._in_hand, self._expected.spread
        for in_hand in (0 * first, first + _NEVER, *(first + (level * spread).astype(int) for level in _LEVELS)):
            if self._try(in_hand):
                yield self.solution
        cost = np.inf
        while self.cost < cost and self._budget.left:
            cost = self.cost
            for order in self.solution.sequence.tolist()[::-1]:
                while any(self._try(in_hand) for in_hand in self._other_times(order)):
                    yield self.solution
                if reorder and any(self._try(*trial) for trial in self._other_places(order)):
                    yield self.solution
                if any(map(self._keep_if_cheaper, self._without_a_reset(order))):
                    yield self.solution

    def _without_a_reset(self, order: int) -> Iterator[Solution]:
        """The order on the plan before it, or on the one after it."""
        jobs, run, solution = self._draft.jobs, self._draft.situation.run, self.solution
        place = solution.sequence.tolist().index(order)
        neighbours = solution.sequence[max(0, place - 1) : place + 2].tolist()
        wanted = [plan.states for other in neighbours if (plan := jobs[other].choices[solution.choice[other]].plan)]
        wanted += [run.states] if run and not order else []
        for entry, choice in enumerate(jobs[order].choices):
            if choice.plan and choice.plan.states in wanted:
                yield solution._replace(choice=np.where(np.arange(len(jobs)) == order, entry, solution.choice))

    def _other_times(self, order: int) -> Iterator[Ints]:
        """More for this order; or less, for it alone or also for the others that would hold the plans in place."""
        has, sequence = self._expected.in_hand, self.solution.sequence.tolist()
        steps = [round(step * self._expected.spread[order]) for step in _STEPS]
        for step in (*filter(None, steps), self._day):
            yield self._with(order, has[order] + step)
            if has[order] - step < self._in_hand[order]:
                yield self._with(order, has[order] - step)
            for others in (sequence[: sequence.index(order) + 1], sequence[sequence.index(order) :]):
                less = self._in_hand.copy()
                less[others] = np.minimum(less[others], has[others] - step)
                yield less
        yield self._with(order, -(-has[order] // self._day) * self._day)

    def _other_places(self, order: int) -> Iterator[tuple[Ints, Ints]]:
        """An endangered order earlier; or later, where it is given up."""
        if not order or self._expected.days_late[order] < _ENDANGERED:
            return
        place = self.solution.sequence.tolist().index(order)
        rest, usual = np.delete(self.solution.sequence, place), self._draft.problem.in_hand
        for other in range(max(1, place - _FURTHEST), min(len(rest), place + _FURTHEST) + 1):
            given_up = np.where(np.arange(len(usual)) == order, _NEVER, usual)
            for in_hand in (self._in_hand, usual if other < place else given_up):
                yield in_hand, np.insert(rest, other, order)

    def _with(self, order: int, ticks: int) -> Ints:
        in_hand = self._in_hand.copy()
        in_hand[order] = ticks
        return in_hand

    def _try(self, in_hand: Ints, sequence: Ints | None = None) -> bool:
        in_hand = np.maximum(in_hand, self._least).astype(np.int64)
        sequence = self.solution.sequence if sequence is None else sequence
        if not self._budget.left or (key := in_hand.tobytes() + sequence.tobytes()) in self._tried:
            return False
        self._tried.add(key)
        if cheaper := self._keep_if_cheaper(pace(replace(self._draft.problem, in_hand=in_hand), sequence)):
            self._in_hand = in_hand
        return cheaper

    def _keep_if_cheaper(self, solution: Solution) -> bool:
        if all(map(np.array_equal, solution, self.solution)):
            return False
        expected = self._draft.expected(solution)
        if expected.cost >= self.cost * (1 - 1e-9) or self._short(expected.in_hand) > self._short(
            self._expected.in_hand
        ):
            return False
        self.solution, self._expected = solution, expected
        return True

    def _short(self, in_hand: Ints) -> int:
        """The ticks that the orders lack of what they must keep."""
        return int(np.maximum(0, self._least - in_hand).sum())
