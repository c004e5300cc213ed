"""The long-lived parts of one running installation."""

from dashboard.service.planner import Planner
from dashboard.service.plant import Plant
from dashboard.service.uploads import Uploads
from dashboard.storage.accounts import Accounts
from dashboard.storage.database import Database
from dashboard.storage.logs import Logs
from dashboard.storage.remembered import Remembered
from solver.search.space import Engine


class Services:
    def __init__(self, database: Database, engine: Engine = "auto") -> None:
        self.database = database
        self.plant = Plant(Logs(database))
        self.accounts = Accounts(database)
        self.remembered = Remembered(database)
        self.planner = Planner(engine)
        self.uploads = Uploads()

    def close(self) -> None:
        self.planner.stop()
        self.database.close()
