"""Connecting to PostgreSQL so that a frozen server holds nobody for long. This is imported only when it is used."""

import time
from collections.abc import Generator
from typing import Any

import psycopg

from solver import wording
from solver.language import tr

SILENT_SECONDS = 7.0  # longer than a statement may wait for a lock


class ImpatientConnection(psycopg.Connection[Any]):
    """The driver would wait for ever on a server that has taken a statement and says nothing."""

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        try:
            return super().wait(_while_heard_from(gen), *arguments, **options)
        except TimeoutError:
            self.pgconn.finish()
            # Translators: this stands in the brackets of "The database did not answer ({said})."
            raise psycopg.OperationalError(
                tr("it was silent for {seconds} s", seconds=wording.number(SILENT_SECONDS))
            ) from None


def _while_heard_from(steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
    """The driver resumes its steps ten times a second, with what the socket is ready for, if anything."""
    heard = time.monotonic()
    try:
        wanted = next(steps)
        while True:
            if ready := (yield wanted):
                heard = time.monotonic()
            elif time.monotonic() - heard > SILENT_SECONDS:
                raise TimeoutError
            wanted = steps.send(ready)
    except StopIteration as end:
        return end.value
