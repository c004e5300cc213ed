"""The long-lived parts of one running installation."""

import threading

from dashboard.alerts import Alerts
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
        self.alerts = Alerts(database, self.store, self.signals, self.planner)
        self.uploads = Uploads()
        self._closed = threading.Event()

    def start(self, nightly: Nightly | None) -> None:
        """What a server does in the background."""
        self.signals.start()
        self.alerts.start(nightly)  # after the sources are loaded, or they would seem to have been removed
        if nightly:
            nightly.start(self.database, self._closed)

    def close(self) -> None:
        self._closed.set()
        self.alerts.close()
        self.signals.close()
        self.planner.stop()
        self.database.close()
