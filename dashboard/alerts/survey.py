"""All that is wrong in the plant now, as far as some receiver has asked for it."""

from collections.abc import Sequence

from dashboard.alerts.fault_log import FaultLog
from dashboard.alerts.lookout import Lookout
from dashboard.alerts.receivers import KINDS, Kind, Receiver
from dashboard.alerts.searches import Searches
from dashboard.alerts.troubles import LiveTrouble, held
from dashboard.alerts.watch import Watch
from dashboard.service import LineLog, LineStore, Planner
from dashboard.signals import Hub
from dashboard.storage import Nightly
from solver.language import tr

_LOOKED_FOR = tuple(kind for kind in KINDS if kind not in ("backup", "help"))  # on each line


class Survey:
    """What cannot be looked at stays as it was, and holds up nothing else."""

    def __init__(self, store: LineStore, hub: Hub, planner: Planner, watch: Watch) -> None:
        self._store, self._hub, self._searches, self._watch = store, hub, Searches(planner), watch
        self._faults = FaultLog()
        self._watching_since = float("inf")

    def troubles(self, receivers: Sequence[Receiver], nightly: Nightly | None, now: float) -> list[LiveTrouble]:
        self._watching_since = min(self._watching_since, now)
        backup = self._backup(nightly, now) if any(receiver.takes("backup", "") for receiver in receivers) else []
        with self._faults.logged("the lines"):
            return backup + [x for key in self._store.logs.heads() for x in self._line(key, receivers, now)]
        lines = {incident.trouble.line for incident in self._watch.incidents.values()}
        return backup + held(trouble for key in lines for trouble in self._before(key, _LOOKED_FOR))

    def _line(self, key: str, receivers: Sequence[Receiver], now: float) -> list[LiveTrouble]:
        kinds = [kind for kind in _LOOKED_FOR if any(receiver.takes(kind, key) for receiver in receivers)]
        if not kinds and not self._watch.lasting(key):
            return []
        with self._faults.logged(f"line {key}"):
            return self._look(self._store.log(key), kinds, now)
        return held(self._before(key, kinds))

    def _look(self, log: LineLog, kinds: Sequence[Kind], now: float) -> list[LiveTrouble]:
        if not log.is_in_the_plant:
            for trouble in self._before(log.key, KINDS):
                self._watch.end(trouble.key, tr("The line has been archived, and is no longer watched."), now)
            return []
        before = self._before(log.key, kinds)
        lookout = Lookout(log, self._store, self._hub, self._searches, before, now, self._watching_since)
        return [trouble for kind in kinds for trouble in self._of_kind(lookout, kind)]

    def _of_kind(self, lookout: Lookout, kind: Kind) -> list[LiveTrouble]:
        with self._faults.logged(f"{kind} on line {lookout.log.key}"):
            return lookout.troubles(kind)
        return held(self._before(lookout.log.key, [kind]))

    def _before(self, line: str, kinds: Sequence[Kind]) -> list[LiveTrouble]:
        return [incident.trouble for incident in self._watch.lasting(line) if incident.trouble.kind in kinds]

    def _backup(self, nightly: Nightly | None, now: float) -> list[LiveTrouble]:
        before = self._before("", ["backup"])
        if nightly is None:
            for trouble in before:
                self._watch.end(trouble.key, tr("Nightly backups have been turned off."), now)
            return []
        if (failure := nightly.failure) is None:
            return held(before)
        if not failure:
            return []
        since = min([now, *(trouble.since for trouble in before)])
        return [
            LiveTrouble(
                kind="backup",
                zone=self._store.zone,
                since=since,
                text=(tr("The nightly backup failed."), failure),
                all_clear=tr("The nightly backup has been made."),
                path="/plant",
                waited_s=now - since,
            )
        ]
