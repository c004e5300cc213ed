"""The long-lived parts of one running installation."""

import threading

from dashboard.service.planner import Planner
from dashboard.service.plant import LineStore
from dashboard.service.uploads import Uploads
from dashboard.signals.hub import Hub
from dashboard.storage.accounts import Accounts
from dashboard.storage.database import Database
from dashboard.storage.health import Health
from dashboard.storage.logs import Logs
from dashboard.storage.nightly import Nightly
from dashboard.storage.remembered import Remembered
from solver.search.space import Engine


class Services:
    def __init__(self, database: Database, engine: Engine = "auto") -> None:
        self.database = database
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
