"""A listener that keeps what a protocol passes on."""

import json
import threading
from contextlib import contextmanager

from dashboard.signals.settings import Source
from dashboard.signals.sources import protocol
from tests.dashboard.signals.servers import until


class Recorder:
    def __init__(self):
        self.stopping, self.bookmark, self.readings = threading.Event(), {}, []
        self.takes, self.error = 0, None

    def take(self, readings, bookmark=None, *, unbroken=False, more=False):
        if bookmark is not None:
            self.bookmark = json.loads(json.dumps(bookmark))
        self.readings += readings
        self.takes += 1

    def start_afresh(self):
        self.bookmark = {}

    def values(self, signal):
        return [reading.value for reading in self.readings if reading.signal == signal]

    def gets(self, signal, *values):
        """Waits for that many values, which must be these."""
        until(lambda: self.error or len(self.values(signal)) >= len(values), lambda: self.readings)
        assert (self.error, self.values(signal)) == (None, list(values))

    def takes_more(self, times):
        enough = self.takes + times
        until(lambda: self.error or self.takes >= enough)
        assert self.error is None

    @contextmanager
    def following(self, settings):
        """One connection. Only the bookmark is left from the one before."""
        source = Source(**settings)

        def follow():
            try:
                protocol(source.kind).follow(source, self)
            except Exception as error:
                self.error = error

        self.stopping, self.readings, self.error = threading.Event(), [], None
        thread = threading.Thread(target=follow, daemon=True)
        thread.start()
        try:
            self.takes_more(1)
            yield self
        finally:
            self.stopping.set()
            thread.join()
