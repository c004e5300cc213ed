"""The long-lived parts of one running installation."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from dashboard import languages
from dashboard.alerts import Alerts
from dashboard.background import Job
from dashboard.errors import Trouble
from dashboard.service import LineStore, Passwords, Planner, Uploads
from dashboard.signals import Hub
from dashboard.storage import Accounts, Database, Health, Logs, Nightly, Remembered, Replaced, seal_plain_secrets
from solver.language import use
from solver.search import Engine

KEEP_LOCK_EVERY_S = 1.0


class Services:
    def __init__(self, database: Database, engine: Engine = "auto") -> None:
        self.database = database
        seal_plain_secrets(database, database.vault)
        self.health = Health(database)
        self.store = LineStore(Logs(database))
        self.signals = Hub(database, self.store)
        self.accounts = Accounts(database)
        self.remembered = Remembered(database)
        self.passwords = Passwords(self.accounts)
        use(languages.language(self.chosen_language or "en"))
        self.planner = Planner(engine)
        self.alerts = Alerts(database, self.store, self.signals, self.planner)
        self.uploads = Uploads()
        self.nightly: Nightly | None = None
        self.replaced = False  # by another server on the same database
        self._closed = threading.Event()
        self._lock_keeper: Job | None = None

    @property
    def chosen_language(self) -> str | None:
        code = self.remembered.get("language").get("code")
        return code if code in languages.NAMES else None

    def choose_language(self, code: str) -> None:
        self.remembered.put("language", {"code": code})
        use(languages.language(code))
        self.planner.stop()  # its answers hold sentences

    def start(self, nightly: Nightly | None, when_replaced: Callable[[], object] = lambda: None) -> None:
        """What a server does in the background. It all stops if another server takes the database over."""
        self.nightly = nightly
        self.signals.start()
        self.alerts.start(nightly)  # after the sources are loaded, or they would seem to have been removed
        if nightly:
            nightly.start(self.database, self._closed)
        keep = partial(self._keep_serving, when_replaced)
        self._lock_keeper = Job("the server's lock", keep, self._closed, lambda: KEEP_LOCK_EVERY_S)
        self._lock_keeper.start()

    def close(self) -> None:
        self._closed.set()
        if self._lock_keeper:
            self._lock_keeper.join(10)
        if not self.replaced:
            self._stop_jobs()
        self.planner.stop()
        self.database.close()

    def _keep_serving(self, when_replaced: Callable[[], object]) -> None:
        try:
            self.database.keep_serving()
        except Replaced as replaced:
            logging.getLogger(__name__).error("%s", replaced)
            self.replaced = True
            self._stop_jobs()
            self.database.close()  # it can still be read
            when_replaced()
        except Trouble:
            pass  # the database logs its own faults

    def _stop_jobs(self) -> None:
        self._closed.set()
        self.alerts.close()
        self.signals.close()
