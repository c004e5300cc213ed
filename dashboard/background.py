"""Work in threads of its own. Whatever it raises is logged, and a job that repeats goes on afterwards."""

import logging
import threading
from collections.abc import Callable

from dashboard.errors import Trouble

_PAUSE_AFTER_FAULT_S = 1.0  # at least, so that a job without a pause does not spin
_log = logging.getLogger(__name__)


class Job:
    """Calls `step` again and again, until `stopping` is set. A fault that lasts is logged once.

    `pause` gives the seconds to wait before each step. `name` is for the log, such as "the nightly backup".
    """

    def __init__(
        self, name: str, step: Callable[[], object], stopping: threading.Event, pause: Callable[[], float]
    ) -> None:
        self._name, self._step, self._stopping, self._pause = name, step, stopping, pause
        self._thread = threading.Thread(target=self._repeat, name=name, daemon=True)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def start(self) -> None:
        self._thread.start()

    def join(self, seconds: float) -> None:
        if self.running:
            self._thread.join(seconds)

    def _repeat(self) -> None:
        lasting = ""
        while not self._stopping.wait(self._pause()):
            try:
                self._step()
            except BaseException as error:  # a cancelled task, or a panic in a compiled library, is no Exception
                if repr(error) != lasting:
                    _log_fault(self._name, error)
                lasting = repr(error)
                self._stopping.wait(max(0, _PAUSE_AFTER_FAULT_S - self._pause()))
            else:
                if lasting:
                    _log.info("The fault in %s is over.", self._name)
                lasting = ""


def in_background(
    name: str, work: Callable[[], object], after_fault: Callable[[], object] = lambda: None
) -> threading.Thread:
    """Starts work that is done once. `after_fault` puts things so that it can be started again."""

    def run() -> None:
        try:
            work()
        except BaseException as error:
            _log_fault(name, error)
            after_fault()

    thread = threading.Thread(target=run, name=name, daemon=True)
    thread.start()
    return thread


def _log_fault(name: str, error: BaseException) -> None:
    if isinstance(error, Trouble):
        _log.error("A fault holds up %s. %s", name, error)
    else:
        _log.error("A fault holds up %s.", name, exc_info=error)
