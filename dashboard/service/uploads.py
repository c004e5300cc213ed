"""Files that wait between their upload and its confirmation. They are held in memory only."""

import secrets
import threading

from dashboard.errors import Missing
from solver.files.sheets import refuse_oversized

_MOST_HELD = 8


class Uploads:
    def __init__(self) -> None:
        self._held: dict[str, bytes] = {}
        self._lock = threading.Lock()

    def hold(self, data: bytes) -> str:
        refuse_oversized(len(data))
        with self._lock:
            self._held[ticket := secrets.token_urlsafe(16)] = data
            if len(self._held) > _MOST_HELD:
                del self._held[next(iter(self._held))]
        return ticket

    def get(self, ticket: str) -> bytes:
        if (data := self._held.get(ticket)) is None:
            raise Missing("This upload is no longer held. Choose the file again.")
        return data
