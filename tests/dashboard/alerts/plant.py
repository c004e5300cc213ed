"""The signals' floor, with receivers. Time passes only when a test says so."""

from dashboard.alerts import Receiver
from dashboard.roles import AT_THE_MACHINE
from dashboard.service import forecast
from tests.dashboard.signals.floor import Floor

PATIENCE = 60  # seconds


class Plant(Floor):
    @property
    def alerts(self):
        return self.services.alerts

    def tell(self, hook, name="Lead", lines=(), quiet=None, **waits):
        receiver = Receiver(id=name, name=name, lines=lines, waits=waits, quiet=quiet)
        self.alerts.set_receiver(receiver, hook.address, AT_THE_MACHINE)

    def look(self, minutes=0, *, until=None):
        """After this time, one look, and the sending that follows from it."""
        self.wait(60 * minutes, until=until)
        self.alerts.tick()
        self.sent()

    def calm(self):
        """A look now, and one when an all-clear is due."""
        self.look()
        self.look(2)

    def sent(self):
        assert self.alerts.post.wait(PATIENCE)

    def solve(self):
        """So that the next look finds its searches done."""
        planner, snapshot = self.services.planner, self.store.live(self.log)
        assert planner.solved(snapshot)
        if snapshot.situation.queue:
            planner.follow("book", snapshot, forecast).wait(PATIENCE)
