"""How long a search may go on."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class OutOfTime(Exception):
    """The time limit has passed, or the search was cancelled."""


class Budget:
    """A time limit that another thread may cut short. It also carries the search's progress back."""

    def __init__(self, seconds: float | None = None) -> None:
        self.ends = math.inf if seconds is None else time.monotonic() + seconds
        self.cancelled = False
        self.progress = 0.0
        self.interrupt: Callable[[], None] | None = None  # stops the CP-SAT call in hand

    @property
    def left(self) -> float:
        return 0 if self.cancelled else max(0, self.ends - time.monotonic())

    def check(self) -> None:
        if not self.left:
            raise OutOfTime

    @contextmanager
    def limited(self, seconds: float) -> Iterator[None]:
        """Within this block, time runs out after so many seconds at the latest."""
        ends = self.ends
        self.ends = min(ends, time.monotonic() + seconds)
        try:
            yield
        finally:
            self.ends = ends

    def cancel(self) -> None:
        self.cancelled = True
        if interrupt := self.interrupt:
            interrupt()
