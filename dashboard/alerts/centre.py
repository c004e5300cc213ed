"""The alerts of one installation: what screens ask of them, and the look that is taken every few seconds."""

import logging
import threading
from collections.abc import Hashable
from contextlib import suppress

from dashboard.alerts.lookout import zone_of
from dashboard.alerts.messages import trial_message
from dashboard.alerts.post import ADDRESS_LOST, Post
from dashboard.alerts.receiver_store import ReceiverStore
from dashboard.alerts.receivers import Receiver, StoredReceiver
from dashboard.alerts.sending import problem_text
from dashboard.alerts.survey import Survey
from dashboard.alerts.troubles import LiveTrouble
from dashboard.alerts.watch import Incident, Watch
from dashboard.background import Job
from dashboard.errors import Conflict, Trouble
from dashboard.roles import AT_THE_MACHINE, Person
from dashboard.service import LineLog, LineStore, Planner
from dashboard.signals import Hub
from dashboard.storage import Database, Nightly
from solver import wording
from solver.language import tr

TICK_S = 5.0
_logger = logging.getLogger("taktboard.alerts")


class Alerts:
    def __init__(self, database: Database, store: LineStore, hub: Hub, planner: Planner) -> None:
        self._store, self.receivers, self._watch = store, ReceiverStore(database), Watch(database)
        self._survey = Survey(store, hub, planner, self._watch)
        self.post = Post(database, self.receivers, self._watch, self.now)
        self.nightly: Nightly | None = None
        self._closing = threading.Event()
        self._job = Job("the alerts", lambda: self.tick(), self._closing, lambda: TICK_S)

    def start(self, nightly: Nightly | None) -> None:
        self.nightly = nightly
        if not self._job.running:
            self._job.start()

    def close(self) -> None:
        self._closing.set()
        self._job.join(5)
        self.post.close()

    def now(self) -> float:
        return self._store.wall().timestamp()

    def set_receiver(self, receiver: Receiver, address: str, person: Person) -> None:
        """Adds or changes one. An empty address keeps the stored one, and a new one hears of what lasts."""
        person.require("supervisor")
        old = self.receivers.by_id.get(receiver.id)
        moved = bool(address and old and self.receivers.address(old) not in (None, address))
        self.receivers.put(receiver, address, person.name)
        if address:
            self.post.forget(receiver.id)
        self._watch.keep_only(self._all(), afresh=receiver.id if moved else "")
        _logger.info("%r set the receiver of alerts %r.", person.name, receiver.name)

    def remove_receiver(self, id: str, person: Person) -> None:
        person.require("supervisor")
        name = self.receivers.get(id).receiver.name
        self.receivers.delete(id)
        self.post.forget(id)
        self._watch.keep_only(self._all())
        _logger.info("%r removed the receiver of alerts %r.", person.name, name)

    def send_test(self, id: str, person: Person) -> None:
        """Returns before it is sent."""
        person.require("supervisor")
        self.post.test(id, trial_message(self.receivers.get(id).receiver.name, self.post.site))

    def problem(self, stored: StoredReceiver) -> str:
        """Why messages do not reach this receiver. Empty if nothing is known against it."""
        delivery = self.post.deliveries.get(stored.receiver.id)
        problem = delivery.problem if delivery and delivery.problem != ADDRESS_LOST else ""
        return problem_text(ADDRESS_LOST if stored.address_lost else problem)

    def unreached(self, line: str) -> list[Receiver]:
        """The receivers of this line that have a problem."""
        return [x.receiver for x in self.receivers.by_id.values() if x.receiver.covers(line) and self.problem(x)]

    def helpers(self, log: LineLog) -> list[Receiver]:
        """Those who take this line's calls for help."""
        return [receiver for receiver in self._all() if receiver.takes("help", log.key) and log.is_in_the_plant]

    def open_call(self, line: str) -> Incident | None:
        return next((each for each in self._watch.lasting(line) if each.trouble.kind == "help"), None)

    def call_for_help(self, log: LineLog, person: Person, reason: str, request_key: str) -> bool:
        """False if help has been called already. The key is the same for a double tap or a retry."""
        person.require("operator")
        if not self.helpers(log):
            raise Conflict(tr("Nobody takes this line's calls for help. A supervisor sets that on the Plant page."))
        when = wording.moment(self._store.now(log))
        called = (
            tr("Someone at the server's own screen called for help on {when}.", when=when)
            if person is AT_THE_MACHINE
            else tr("{person} called for help on {when}.", person=person.name, when=when)
        )
        call = LiveTrouble(
            kind="help",
            line=log.key,
            subject=request_key,
            line_name=log.name,
            zone=zone_of(log, self._store),
            since=self.now(),
            text=(called, *([tr("Reason: {reason}", reason=reason)] if reason else [])),
            all_clear="",
            path=f"/dispatch/{log.key}",
        )
        if is_new := self._watch.open_call(call):
            self.post.hurry()
        return is_new

    def end_call(self, line: str, subject: str, person: Person) -> None:
        """`subject` names the call that the person saw, so that a late tap cannot end a newer one."""
        person.require("operator")
        if (call := self.open_call(line)) and call.trouble.subject == subject:
            by_name = tr("{person} has ended the call for help.", person=person.name)
            self._watch.end(
                call.trouble.key, tr("The call has ended.") if person is AT_THE_MACHINE else by_name, self.now()
            )
            self.post.deliver()

    def version(self) -> Hashable:
        """Of all that the card of receivers shows."""
        return repr(self.receivers.by_id), tuple(self.post.deliveries.items()), tuple(self.post.tests)

    def tick(self) -> None:
        """Takes one look, and sets off what is owed. It does not wait for the sending."""
        with suppress(Trouble):  # the database logs its own faults, and the receivers in memory still serve
            self.receivers.load()
        if receivers := self._all():
            now = self.now()
            self._watch.see(self._survey.troubles(receivers, self.nightly, now), now)
            self.post.deliver()

    def _all(self) -> list[Receiver]:
        return [stored.receiver for stored in self.receivers.by_id.values()]
