"""The order book's searches, as they run in the background."""

import time
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from typing import Generic, NamedTuple, TypeVar

from dashboard.service.snapshot import Snapshot
from solver import CaseError
from solver.orders import OrderBook, accepted_book
from solver.plans import Situation
from solver.search import Budget

T = TypeVar("T")
# A book that is only just on time would otherwise raise a warning whenever a changeover starts a moment late.
GRACE = timedelta(minutes=15)


def forecast(snapshot: Snapshot, budget: Budget) -> Iterator[OrderBook]:
    """The accepted book as things stand."""
    try:
        yield accepted_book(snapshot.situation)
    except CaseError as error:
        yield OrderBook(status="infeasible", problems=error.problems)


class Attempt(NamedTuple, Generic[T]):
    """A search that a person has asked for. Cancelling `budget` ends it with the best so far."""

    budget: Budget
    began: float
    best: T | None = None
    problems: Sequence[str] = ()


def attempt(
    search: Callable[[Situation, Budget], Iterator[T]], seconds: float, snapshot: Snapshot, outer: Budget
) -> Iterator[Attempt[T]]:
    """Runs a search for `seconds`, yielding its best so far. Stopping it early keeps that result."""
    so_far = Attempt[T](Budget(seconds), time.monotonic())
    outer.interrupt = so_far.budget.cancel
    outer.check()
    yield so_far
    try:
        for best in search(snapshot.situation, so_far.budget):
            yield so_far._replace(best=best)
    except CaseError as error:
        yield so_far._replace(problems=error.problems)
