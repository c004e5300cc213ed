"""Lets a request wait for a long search without taking the threads that a failure report or /health needs."""

import threading
import time

from flask import request

from dashboard.errors import TooMany
from dashboard.service import Planner, Results, Snapshot
from solver.language import tr

MOST_WAITING = 16
_BRIEFLY = 0.9  # seconds, which any number of requests may wait
_places = threading.BoundedSemaphore(MOST_WAITING)


def whole_results(planner: Planner, snapshot: Snapshot, seconds: float) -> Results:
    """Raises TooMany if they take longer, if too many wait already, or once the asker has gone."""
    results, ends = planner.solved(snapshot, _BRIEFLY), time.monotonic() + seconds
    gone = request.environ.get("waitress.client_disconnected", lambda: False)
    if results is None and _places.acquire(blocking=False):
        try:
            while results is None and time.monotonic() < ends and not gone():
                results = planner.solved(snapshot, _BRIEFLY)
        finally:
            _places.release()
    if results is None:
        raise TooMany(tr("The search for this line's plans is still going. Ask again in a few seconds."))
    return results
