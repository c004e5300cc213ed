"""The book on a line that minimises the expected cost, against random breakdowns and against enumeration."""

import random
from itertools import permutations, product

import numpy as np
import pytest

from solver import parse_case, sequence, solve
from solver.orders.drafter import Drafter
from solver.orders.problem import TICKS_PER_H, Solution
from solver.orders.risk import BookRisk
from solver.plans import FailureRates
from solver.search import Budget
from solver.timeline import Timeline
from tests.builders import machine
from tests.solver.orders.books import book_case, order

RATES = FailureRates(np.array([1 / 20]), np.array([1.5]))


@pytest.mark.parametrize("idle", [[0, 0, 0, 0], [0, 0, 30, 0], [0, 6, 0, 0]])
def test_chances_and_likely_finishes_match_random_breakdowns(idle):
    running, idle, spare = np.array([20.0, 12, 30, 8]), np.array(idle, dtype=float), np.array([4, 3, 9, 2.0])
    chance, delay, delays = np.random.default_rng(1), np.zeros(40_000), []
    for hours, before in zip(running, idle, strict=True):
        delay = np.maximum(0, delay - before) + chance.gamma(chance.poisson(hours / 20, len(delay)), 1.5)
        delays.append(delay)
    risk = BookRisk(RATES, running, idle, spare, 8)
    assert risk.chances() == pytest.approx((delays <= spare[:, None]).mean(axis=1), abs=0.015)
    assert risk.likely_delays() == pytest.approx(np.median(delays, axis=1), abs=0.15)


def risky_book(seed, orders=3):
    chance = random.Random(seed)
    lathe = machine("m1", (60, 100, 0), (50, 45, 0), (40, 20, 0), (30, 8, 0)) | {"mtbf_h": 10, "mttr_h": 0.8}
    every = [
        order(str(n), chance.randrange(200, 700, 20), f"0{chance.randint(2 + n // 2, 3 + n)}", chance.choice("AB"))
        for n in range(1, orders + 1)
    ]
    data = book_case(*every, machines=[lathe], changeover_h=1, late_cost_per_day=chance.choice([150, 1500, 6000]))
    data["calendar"]["max_overtime_h"] = chance.choice([0, 1])
    return parse_case(data | {"requirements": {"minimise": "expected_cost"}})


@pytest.mark.parametrize("seed", range(8))
def test_the_book_comes_within_two_percent_of_the_least_expected_cost(seed):
    [draft] = Drafter(Timeline(case := risky_book(seed)).situation, Budget()).drafts()
    problem = draft.problem
    caps = problem.overtime_cap.cumsum()
    amounts = [
        np.diff(np.minimum(caps, hours * TICKS_PER_H), prepend=0) for hours in range(caps[-1] // TICKS_PER_H + 1)
    ]
    least = min(
        draft.expected(Solution(np.array([0, *rest]), np.array(choice), overtime)).cost
        for rest in permutations((1, 2))
        for choice in product(*(range(len(menu.ticks)) for menu in problem.menus))
        for overtime in amounts
    )
    assert sequence(case, time_limit=None).expected_cost <= least * 1.02


@pytest.mark.parametrize("seed", range(8))
def test_a_book_of_one_order_is_priced_like_its_plan(seed):
    answer, book = solve(case := risky_book(seed, orders=1)), sequence(case, time_limit=None)
    plan, [booked] = answer.advice, book.orders
    if not plan.broken:
        assert book.expected_cost == pytest.approx(plan.expected_cost, rel=0.005)
        assert (booked.plan.states, booked.on_time_chance) == (
            plan.states,
            pytest.approx(plan.on_time_chance, abs=0.03),
        )
    assert book.expected_cost <= plan.expected_cost * 1.005
