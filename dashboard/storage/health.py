"""Whether the database can be written. The answer comes within seconds, even when the database's does not."""

import re
import secrets
import threading
import time

from sqlalchemy import delete, update

from dashboard.background import in_background
from dashboard.errors import Trouble
from dashboard.storage.database import BUSY_SECONDS, Database, put
from dashboard.storage.faults import DriverFault, NoAnswer
from dashboard.storage.logs import Logs
from dashboard.storage.schema import lines, remembered
from solver import wording
from solver.language import tr

_FRESH_SECONDS = 2.0  # for so long, a write that worked is proof enough
_DRIVERS_WORDS = re.compile(r" \(.*\)")  # they may name a path, a host or a user, and anyone may ask for the health


class Health:
    def __init__(self, database: Database) -> None:
        self._database, self._lock = database, threading.Lock()
        self._probe: threading.Thread | None = None
        self._fault: Trouble | None = None

    def check(self) -> None:
        """Raises Trouble if a write would fail. Those who ask at the same time share one try."""
        with self._lock:
            if self._probe is None or not self._probe.is_alive():
                self._probe = in_background("the check of the database", self._try)
            probe = self._probe
        probe.join(patience := BUSY_SECONDS + 1)
        if probe.is_alive():
            raise NoAnswer(tr("it was silent for {seconds} s", seconds=wording.number(patience)))
        if self._fault:
            raise Trouble(_without_drivers_words(self._fault))

    def _try(self) -> None:
        fault: Trouble | None = Trouble(tr("The database could not be checked. The server's log has the details."))
        try:
            Logs(self._database).heads()
            written_at = self._database.written_at
            if written_at is None or time.monotonic() - written_at > _FRESH_SECONDS:
                with self._database.writing() as connection:
                    connection.execute(update(lines).values(head=lines.c.head))
                    put(connection, remembered, key="health", value=secrets.token_hex(8192))  # some pages' worth
                    connection.execute(delete(remembered).where(remembered.c.key == "health"))
            fault = None
        except Trouble as trouble:
            fault = trouble
        finally:
            self._fault = fault


def _without_drivers_words(fault: Trouble) -> str:
    """They go even where a translation has no brackets around them."""
    text = str(fault).replace(fault.said, "") if isinstance(fault, DriverFault) else str(fault)
    return _DRIVERS_WORDS.sub("", text)
