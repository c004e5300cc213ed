"""What must outlast a restart, in the table `alerts`. While the server runs, its memory is what counts."""

import logging
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Generic, TypeVar

from pydantic import TypeAdapter, ValidationError
from sqlalchemy import delete, select

from dashboard.errors import Trouble
from dashboard.storage import Database, alerts, put

T = TypeVar("T")


class StateTable(Generic[T]):
    """The rows whose keys begin with this prefix."""

    def __init__(self, database: Database, prefix: str, kind: type[T]) -> None:
        self._database, self._prefix, self._adapter = database, prefix, TypeAdapter(kind)
        self._lock = threading.Lock()

    def load(self) -> dict[str, T]:
        found = {}
        for key, state in self._rows().items():
            try:
                found[key.removeprefix(self._prefix)] = self._adapter.validate_json(state)
            except ValidationError:
                logging.getLogger("taktboard.alerts").warning("The stored alert %r cannot be read. It is dropped.", key)
        return found

    def save(self, current: Callable[[], Mapping[str, T]]) -> None:
        """Writes what differs. A full disk must not stop the alert about it, so the next call catches up."""
        with self._lock, suppress(Trouble):  # the database logs its own faults
            rows = {self._prefix + key: self._adapter.dump_json(value).decode() for key, value in current().items()}
            if (stored := self._rows()) == rows:
                return
            with self._database.writing() as connection:
                for key in stored.keys() - rows.keys():
                    connection.execute(delete(alerts).where(alerts.c.key == key))
                for key, state in rows.items() - stored.items():
                    put(connection, alerts, key=key, state=state)

    def _rows(self) -> dict[str, str]:
        with self._database.reading() as connection:
            rows = connection.execute(select(alerts).where(alerts.c.key.startswith(self._prefix)))
            return {row.key: row.state for row in rows}
