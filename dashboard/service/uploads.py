"""Files that wait between their upload and its confirmation. They are held in memory only."""

import secrets
import threading

from cachetools import LRUCache

from dashboard.errors import Missing
from solver.files import refuse_oversized
from solver.language import tr
from solver.limits import MAX_FILE_BYTES

_LEAST_BYTES = 2**20  # that a file counts for, so that small ones do not pile up


class Uploads:
    def __init__(self) -> None:
        self._held = LRUCache[str, bytes](2 * MAX_FILE_BYTES, lambda data: max(len(data), _LEAST_BYTES))
        self._lock = threading.Lock()

    def hold(self, data: bytes) -> str:
        refuse_oversized(len(data))
        with self._lock:
            self._held[ticket := secrets.token_urlsafe(16)] = data
        return ticket

    def get(self, ticket: str) -> bytes:
        with self._lock:
            data = self._held.get(ticket)
        if data is None:
            raise Missing(tr("This upload is no longer held. Choose the file again."))
        return data
