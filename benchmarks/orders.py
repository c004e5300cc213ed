"""The order book: how soon it is good and when it is proven, beside earliest due date first and CP-SAT from cold."""

import multiprocessing
import statistics
import time
from typing import NamedTuple

from benchmarks.memory import peak_megabytes
from solver import parse_case
from solver.orders import better_books
from solver.orders.drafter import Drafter
from solver.orders.model import BookModel
from solver.orders.pacing import pace
from solver.orders.problem import TICKS_PER_H, Problem, Solution
from solver.plans import Situation
from solver.search import Budget
from solver.timeline import Timeline
from tests.generated_books import generated_book

LIMIT = 10.0  # seconds
BOOKS = [(8, 1.0), (8, 1.3), (50, 1.0), (50, 1.3), (500, 1.2)]  # orders, and the load
_SEEDS_FOR_PROOF = range(8)


class Run(NamedTuple):
    after_one_second: str
    at_the_end: str
    seconds: float
    proven: bool
    megabytes: float


def _situation(orders: int, load: float, seed: int = 0) -> Situation:
    return Timeline(parse_case(generated_book(orders, seed, load))).situation


def _said(late_h: float, cost: float) -> str:
    return f"{late_h:,.1f} h, {cost:,.0f}"


def _scored(problem: Problem, solution: Solution | None) -> str:
    if solution is None:
        return "no book"
    lateness, cost = problem.score(solution)
    return _said(lateness / TICKS_PER_H, cost)


def _taktboard(orders: int, load: float, seed: int = 0) -> Run:
    situation, early = _situation(orders, load, seed), "no book"
    began = time.perf_counter()
    for book in better_books(situation, Budget(LIMIT)):
        if time.perf_counter() - began <= 1:
            early = _said(book.late_h, book.cost)
    return Run(
        early, _said(book.late_h, book.cost), time.perf_counter() - began, book.status == "optimal", peak_megabytes()
    )


def _others(orders: int, load: float) -> tuple[str, str]:
    """Earliest due date first, with plans and overtime to suit; and the whole model with no hint."""
    [draft] = Drafter(_situation(orders, load), Budget()).drafts()
    problem, budget = draft.problem, Budget(LIMIT)
    model = BookModel(problem)
    found, proven = model.least_late(None, budget, LIMIT * 0.7)
    if found:
        cheaper, cheapest = model.cheapest(found, budget, LIMIT)
        found, proven = cheaper or found, proven and cheapest
    proof = f" (proven in {LIMIT - budget.left:.1f} s)" * proven
    return _scored(problem, pace(problem, problem.by_due())), _scored(problem, found) + proof


def report() -> str:
    """Each run has a process of its own, so that its memory is its own."""
    lines = [
        "| Orders | Load | After 1 s | At the end | Seconds | MB | Earliest due date | CP-SAT from cold |",
        "|---|---|---|---|---|---|---|---|",
    ]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for orders, load in BOOKS:
            run = pool.apply(_taktboard, (orders, load))
            end = f"{run.at_the_end}{' (proven)' * run.proven} | {run.seconds:.1f} | {run.megabytes:.0f}"
            by_due, cold = pool.apply(_others, (orders, load))
            lines.append(f"| {orders} | {load} | {run.after_one_second} | {end} | {by_due} | {cold} |")
    small = [_taktboard(8, load, seed) for load in (1.0, 1.3) for seed in _SEEDS_FOR_PROOF]
    seconds = [run.seconds for run in small]
    proofs = (
        f"Of {len(small)} books of 8 orders, {sum(run.proven for run in small)} were proven: "
        f"in {statistics.median(seconds):.2f} s at the median and {max(seconds):.2f} s at most."
    )
    return "\n".join([*lines, "", "A book is given as its weighted hours late and its cost.", proofs])


if __name__ == "__main__":
    print(report())
