"""Who has been told of what, and so who is owed which message.

No message is queued. It is made when it can be sent, so a receiver that comes back hears only of what still matters.
"""

import threading
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from dashboard.alerts.receivers import Receiver
from dashboard.alerts.state_table import StateTable
from dashboard.alerts.troubles import LiveTrouble
from dashboard.storage import Database

CALM_S = 2 * 60  # for so long a trouble must stay away before its all-clear
CALM_AFTER_RELAPSE_S = 30 * 60
_RELAPSE_WITHIN_S = 3600
_GIVE_UP_AFTER_S = 7 * 86_400  # on an all-clear
_TOGETHER_S = 60  # troubles of one kind and line that fall due within this time share a message


@dataclass(frozen=True)
class Incident:
    """A trouble from its first sight until a while after its all-clear."""

    trouble: LiveTrouble
    told: tuple[str, ...] = ()  # the ids of the receivers who have its message and lack its all-clear
    gone_since: float | None = None
    cleared: bool = False  # someone has had an all-clear, so that its return would be a relapse
    relapsed: bool = False

    def is_over(self, now: float) -> bool:
        if self.gone_since is None:
            return False
        calm_s = CALM_AFTER_RELAPSE_S if self.relapsed else CALM_S
        return self.trouble.kind == "help" or now - self.gone_since >= calm_s


class Letter(NamedTuple):
    """Troubles of one kind and line."""

    troubles: Sequence[LiveTrouble]
    all_clear: bool


class Watch:
    def __init__(self, database: Database) -> None:
        self._table, self._lock = StateTable(database, "trouble:", Incident), threading.Lock()
        # Replaced whole, so that it is read without a lock.
        self.incidents = {key: _after_restart(incident) for key, incident in self._table.load().items()}

    def lasting(self, line: str) -> list[Incident]:
        return [each for each in self.incidents.values() if each.trouble.line == line and each.gone_since is None]

    def see(self, troubles: Sequence[LiveTrouble], now: float) -> None:
        """These are all that there are. Calls for help are left alone, because a person ends them."""
        seen = {trouble.key: trouble for trouble in troubles}
        with self._lock:
            incidents = {key: Incident(trouble) for key, trouble in seen.items()}
            for key, old in self.incidents.items():
                if key in seen:
                    incidents[key] = replace(old, trouble=seen[key], gone_since=None, relapsed=old.cleared)
                elif old.gone_since is None:
                    incidents[key] = old if old.trouble.kind == "help" else replace(old, gone_since=now)
                elif now - old.gone_since < (_GIVE_UP_AFTER_S if old.told else _RELAPSE_WITHIN_S):
                    incidents[key] = replace(old, gone_since=min(old.gone_since, now))  # the clock may be put back
            self.incidents = incidents
        self._save()

    def open_call(self, call: LiveTrouble) -> bool:
        """False if the line has an open call, or has had this very one."""
        with self._lock:
            if call.key in self.incidents or any(each.trouble.kind == "help" for each in self.lasting(call.line)):
                return False
            self.incidents = self.incidents | {call.key: Incident(call)}
        self._save()
        return True

    def end(self, key: str, all_clear: str, now: float) -> None:
        """With other words than the trouble's own."""
        with self._lock:
            if (old := self.incidents.get(key)) and old.gone_since is None:
                ended = replace(old, trouble=replace(old.trouble, all_clear=all_clear), gone_since=now)
                self.incidents = self.incidents | {key: ended}
        self._save()

    def keep_only(self, receivers: Collection[Receiver], afresh: str = "") -> None:
        """Forgets what was told to anyone else, to those who no longer take it, and to the one with the id `afresh`."""
        with self._lock:
            kept = {}
            for key, old in self.incidents.items() if receivers else ():
                takers = {each.id for each in receivers if each.takes(old.trouble.kind, old.trouble.line)}
                kept[key] = replace(old, told=tuple(id for id in old.told if id in takers and id != afresh))
            self.incidents = kept
        self._save()

    def owed(self, receiver: Receiver, now: float) -> Letter | None:
        """The next one. Calls for help come first, and then the oldest."""
        incidents = [each for each in self.incidents.values() if _may_hear(receiver, each.trouble, now)]
        incidents.sort(key=lambda each: (each.trouble.kind != "help", each.trouble.since))
        over = [each.trouble for each in incidents if receiver.id in each.told and each.is_over(now)]
        untold = [each.trouble for each in incidents if receiver.id not in each.told and each.gone_since is None]
        for trouble in (each.trouble for each in incidents):
            if trouble in over:
                return Letter(_alike(trouble, over), all_clear=True)
            if trouble in untold and _is_due(receiver, trouble):
                soon = [other for other in untold if _is_due(receiver, other, within_s=_TOGETHER_S)]
                return Letter(_alike(trouble, soon), all_clear=False)
        return None

    def delivered(self, receiver: Receiver, letter: Letter) -> None:
        with self._lock:
            changed = {}
            for old in filter(None, (self.incidents.get(trouble.key) for trouble in letter.troubles)):
                others = tuple(id for id in old.told if id != receiver.id)
                told = others if letter.all_clear else (*others, receiver.id)
                changed[old.trouble.key] = replace(old, told=told, cleared=old.cleared or letter.all_clear)
            self.incidents = self.incidents | changed
        self._save()

    def _save(self) -> None:
        self._table.save(lambda: self.incidents)


def _after_restart(incident: Incident) -> Incident:
    """A trouble may have come back while the server was off, so an all-clear that is owed waits for a new look."""
    return replace(incident, gone_since=None) if incident.told and incident.trouble.kind != "help" else incident


def _may_hear(receiver: Receiver, trouble: LiveTrouble, now: float) -> bool:
    quiet = receiver.quiet and receiver.quiet.cover(datetime.fromtimestamp(now, ZoneInfo(trouble.zone)).time())
    return receiver.takes(trouble.kind, trouble.line) and (trouble.kind == "help" or not quiet)


def _is_due(receiver: Receiver, trouble: LiveTrouble, within_s: float = 0) -> bool:
    if trouble.kind == "help":
        return True
    if trouble.waited_s is None or trouble.part_of in receiver.waits:
        return False
    return trouble.waited_s + within_s >= 60 * receiver.waits[trouble.kind]


def _alike(first: LiveTrouble, troubles: Sequence[LiveTrouble]) -> list[LiveTrouble]:
    return [trouble for trouble in troubles if (trouble.kind, trouble.line) == (first.kind, first.line)]
