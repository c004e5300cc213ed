"""Lets work that is repeated every few seconds go on after a fault, and logs a lasting fault once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from dashboard.errors import Trouble


class FaultLog:
    def __init__(self) -> None:
        self._last: dict[str, str] = {}

    @contextmanager
    def logged(self, part: str) -> Iterator[None]:
        """After an exception, the code goes on below the block."""
        try:
            yield
        except Exception as error:
            if self._last.get(part) != repr(error):
                logging.getLogger("taktboard.alerts").error(
                    "Alerts are held up (%s). %s", part, error, exc_info=not isinstance(error, Trouble)
                )
            self._last[part] = repr(error)
        else:
            self._last.pop(part, None)
