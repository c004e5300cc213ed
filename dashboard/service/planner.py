"""Runs searches in the background. Screens that ask the same question share one, and a newer one cancels the older."""

import itertools
import logging
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

from dashboard.service.snapshot import Snapshot
from solver.search.budget import Budget, OutOfTime

T = TypeVar("T")
Work = Callable[[Snapshot, Budget], Iterator[T]]

TIME_LIMIT = 240.0
_ABANDONED_AFTER = 15.0  # seconds without a screen asking; the live answer of a line is never abandoned
_MOST_KEPT = 40
_versions = itertools.count(1)


class SearchKey(NamedTuple):
    """A question that is asked again whenever the line changes."""

    line: str
    variant: str
    topic: str


class Task(Generic[T]):
    """One search. `value` is the last thing that it yielded."""

    def __init__(self, snapshot: Snapshot, work: Work[T], stand_in: T | None) -> None:
        self.snapshot, self.budget = snapshot, Budget(TIME_LIMIT)
        self.value: T | None = None
        self.stand_in = stand_in  # the answer before the latest count, shown until this one is ready
        self.done = self.failed = False
        self.version, self.wanted_at = next(_versions), time.monotonic()
        self._changed = threading.Condition()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Work[T]) -> None:
        try:
            for value in work(self.snapshot, self.budget):
                with self._changed:
                    self.value, self.version = value, next(_versions)
                    self._changed.notify_all()
        except OutOfTime:
            pass
        except Exception:
            logging.getLogger(__name__).exception("The search for line %s failed", self.snapshot.log.key)
            self.failed = True
        with self._changed:
            self.done, self.stand_in, self.version = True, None, next(_versions)
            self._changed.notify_all()

    def wait(self, seconds: float, enough: Callable[[T], bool] = lambda _: False) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.done or (self.value is not None and enough(self.value)), seconds)


class Planner:
    def __init__(self) -> None:
        self._tasks: dict[SearchKey, Task[Any]] = {}
        self._lock = threading.Lock()

    def follow(self, topic: str, snapshot: Snapshot, work: Work[T]) -> Task[T]:
        """The task that answers this moment, or a newer one.

        While only counts come in, the search in hand is let finish; otherwise a busy gateway would starve it.
        """
        search_key = SearchKey(snapshot.log.key, snapshot.variant, topic)
        with self._lock:
            old = self._tasks.get(search_key)
            same_basis = old is not None and old.snapshot.basis == snapshot.basis and not old.budget.cancelled
            if old and (
                _is_newer(old.snapshot, snapshot)
                or (same_basis and (not old.done or old.snapshot.identity == snapshot.identity))
            ):
                old.wanted_at = time.monotonic()
                return old
            if old:
                old.budget.cancel()
            task = self._tasks[search_key] = Task(snapshot, work, old.value if old and same_basis else None)
            self._tidy()
            return task

    def peek(self, search_key: SearchKey) -> Task[Any] | None:
        """The lane's task, which counts as still wanted."""
        with self._lock:
            if task := self._tasks.get(search_key):
                task.wanted_at = time.monotonic()
            self._tidy()
            return task

    def stop(self) -> None:
        with self._lock:
            tasks = list(self._tasks.values())
        for task in tasks:
            task.budget.cancel()
        for task in tasks:
            task.wait(5)

    def _tidy(self) -> None:
        side = [
            (search_key, task)
            for search_key, task in self._tasks.items()
            if search_key.variant or search_key.topic != "results"
        ]
        side.sort(key=lambda entry: -entry[1].wanted_at)
        for place, (search_key, task) in enumerate(side):
            if place >= _MOST_KEPT or (not task.done and time.monotonic() - task.wanted_at > _ABANDONED_AFTER):
                task.budget.cancel()
                del self._tasks[search_key]


def _is_newer(known: Snapshot, asked: Snapshot) -> bool:
    return known.log.head.epoch == asked.log.head.epoch and known.log.head.number > asked.log.head.number
