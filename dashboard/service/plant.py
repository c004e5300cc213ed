"""All lines of the installation: reads their logs, and is the only writer to them."""

import hashlib
import json
import re
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

from dashboard.errors import Conflict, Missing
from dashboard.roles import Person, role_for
from dashboard.service.history import effect, entry_text
from dashboard.service.line_log import LineLog, base_case
from dashboard.service.snapshot import Snapshot
from dashboard.storage.logs import Clock, Entry, Head, Kind, Logs, Request
from solver import wording
from solver.domain.case import Case, as_json
from solver.domain.parsing import parse_event
from solver.errors import CaseError
from solver.plans.evaluate import running_plan
from solver.timeline.timeline import Timeline

TICK = timedelta(minutes=5)  # how often a screen follows the wall clock while the log stands still
_CLOCK_SKEW = timedelta(minutes=1)
_MOST_WITH_EFFECTS = 200

Data = dict[str, Any]


def request_of(person: Person, key: str, content: object) -> Request:
    def digest(value: object) -> str:
        return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()

    return Request(digest([person.name, key]), digest(content))


class Plant:
    def __init__(self, logs: Logs, wall: Callable[[], datetime] = datetime.now) -> None:
        self.logs, self.wall = logs, wall
        self._line_logs: dict[str, LineLog] = {}
        self._locks: defaultdict[str, threading.RLock] = defaultdict(threading.RLock)
        self._as_it_stood = lru_cache(maxsize=8)(self._read)

    def line_logs(self) -> list[LineLog]:
        return [self.at_head(key, head) for key, head in self.logs.heads().items()]

    def log(self, key: str) -> LineLog:
        if (head := self.logs.heads().get(key)) is None:
            raise Missing("There is no such line. Choose one on the Plant page.")
        return self.at_head(key, head)

    def now(self, log: LineLog) -> datetime:
        return log.now(self.wall().replace(microsecond=0))

    def live(self, log: LineLog) -> Snapshot:
        wall = self.wall()
        return Snapshot(log, log.now(wall - (wall - datetime.min) % TICK))

    def past(self, log: LineLog, at: datetime, upto: int | None) -> Snapshot:
        """With `upto`, from the log as it stood at that entry; otherwise from all that is known today."""
        if upto is not None and upto < log.head.number:
            log = self._as_it_stood(log.key, Head(log.head.epoch, upto))
        return Snapshot(log, min(at, self.now(log)) if upto is None else at, f"{at} {upto}")

    def create(self, case: Case | Data, clock: Clock, person: Person, request: Request | None = None) -> str:
        """From a valid case, or from the plain data of one without machines."""
        person.require("supervisor")
        if isinstance(case, dict):
            return self.logs.create(base_case(case).line.name, case, clock, [], request)
        if clock == "real" and case.events and Timeline(case).situation.now > self.wall():
            raise CaseError("This case has events in the future. Give the line a clock of its own.")
        base = as_json(case.model_copy(update={"events": ()}))
        return self.logs.create(case.line.name, base, clock, _opening_entries(case, person), request)

    def record(
        self, key: str, events: Sequence[Data], person: Person, request: Request | None = None, seen: int | None = None
    ) -> list[int]:
        """Stores all of the events or none, and returns their numbers. One without `at` happens now.

        `seen` is the last entry that the person knew of. A plan is refused if more than counts came after it.
        """

        def entries(log: LineLog) -> list[Entry]:
            now, made = self.now(log), []
            for data in events:
                event = parse_event({"at": now, **data})
                person.require(role_for(event, rings_locked=log.locked))
                ahead = log.timeline.situation.workdays.instant(event.at) - now
                if ahead > (_CLOCK_SKEW if log.clock == "real" else timedelta(0)):
                    raise CaseError(
                        f"at: lies in the future; on this line it is {wording.moment(now)}. "
                        "Give that time or an earlier one."
                    )
                if event.type == "plan" and seen is not None:
                    self.refuse_stale(log, seen)
                made.append(Entry("event", as_json(event), person.name))
            return made

        return self._append(key, entries, request, must_work=seen is not None)

    def undo(self, key: str, numbers: Sequence[int], person: Person, request: Request | None = None) -> list[int]:
        """Undoing an undo puts its entry back."""

        def entries(log: LineLog) -> list[Entry]:
            for number in sorted(set(numbers)):
                if number in log.undone:
                    raise Conflict("This has been undone already.")
                person.require(role_for(parse_event(self.undone_event(log, number).body), rings_locked=log.locked))
            return [Entry("undo", {"entry": number}, person.name) for number in sorted(set(numbers), reverse=True)]

        return self._append(key, entries, request)

    def undone_event(self, log: LineLog, number: int) -> Entry:
        """The event that this entry is, or in the end refers to."""
        found = self.logs.between(log.key, number - 1, number) if log.first_live <= number <= log.head.number else []
        if not found or found[0].kind not in ("event", "undo"):
            raise Conflict("This entry cannot be undone.")
        return found[0] if found[0].kind == "event" else self.undone_event(log, found[0].body["entry"])

    def switch(self, key: str, kind: Kind, body: Data, person: Person, request: Request | None = None) -> list[int]:
        """Records an entry that is no event: the clock of an example, the lock on the rings, archiving."""
        return self._append(key, lambda _: [Entry(kind, body, person.name)], request)

    def restart(self, key: str, person: Person, request: Request | None = None) -> list[int]:
        """Sets aside all that has happened, and repeats the entries that the line was made with."""
        opening = [Entry(entry.kind, entry.body, person.name) for entry in self.logs.opening(key)]
        return self._append(key, lambda _: [Entry("restart", {}, person.name), *opening], request)

    def _append(
        self, key: str, entries: Callable[[LineLog], list[Entry]], request: Request | None, *, must_work: bool = False
    ) -> list[int]:
        self.log(key)  # so that no lock is made for a line that does not exist
        with self._locks[key]:
            while True:  # until no other process has written in between
                log = self.log(key)
                if request and (first := self.logs.recorded_by(key, request)):
                    return [first]
                if not (new := entries(log)):
                    return []
                if log.archived and new[0].kind != "archive":
                    raise Conflict("This line is archived. Bring it back on the Line page first.")
                numbered: list[Entry] = []
                after = log
                for number, entry in enumerate(new, log.head.number + 1):
                    before, after = after, self._tried(after, [*numbered, replace(entry, number=number)], log)
                    now = self.now(after)
                    numbered.append(
                        replace(entry, number=number, effect=effect(Snapshot(before, now), Snapshot(after, now)))
                    )
                if must_work and new[-1].body.get("type") == "plan":
                    _refuse_broken(Snapshot(after, self.now(after)))
                if self.logs.append(key, log.head, numbered, request):
                    self._line_logs[key] = after
                    return [entry.number for entry in numbered]

    def _tried(self, log: LineLog, pending: list[Entry], stored: LineLog) -> LineLog:
        """`book` with the last of the pending entries. Raises CaseError if the log would stop making sense."""
        if extended := log.extended(pending[-1:]):
            return extended
        try:
            return self._read(log.key, stored.head, tuple(pending))
        except CaseError as error:
            reason = re.sub(r"^events\[\d+\] \((\w+)\)", r"with it, a \1 entry fails", error.problems[0])
            raise CaseError(
                f"This does not fit the log: {reason} If a later entry depends on it, undo that first."
            ) from None

    def refuse_stale(self, log: LineLog, seen: int) -> None:
        if log.material > seen:
            entry = self.logs.between(log.key, log.material - 1, log.material)[0]
            raise Conflict(
                f"Not applied: the line has changed since this plan was shown. {entry.who}: {entry_text(entry)}. "
                "Look at the new plan, then apply that."
            )

    def at_head(self, key: str, head: Head) -> LineLog:
        def is_current(log: LineLog | None) -> bool:
            return log is not None and log.head.epoch == head.epoch and log.head.number >= head.number

        if not is_current(self._line_logs.get(key)):
            with self._locks[key]:
                if not is_current(log := self._line_logs.get(key)):
                    same_log = log and log.head.epoch == head.epoch
                    newer = (
                        log.extended(self.logs.between(key, log.head.number, head.number)) if log and same_log else None
                    )
                    self._line_logs[key] = newer or self._read(key, head)
        return self._line_logs[key]

    def _read(self, key: str, head: Head, pending: tuple[Entry, ...] = ()) -> LineLog:
        data, clock = self.logs.base(key)
        return LineLog.read(
            key, clock, head.epoch, base_case(data), [*self.logs.between(key, 0, head.number), *pending]
        )


def _opening_entries(case: Case, person: Person) -> list[Entry]:
    """A case's events as entries. Those of a short history get their effect too."""
    if len(case.events) > _MOST_WITH_EFFECTS:
        return [Entry("event", as_json(event), person.name) for event in case.events]
    entries: list[Entry] = []
    empty = case.model_copy(update={"events": ()})
    log = LineLog.read("", "own", "", empty, [])
    instant = log.timeline.situation.workdays.instant
    for number, event in enumerate(sorted(case.events, key=lambda event: instant(event.at)), 1):
        entries.append(Entry("event", as_json(event), person.name, number=number))
        before, log = log, log.extended(entries[-1:]) or LineLog.read("", "own", "", empty, entries)
        now = log.timeline.situation.now
        entries[-1] = replace(entries[-1], effect=effect(Snapshot(before, now), Snapshot(log, now)))
    return entries


def _refuse_broken(snapshot: Snapshot) -> None:
    plan = running_plan(snapshot.situation)
    if plan is None or plan.violations:
        why = wording.listing(plan.violations) if plan else "it cannot run as the machines are now"
        raise Conflict(f"Not applied: {why}. Choose another plan, or change the requirement.")
