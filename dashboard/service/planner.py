"""Runs searches in the background. Screens that ask the same question share one, and a newer one cancels the older."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from dashboard.service.results import Results, check_with_cpsat, work_out
from dashboard.service.snapshot import Snapshot
from solver.search import Budget, Engine, OutOfTime

T = TypeVar("T")
Work = Callable[[Snapshot, Budget], Iterator[T]]

TIME_LIMIT = 240.0
_ABANDONED_AFTER = 15.0  # seconds without a screen asking; the live answer of a line is never abandoned
RETRY_AFTER_S = 30.0  # a search that failed
_MOST_KEPT = 40
_WHOLE_WITHIN, _DRAWABLE_WITHIN = 0.25, 0.5  # seconds that a screen waits for everything, and then for the set


class SearchKey(NamedTuple):
    """A question that is asked again whenever the line changes."""

    line: str
    variant: str
    topic: str


class Search(Generic[T]):
    """One piece of work in a thread. `value` is the last thing that it yielded."""

    def __init__(self, snapshot: Snapshot, work: Work[T], stand_in: T | None, on_news: Callable[[], None]) -> None:
        self.snapshot, self.budget = snapshot, Budget(TIME_LIMIT)
        self.value: T | None = None
        self.stand_in = stand_in  # the answer before the latest count, shown until this one is ready
        self.done = self.failed = False
        self.wanted_at = self._failed_at = time.monotonic()
        self._changed, self._on_news = threading.Condition(), on_news
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    @property
    def latest(self) -> T | None:
        return self.stand_in or self.value

    @property
    def is_void(self) -> bool:
        """Whether it is to be started again when it is next asked for."""
        return self.budget.cancelled or (self.failed and time.monotonic() - self._failed_at > RETRY_AFTER_S)

    def wait(self, seconds: float, enough: Callable[[T], bool] = lambda _: False) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.done or (self.value is not None and enough(self.value)), seconds)

    def _run(self, work: Work[T]) -> None:
        try:
            for value in work(self.snapshot, self.budget):
                with self._changed:
                    self.value = value
                    if self.stand_in is None:
                        self._on_news()
                    self._changed.notify_all()
        except OutOfTime:
            pass
        except BaseException:  # a panic in a compiled library is no Exception
            logging.getLogger(__name__).exception("The search for line %s failed", self.snapshot.log.key)
            self.failed, self._failed_at = True, time.monotonic()
        with self._changed:
            self.done, self.stand_in = True, None
            self._on_news()
            self._changed.notify_all()


class Planner:
    def __init__(self, engine: Engine = "auto") -> None:
        self.engine = engine
        self._searches: dict[SearchKey, Search[Any]] = {}
        self._versions: Counter[str] = Counter()
        self._lock = threading.Lock()

    def results(self, snapshot: Snapshot) -> Results:
        """As much as is known after a short wait. While counts come in, it may be a count behind."""
        search = self._follow_results(snapshot)
        search.wait(_WHOLE_WITHIN)
        search.wait(0 if search.stand_in else _DRAWABLE_WITHIN, lambda results: results.drawable)
        return self._results_of(search)

    def solved(self, snapshot: Snapshot, seconds: float = 2 * TIME_LIMIT) -> Results | None:
        """The whole answer to this very snapshot or a newer one. None if it takes longer."""
        ends = time.monotonic() + seconds
        while True:
            search = self._follow_results(snapshot)
            search.wait(min(1, max(0, ends - time.monotonic())))
            if search.done and not search.budget.cancelled and not _is_newer(snapshot, search.snapshot):
                return self._results_of(search)
            if time.monotonic() >= ends:
                return None

    def follow(self, topic: str, snapshot: Snapshot, work: Work[T], *, anew_on_counts: bool = True) -> Search[T]:
        """The search that answers this snapshot, or a newer one.

        While only counts come in, the search in hand is let finish; otherwise a busy gateway would starve it.
        """
        key = SearchKey(snapshot.log.key, snapshot.variant, topic)
        with self._lock:
            old = self._searches.get(key)
            if old and old.is_void:
                old = None
            same_basis = old is not None and old.snapshot.basis == snapshot.basis
            outdated = old is not None and old.done and anew_on_counts and old.snapshot.identity != snapshot.identity
            if old and ((same_basis and not outdated) or _is_newer(old.snapshot, snapshot)):
                old.wanted_at = time.monotonic()
                return old
            self._cancel_outdated(snapshot)
            stand_in = old.value if old and same_basis else None
            search = self._searches[key] = Search(snapshot, work, stand_in, lambda: self._versions.update([key.line]))
            self._tidy()
            return search

    def version(self, snapshot: Snapshot) -> int:
        """A number that grows when a search on this line has news. Asking keeps the searches alive."""
        with self._lock:
            for key, search in self._searches.items():
                if (key.line, key.variant) == (snapshot.log.key, snapshot.variant):
                    search.wanted_at = time.monotonic()
            self._tidy()
            return self._versions[snapshot.log.key]

    def stop(self) -> None:
        with self._lock:
            searches = list(self._searches.values())
        for search in searches:
            search.budget.cancel()
        for search in searches:
            search.wait(5)

    def _follow_results(self, snapshot: Snapshot) -> Search[Results]:
        return self.follow("results", snapshot, partial(work_out, engine=self.engine))

    def _results_of(self, search: Search[Results]) -> Results:
        done = search.done
        results = search.latest or Results.before_searching(search.snapshot)
        if (done or search.stand_in) and results.answer.cpsat is None and results.situation.remaining:
            check = partial(check_with_cpsat, results.answer)
            proof = self.follow("proof", results.snapshot, check, anew_on_counts=False)
            if proof.value and proof.value.mended:  # then the presolve cannot be trusted after a count either
                proof = self.follow("proof", results.snapshot, check)
            results = results.with_proof(proof.latest, over=proof.done)
        return replace(results, done=done, failed=search.failed)

    def _cancel_outdated(self, snapshot: Snapshot) -> None:
        """Whatever is still being worked out for the line as it was makes way, CP-SAT's proof included."""
        for key, search in self._searches.items():
            same_view = (key.line, key.variant) == (snapshot.log.key, snapshot.variant)
            if same_view and search.snapshot.basis != snapshot.basis and not _is_newer(search.snapshot, snapshot):
                search.budget.cancel()

    def _tidy(self) -> None:
        side = [key for key in self._searches if key.variant or key.topic not in ("results", "proof")]
        side.sort(key=lambda key: -self._searches[key].wanted_at)
        for place, key in enumerate(side):
            search = self._searches[key]
            if place >= _MOST_KEPT or (not search.done and time.monotonic() - search.wanted_at > _ABANDONED_AFTER):
                search.budget.cancel()
                del self._searches[key]


def _is_newer(first: Snapshot, second: Snapshot) -> bool:
    return first.log.head.epoch == second.log.head.epoch and first.log.head.number > second.log.head.number
