"""The long-lived parts of one running installation."""

import threading

from dashboard.service import LineStore, Planner, Uploads
from dashboard.signals import Hub
from dashboard.storage import Accounts, Database, Health, Logs, Nightly, Remembered, seal_plain_secrets
from solver.search import Engine


class Services:
    def __init__(self, database: Database, engine: Engine = "auto") -> None:
        self.database = database
        seal_plain_secrets(database, database.vault)
        self.health = Health(database)
        self.store = LineStore(Logs(database))
        self.signals = Hub(database, self.store)
        self.accounts = Accounts(database)
        self.remembered = Remembered(database)
        self.planner = Planner(engine)
        self.uploads = Uploads()
        self._closed = threading.Event()

    def start(self, nightly: Nightly | None) -> None:
        """What a server does in the background."""
        self.signals.start()
        if nightly:
            nightly.start(self.database, self._closed)

    def close(self) -> None:
        self._closed.set()
        self.signals.close()
        self.planner.stop()
        self.database.close()
