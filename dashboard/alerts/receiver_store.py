"""The receivers in the database, with a copy in memory for the screens."""

import json
import threading

from sqlalchemy import delete, select

from dashboard.alerts.addresses import Destination, destination
from dashboard.alerts.receivers import Receiver, StoredReceiver
from dashboard.errors import Conflict, Missing
from dashboard.storage import Database, put, receivers
from solver.language import plural, tr

MOST_RECEIVERS = 100


class ReceiverStore:
    def __init__(self, database: Database) -> None:
        self._database, self._lock = database, threading.RLock()
        self.by_id: dict[str, StoredReceiver] = {}  # replaced whole, so that it is read without a lock
        self.load()

    def load(self) -> None:
        """A restore changes the table, and the key file may come or go, while the server runs."""
        with self._lock:
            with self._database.reading() as connection:
                rows = connection.execute(select(receivers).order_by(receivers.c.name)).all()
            found = [self._stored(row.name, row.settings, row.secret) for row in rows]
            self.by_id = {stored.receiver.id: stored for stored in found}

    def get(self, id: str) -> StoredReceiver:
        if (stored := self.by_id.get(id)) is None:
            raise Missing(tr("This receiver has been removed. Look at Alerts on the Plant page again."))
        return stored

    def address(self, stored: StoredReceiver) -> str | None:
        """None if its key is lost."""
        return self._database.vault.opened(stored.sealed_address)

    def put(self, receiver: Receiver, address: str, who: str) -> None:
        """An empty address keeps the stored one."""
        with self._lock:
            others = [stored.receiver.name for id, stored in self.by_id.items() if id != receiver.id]
            if receiver.name in others:
                raise Conflict(
                    tr("There is a receiver called {name} already. Choose another name.", name=receiver.name)
                )
            if len(others) >= MOST_RECEIVERS:
                raise Conflict(
                    plural(
                        MOST_RECEIVERS,
                        "There is {count} receiver, which is the limit. Remove one first.",
                        "There are {count} receivers, which is the limit. Remove one first.",
                    )
                )
            if address:
                goes_to, secret = destination(address), self._database.vault.sealed(address)
            else:
                _, goes_to, secret, _ = self.get(receiver.id)
            settings = json.dumps(receiver.model_dump(mode="json", exclude={"name"}) | {"destination": goes_to})
            with self._database.writing() as connection:
                if old := self.by_id.get(receiver.id):
                    connection.execute(delete(receivers).where(receivers.c.name == old.receiver.name))
                put(connection, receivers, name=receiver.name, settings=settings, secret=secret, who=who)
            self.load()

    def delete(self, id: str) -> None:
        with self._lock:
            with self._database.writing() as connection:
                connection.execute(delete(receivers).where(receivers.c.name == self.get(id).receiver.name))
            self.load()

    def _stored(self, name: str, settings: str, secret: str) -> StoredReceiver:
        data = json.loads(settings)
        receiver, lost = Receiver.model_validate(data | {"name": name}), self._database.vault.opened(secret) is None
        return StoredReceiver(receiver, Destination(*data["destination"]), secret, lost)
