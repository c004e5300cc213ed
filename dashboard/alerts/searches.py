"""What the lookout needs of the searches that the screens share."""

from collections.abc import Callable
from typing import Any, TypeVar

from dashboard.service import Planner, Results, Snapshot, forecast
from solver.orders import OrderBook

T = TypeVar("T")
_FRESH_S = 60  # counts come in every few seconds, and a line that nobody looks at need not be searched for each


class Searches:
    """Each gives None until its search has an answer."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._known: dict[tuple[str, str], tuple[object, float, Any]] = {}

    def results(self, snapshot: Snapshot, now: float) -> Results | None:
        def ask() -> Results | None:
            results = self._planner.results(snapshot)
            return results if results.answer.advice_reason else None

        return self._recent("results", snapshot, now, ask)

    def book(self, snapshot: Snapshot, now: float) -> OrderBook | None:
        return self._recent("book", snapshot, now, lambda: self._planner.follow("book", snapshot, forecast).latest)

    def _recent(self, topic: str, snapshot: Snapshot, now: float, ask: Callable[[], T | None]) -> T | None:
        basis, at, answer = self._known.get((snapshot.log.key, topic), (None, 0, None))
        if answer is None or basis != snapshot.basis or abs(now - at) >= _FRESH_S:
            answer = ask()
            self._known[snapshot.log.key, topic] = snapshot.basis, now, answer
        found: T | None = answer
        return found
