"""Plans and overtime for a given sequence, chosen greedily by marginal cost.

It starts with the fastest plans and all overtime, and then takes the largest saving per tick that makes no order later.
"""

import numpy as np

from solver.orders.problem import Problem, Solution
from solver.plans import Ints

_LONG_AGO = -(2**60)


def pace(problem: Problem, sequence: Ints) -> Solution:
    """A solution for this sequence with the least lateness and nearly the least cost. CP-SAT finds the least."""
    easing = _Easing(problem, problem.flat_out(sequence))
    steps = [(saving, order, entry) for order, menu in enumerate(problem.menus) for saving, entry in menu.steps]
    steps.sort(reverse=True)
    for _, order, entry in (step for step in steps if step[0] >= problem.premium):
        easing.slow_down(order, entry)
    easing.drop_overtime()
    for _, order, entry in (step for step in steps if step[0] < problem.premium):
        easing.slow_down(order, entry)
    return with_least_overtime(problem, easing.solution)


def with_least_overtime(problem: Problem, solution: Solution) -> Solution:
    """The same sequence and plans, no later, with overtime only where it serves and as early as it does."""
    from_full = _Easing(problem, solution._replace(overtime=problem.overtime_cap)).drop_overtime()
    # Full overtime can add to lateness, if an overdue order has to wait through it for another's start.
    from_own = _Easing(problem, solution).drop_overtime()
    return from_own if problem.score(from_own).beats(problem.score(from_full)) else from_full


class _Easing:
    """Makes a solution cheaper step by step, while no order gets later. Arrays are by place in the sequence."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        sequence = solution.sequence
        self._problem = problem
        self.solution = Solution(sequence, solution.choice.copy(), solution.overtime.copy())
        self._place = np.argsort(sequence).tolist()
        self._start, self._due = problem.start[sequence], problem.due[sequence]
        self._running = problem.ticks(solution.choice)[sequence]
        # The finishes, were there no waiting.
        self._busy: Ints = (self._running + problem.changeovers(sequence)).cumsum()
        self._positions = problem.positions(solution.overtime)
        self._allowed = problem.late(solution) - problem.in_hand[sequence]
        self._stuck: set[int] = set()

    def _waits(self) -> Ints:
        """How long the line must have stood, in all, before each order starts."""
        waits: Ints = self._positions[self._start] - (self._busy - self._running)
        return waits

    def _slacks(self) -> Ints:
        """How long the line may have stood, in all, before each order ends."""
        slacks: Ints = self._positions[self._due] + self._allowed - self._busy
        return slacks

    def _room(self, place: int) -> int:
        return int(self._slacks()[place:].min() - max(0, self._waits()[: place + 1].max()))

    def slow_down(self, order: int, furthest: int) -> None:
        """Moves the order along its menu, as far towards this entry as there is room."""
        if order in self._stuck:
            return
        place, ticks = self._place[order], self._problem.menus[order].ticks
        entry = min(furthest, int(ticks.searchsorted(self._running[place] + self._room(place), "right")) - 1)
        if entry < furthest:
            self._stuck.add(order)
        if entry > self.solution.choice[order]:
            self._busy[place:] += ticks[entry] - self._running[place]
            self._running[place], self.solution.choice[order] = ticks[entry], entry

    def drop_overtime(self) -> Solution:
        """Removes needless overtime, the latest first. Orders need it if they start before it and are due after it."""
        overtime = self.solution.overtime
        for mark in np.flatnonzero(overtime)[::-1].tolist():
            waited = np.maximum.accumulate(np.where(self._start < mark, self._waits(), _LONG_AGO))
            room = (self._slacks() - np.maximum(waited, 0))[self._due >= mark]
            dropped = room.min(initial=overtime[mark])
            overtime[mark] -= dropped
            self._positions[mark:] -= dropped
        return self.solution
