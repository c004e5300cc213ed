"""The search for the least late sequence, against full evaluation and enumeration."""

from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest

from solver.orders.exchanges import Appraiser, Exchanges, exchanged
from solver.orders.least_late import LatenessSearch
from solver.orders.problem import Menu, Problem
from solver.search import Budget


def random_problem(size, seed, last_start=0, last_due=60):
    """Orders of about 100 ticks in five products. The last start and due time are in ticks for each order."""
    random = np.random.default_rng(seed)
    starts = random.integers(0, last_start * size + 1, size) * (np.arange(size) > 0)
    regular, marks = np.unique([*starts, *random.integers(-50, last_due * size, size)], return_inverse=True)
    return Problem(
        menus=tuple(Menu(np.array([ticks]), np.ones(1)) for ticks in random.integers(50, 150, size)),
        product=random.integers(0, 5, size),
        start=marks[:size],
        due=marks[size:],
        in_hand=random.integers(0, 10, size),
        weight=random.integers(1, 20, size) / 2,
        changeover=random.integers(0, 50, (6, 5)),
        regular=regular,
        overtime_cap=random.integers(0, 5, len(regular)) * (regular > 0),
        tick_cost=1,
        premium=1,
    )


def appraised(problem):
    """The appraiser of the sequence by due time, every exchange, and the sequences before and after."""
    places = combinations_with_replacement(range(1, problem.size + 1), 4)
    every = np.array([(a, b, c, d) for a, b, c, d in places if a < b and c < d])
    before, ticks = problem.by_due(), problem.ticks(np.zeros(problem.size, dtype=int))
    after = np.array([exchanged(before, *each) for each in every])
    return Appraiser(problem, ticks, before), Exchanges(*every.T), before, after


def test_two_runs_trade_places():
    assert exchanged(np.arange(8), 1, 3, 4, 7).tolist() == [0, 4, 5, 6, 3, 1, 2, 7]


@pytest.mark.parametrize("seed", range(5))
def test_without_waiting_every_gain_is_exact(seed):
    problem = random_problem(12, seed, last_due=110)
    appraiser, every, before, after = appraised(problem)
    assert appraiser.gains(every) == pytest.approx(problem.lateness_flat_out(before) - problem.lateness_flat_out(after))


@pytest.mark.parametrize("seed", range(5))
def test_with_waiting_the_gain_of_swapping_the_last_two_orders_is_exact(seed):
    problem = random_problem(6, seed, last_start=200)
    appraiser, every, before, after = appraised(problem)
    gain = problem.lateness_flat_out(before) - problem.lateness_flat_out(after[-1])
    assert appraiser.gains(every)[-1] == pytest.approx(gain)


def test_the_added_changeover_is_exact():
    problem = random_problem(12, 0)
    appraiser, every, before, after = appraised(problem)
    neighbours = np.flatnonzero(every.b == every.c)
    added = problem.changeovers(after[neighbours]).sum(axis=1) - problem.changeovers(before).sum()
    assert appraiser.added_changeover(every.only(neighbours)).tolist() == added.tolist()


@pytest.mark.parametrize("last_start", [0, 60, 150])
@pytest.mark.parametrize("size", range(3, 9))
def test_a_small_book_gets_the_least_lateness_there_is(size, last_start):
    problem = random_problem(size, size, last_start)
    every = np.array([(0, *rest) for rest in permutations(range(1, size))])
    found = LatenessSearch(problem).less_late(np.arange(size), 200, Budget())
    assert problem.lateness_flat_out(found) == problem.lateness_flat_out(every).min()


def test_a_seed_gives_one_sequence_with_every_order_and_the_present_one_first():
    problem = random_problem(90, 0, last_start=50)
    found, again = (LatenessSearch(problem, 3).less_late(problem.by_due(), 40, Budget()) for _ in range(2))
    assert found.tolist() == again.tolist()
    assert (found[0], sorted(found)) == (0, list(range(90)))
    assert problem.lateness_flat_out(found) < problem.lateness_flat_out(problem.by_due())


def test_a_cancelled_search_ends_with_what_it_has(monkeypatch):
    problem, budget, gains = random_problem(30, 0), Budget(), Appraiser.gains
    monkeypatch.setattr(Appraiser, "gains", lambda *given: budget.cancel() or gains(*given))
    found = LatenessSearch(problem).less_late(problem.by_due(), 10**9, budget)
    assert found.tolist() == LatenessSearch(problem).less_late(problem.by_due(), 1, Budget()).tolist()
    assert LatenessSearch(problem).less_late(found, 10**9, budget) is found
