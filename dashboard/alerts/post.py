"""Delivers what is owed. Each receiver gets a thread of its own, so that a dead one holds up nothing else."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dashboard.alerts.messages import Message, message_about
from dashboard.alerts.receiver_store import ReceiverStore
from dashboard.alerts.receivers import StoredReceiver
from dashboard.alerts.sending import NO_ANSWER, send
from dashboard.alerts.state_table import StateTable
from dashboard.alerts.watch import Letter, Watch
from dashboard.background import in_background
from dashboard.storage import Database
from solver.language import marked

PAUSES_S = (10, 30, 60, 120, 300, 600)  # after each failure in a row, and the last from then on
ADDRESS_LOST = marked("Its address was encrypted with a key that is gone. Tap Change, and enter the address again.")
_STUCK_AFTER_S = 60  # a server that answers byte by byte escapes every timeout
_logger = logging.getLogger("taktboard.alerts")


@dataclass(frozen=True)
class Delivery:
    """How the last try went."""

    at: float
    problem: str = ""  # in English, as it is stored
    failures: int = 0  # in a row


class Post:
    def __init__(self, database: Database, receivers: ReceiverStore, watch: Watch, now: Callable[[], float]) -> None:
        self._receivers, self._watch, self._now = receivers, watch, now
        self._table = StateTable(database, "delivery:", Delivery)
        self.site = ""  # where links lead
        # All by the receiver's id. The first two are replaced whole, so that screens read them without a lock.
        self.deliveries = self._table.load()
        self.tests: dict[str, Message] = {}
        self._paused_at: dict[str, float] = {}
        self._busy_since: dict[str, float] = {}  # by the monotonic clock
        self._changed, self._closed = threading.Condition(), False

    def deliver(self) -> None:
        """Returns at once."""
        with self._changed:
            for id in self._receivers.by_id:
                if id in self._busy_since:
                    if time.monotonic() - self._busy_since[id] > _STUCK_AFTER_S and not self._failures(id):
                        self._note(id, NO_ANSWER)
                elif self._next(id):
                    in_background("the sending of alerts", partial(self._serve, id), partial(self._rest, id))
                    self._busy_since[id] = time.monotonic()

    def hurry(self) -> None:
        """Delivers, and also tries those again whose pause is not over."""
        with self._changed:
            self._paused_at.clear()
        self.deliver()

    def test(self, id: str, message: Message) -> None:
        """It is tried once, also in quiet hours."""
        with self._changed:
            self.tests = {id: message} | self.tests
        self.deliver()

    def forget(self, id: str) -> None:
        """What was known of an address that is gone."""
        with self._changed:
            self.deliveries = {key: value for key, value in self.deliveries.items() if key != id}
            self._paused_at.pop(id, None)
        self._table.save(lambda: self.deliveries)

    def wait(self, seconds: float) -> bool:
        """Until nothing is on its way. False if that takes longer."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._busy_since, seconds)

    def close(self) -> None:
        self._closed = True
        self.wait(2)  # a message that goes out unnoted is sent again after the restart

    def _next(self, id: str) -> tuple[StoredReceiver, Message, Letter | None] | None:
        """A test has no letter."""
        if self._closed or (stored := self._receivers.by_id.get(id)) is None:
            return None
        if id in self.tests:
            return stored, self.tests[id], None
        now, pause_s = self._now(), PAUSES_S[min(self._failures(id), len(PAUSES_S)) - 1]
        if id in self._paused_at and 0 <= now - self._paused_at[id] < pause_s:
            return None
        if (letter := self._watch.owed(stored.receiver, now)) is None:
            return None
        return stored, message_about(letter.troubles, self.site, all_clear=letter.all_clear), letter

    def _serve(self, id: str) -> None:
        while job := self._take(id):
            self._send(*job)

    def _take(self, id: str) -> tuple[StoredReceiver, Message, Letter | None] | None:
        """Finding nothing and going to rest are one step, or a call for help could slip in between."""
        with self._changed:
            if job := self._next(id):
                self._busy_since[id] = time.monotonic()
            else:
                self._rest(id)
            return job

    def _rest(self, id: str) -> None:
        """The next `deliver` starts a new thread for this receiver."""
        with self._changed:
            del self._busy_since[id]
            self._changed.notify_all()

    def _send(self, stored: StoredReceiver, message: Message, letter: Letter | None) -> None:
        receiver, address = stored.receiver, self._receivers.address(stored)
        problem = send(address, message) if address else ADDRESS_LOST
        if letter and not problem:
            self._watch.delivered(receiver, letter)
        with self._changed:
            current = self._receivers.by_id.get(receiver.id)
            if current and current.sealed_address == stored.sealed_address:  # or this says nothing of it any more
                self._note(receiver.id, problem)
            if letter is None:
                self.tests = {id: test for id, test in self.tests.items() if id != receiver.id}
        self._table.save(lambda: self.deliveries)

    def _note(self, id: str, problem: str) -> None:
        failures = self._failures(id)
        if problem and not failures and (stored := self._receivers.by_id.get(id)):
            _logger.warning("Alerts do not reach %r. %s", stored.receiver.name, problem)
        self.deliveries = self.deliveries | {id: Delivery(self._now(), problem, failures + 1 if problem else 0)}
        if problem:
            self._paused_at[id] = self._now()
        else:
            self._paused_at.pop(id, None)

    def _failures(self, id: str) -> int:
        return self.deliveries[id].failures if id in self.deliveries else 0
