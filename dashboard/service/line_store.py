"""All lines of the installation: reads their logs, and is the only writer to them."""

import hashlib
import json
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

from dashboard.errors import Conflict, Missing, Trouble
from dashboard.roles import Person, Role, role_for
from dashboard.service.clocks import server_zone, wall_clock
from dashboard.service.history import effect_of, entry_text, opening_entries
from dashboard.service.line_log import LineLog
from dashboard.service.log_reader import LogReader, in_zone
from dashboard.service.snapshot import Snapshot
from dashboard.storage import ClockKind, Entry, EntryKind, Head, Logs, Request
from solver import wording
from solver.analysis import may_run_late
from solver.domain import Case, Event, as_json, parse_event
from solver.errors import CaseError, quoted
from solver.language import plural, shown, tr
from solver.plans import Situation, carried_on, running_plan
from solver.timeline import Timeline, after_event

_TICK_MINUTES = 5  # how often a screen follows the wall clock while the log stands still
_CLOCK_SKEW = timedelta(minutes=1)  # by which a gateway's clock may be ahead
_LONGEST_QUEUE = 12.0  # seconds
_MOST_UNDONE = 100
_MOST_CAUGHT_UP = 1_000  # entries of another process; with more, reading the log anew is quicker
_DECISIONS = ("plan", "queue", "switch")
UNDOABLE = ("event", "undo", "done", "rewind")
Events = Sequence[Event] | Callable[[Snapshot], Sequence[Event]]


def request_of(person: Person, key: str, content: object) -> Request:
    def digest(value: object) -> str:
        return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()

    return Request(digest([person.name, key]), digest(content))


def role_to_undo(entry: Entry, log: LineLog) -> Role:
    """For an entry that `LineStore.undone_event` gave."""
    if entry.kind == "event":
        return role_for(parse_event(entry.body), rings_locked=log.locked)
    return "operator" if entry.kind == "done" else "supervisor"


def as_steps(entries: Sequence[Entry]) -> list[list[Entry]]:
    """The entries in order, with those together that one tap or request made, and that are undone as one."""
    steps: list[list[Entry]] = []
    for entry in entries:
        if entry.continues and steps and steps[-1][0].kind in UNDOABLE:
            steps[-1].append(entry)
        else:
            steps.append([entry])
    return steps


class LineStore:
    def __init__(self, logs: Logs, wall: Callable[[], datetime] = wall_clock, zone: str | None = None) -> None:
        """`zone` is that of lines on the real clock which name none. By default it is this computer's."""
        self.logs, self.wall, self.zone = logs, wall, zone or server_zone()
        self._line_logs: dict[str, LineLog] = {}
        self._readers: dict[str, LogReader] = {}
        self._locks: defaultdict[str, threading.RLock] = defaultdict(threading.RLock)
        self._as_it_stood = lru_cache(maxsize=8)(lambda key, head: self._reader(key, head).read(head))

    def line_logs(self) -> list[LineLog]:
        return [self.at_head(key, head) for key, head in self.logs.heads().items()]

    def log(self, key: str) -> LineLog:
        if (head := self.logs.heads().get(key)) is None:
            raise Missing(tr("There is no such line. Choose one on the Plant page."))
        return self.at_head(key, head)

    def now(self, log: LineLog) -> datetime:
        return log.now(self.wall().replace(microsecond=0))

    def live(self, log: LineLog) -> Snapshot:
        wall = self.wall()
        tick = wall.replace(minute=wall.minute - wall.minute % _TICK_MINUTES, second=0, microsecond=0)
        return Snapshot(log, log.now(tick))

    def past(self, log: LineLog, at: datetime, upto: int | None) -> Snapshot:
        """The line at a past time: as the log had it at entry `upto`, or else by all that is known today."""
        if upto is not None and upto < log.head.number:
            log = self._as_it_stood(log.key, Head(log.head.epoch, upto))
        return Snapshot(log, min(log.instant(at), self.now(log)) if upto is None else at, f"{at} {upto}")

    def clock_warning(self, log: LineLog) -> str | None:
        """A warning while the log is ahead of the wall clock, else None. `rewind` mends that."""
        if log.clock != "real" or (now := self.now(log)) - (wall := log.instant(self.wall())) <= 2 * _CLOCK_SKEW:
            return None
        return tr(
            "This line's log is ahead of the server's clock: it has reached {reached}, and the clock says {clock}. "
            "If the clock is wrong, set it. If it is right, a supervisor can bring the log back to it on Dispatch.",
            reached=wording.moment(now, wall),
            clock=wording.moment(wall, now),
        )

    def create(self, case: Case, clock: ClockKind, person: Person, request: Request | None = None) -> str:
        """Returns the new line's key."""
        person.require("supervisor")
        played = in_zone(case, self.zone if clock == "real" else None)
        last = Timeline(played).situation
        if clock == "real" and case.events and last.now > last.workdays.instant(self.wall()):
            raise CaseError(tr("This case has events in the future. Give the line a clock of its own."))
        base = as_json(case.model_copy(update={"events": ()}))
        return self.logs.create(case.line.name, base, clock, opening_entries(played, person.name), request)

    def record(
        self,
        key: str,
        events: Events,
        person: Person,
        request: Request | None = None,
        seen: int | None = None,
        *,
        must_work: bool = False,
    ) -> list[int]:
        """Stores all of the events or none, and returns their numbers.

        Events that depend on the line can be given as a function, which sees the line just as they follow it. `seen`
        is the last entry that the person knew of: a plan, queue or switch is refused if more than counts came after
        it. With `must_work`, a plan that breaks a rule is refused too, unless it is meant to run late or only
        waits or rebooks. A plan without `overtime` is stored with what it would book.
        """

        def entries(log: LineLog) -> list[Entry]:
            now, made = self.now(log), []
            for undated in events(Snapshot(log, now)) if callable(events) else events:
                event = self._dated(log, undated.dated(now), now)
                person.require(role_for(event, rings_locked=log.locked))
                if event.type in _DECISIONS and seen is not None:
                    self.refuse_stale(log, seen)
                made.append(Entry("event", as_json(event), person.name))
            return made

        return self._append(key, entries, request, must_work=must_work)

    def confirm_settings(
        self,
        key: str,
        operations: Sequence[str] | None,
        person: Person,
        request: Request | None = None,
        plan: int | None = None,
    ) -> list[int]:
        """Ticks these operations off the checklist, or with None all. `plan` is the entry whose checklist was seen."""
        person.require("operator")

        def entries(log: LineLog) -> list[Entry]:
            applied = log.applied
            if applied is None or plan not in (None, applied.entry):
                raise Conflict(tr("This checklist is no longer the running plan's. Look at the new one."))
            if unasked := sorted(set(operations or ()) - {change.operation for change in applied.changes}):
                raise Conflict(
                    tr(
                        "The running plan asks for no new setting on {machine}.",
                        machine=quoted(log.line.label(unasked[0])),
                    )
                )
            ticked = (c.operation for c in applied.pending if operations is None or c.operation in operations)
            return [Entry("done", {"plan": applied.entry, "machine": name}, person.name) for name in ticked]

        return self._append(key, entries, request)

    def rewind(self, key: str, person: Person, request: Request | None = None) -> list[int]:
        """Brings the events that lie ahead of the wall clock back to it. None is lost, and this can be undone."""
        person.require("supervisor")

        def entries(log: LineLog) -> list[Entry]:
            if not self.clock_warning(log):
                raise Conflict(tr("This line's log is not ahead of the clock."))
            return [Entry("rewind", {"to": log.instant(self.wall().replace(microsecond=0)).isoformat()}, person.name)]

        return self._append(key, entries, request)

    def undo(self, key: str, numbers: Sequence[int], person: Person, request: Request | None = None) -> list[int]:
        """Records an undo of each of these entries, and of those that were recorded as one with them.

        Undoing an undo puts its entry back.
        """
        if len(numbers) > _MOST_UNDONE:
            raise CaseError(
                plural(
                    _MOST_UNDONE,
                    "At most {count} entry can be undone at once. Choose fewer.",
                    "At most {count} entries can be undone at once. Choose fewer.",
                )
            )

        def entries(log: LineLog) -> list[Entry]:
            if log.undone.intersection(numbers):
                raise Conflict(tr("This has been undone already."))
            whole = {*numbers, *(each for number in numbers for each in self._recorded_with(log, number))} - log.undone
            for number in sorted(whole):
                person.require(role_to_undo(self.undone_event(log, number), log))
            return [Entry("undo", {"entry": number}, person.name) for number in sorted(whole, reverse=True)]

        return self._append(key, entries, request)

    def _recorded_with(self, log: LineLog, number: int) -> list[int]:
        near = self.logs.between(log.key, max(0, number - _MOST_UNDONE), min(log.head.number, number + _MOST_UNDONE))
        own = next((step for step in as_steps(near) if step[0].number <= number <= step[-1].number), [])
        return [entry.number for entry in own]

    def undone_event(self, log: LineLog, number: int) -> Entry:
        """The entry with this number, or if that is an undo, the entry that it finally refers to."""
        found = self.logs.between(log.key, number - 1, number) if log.first_live <= number <= log.head.number else []
        if not found or found[0].kind not in UNDOABLE:
            raise Conflict(tr("This entry cannot be undone."))
        return self.undone_event(log, found[0].body["entry"]) if found[0].kind == "undo" else found[0]

    def mark(
        self, key: str, kind: EntryKind, body: Mapping[str, str | int], person: Person, request: Request | None = None
    ) -> list[int]:
        """Records an entry that is no event: the clock of an example, the lock on the rings, archiving, a note."""
        return self._append(key, lambda _: [Entry(kind, dict(body), person.name)], request)

    def restart(self, key: str, person: Person, request: Request | None = None) -> list[int]:
        """Sets aside all that has happened, and repeats the entries that the line was made with."""
        opening = [Entry(entry.kind, entry.body, person.name) for entry in self.logs.opening(key)]
        return self._append(key, lambda _: [Entry("restart", {}, person.name), *opening], request)

    def refuse_stale(self, log: LineLog, seen: int) -> None:
        if log.material > seen:
            entry = self.logs.between(log.key, log.material - 1, log.material)[0]
            raise Conflict(
                tr(
                    "Not applied: the line has changed since this was shown. {who}: {what}. Look at it again.",
                    who=shown(entry.who),
                    what=entry_text(entry, log.line),
                )
            )

    def at_head(self, key: str, head: Head) -> LineLog:
        def is_current(log: LineLog | None) -> bool:
            return log is not None and log.head.epoch == head.epoch and log.head.number >= head.number

        if not is_current(self._line_logs.get(key)):
            with self._locks[key]:
                if not is_current(log := self._line_logs.get(key)):
                    newer, reader = None, self._reader(key, head)
                    if log and log.head.epoch == head.epoch and head.number - log.head.number <= _MOST_CAUGHT_UP:
                        newer = log.extended(self.logs.between(key, log.head.number, head.number))
                    self._line_logs[key] = reader.settled(newer or reader.read(head))
        return self._line_logs[key]

    def _reader(self, key: str, head: Head) -> LogReader:
        reader = self._readers.get(key)
        if reader is None or reader.epoch != head.epoch:
            reader = self._readers[key] = LogReader(self.logs, key, head.epoch, self.zone)
        return reader

    def _dated(self, log: LineLog, event: Event, now: datetime) -> Event:
        """With its time as the line holds times. On the real clock, the wall clock says what lies in the future."""
        at, real = log.timeline.situation.workdays.instant(event.at), log.clock == "real"
        present = log.instant(self.wall()) if real else now
        if at != now and at - present > (_CLOCK_SKEW if real else timedelta(0)):
            problem = tr(
                "lies in the future; on this line it is {now}. Give that time or an earlier one.",
                now=wording.moment(present),
            )
            raise CaseError(f"at: {problem}")
        return event.model_copy(update={"at": at}) if isinstance(event.at, datetime) else event

    def _append(
        self, key: str, entries: Callable[[LineLog], list[Entry]], request: Request | None, *, must_work: bool = False
    ) -> list[int]:
        self.log(key)  # so that no lock is made for a line that does not exist
        with self._turn_to_write(key):
            while True:  # until no other process has written in between
                log = self.log(key)
                if request and (made := self.logs.recorded_by(key, request)):
                    return made
                if not (new := entries(log)):
                    return []
                if log.archived and new[0].kind != "archive":
                    raise Conflict(tr("This line is archived. Bring it back on the Set-up page first."))
                numbered, after = self._tried(log, new)
                if must_work and new[-1].body.get("type") == "plan":
                    _refuse_broken(log.timeline.situation, Snapshot(after, self.now(after)).situation)
                if self.logs.append(key, log.head, numbered, request):
                    break
            self._line_logs[key] = self._reader(key, log.head).settled(after)
        with suppress(Trouble):  # the entries are stored, and the next batch catches up
            self.logs.pack_after(key, log.head.number, after.head.number)
        return [entry.number for entry in numbered]

    @contextmanager
    def _turn_to_write(self, key: str) -> Iterator[None]:
        """Holds the line's write lock. Raises Trouble after a while, so that counts cannot use up every thread."""
        if not self._locks[key].acquire(timeout=_LONGEST_QUEUE):
            raise Trouble(tr("This line's log is busy, and nothing was recorded. Try again in a moment."))
        try:
            yield
        finally:
            self._locks[key].release()

    def _tried(self, stored: LineLog, new: list[Entry]) -> tuple[list[Entry], LineLog]:
        """The entries with their numbers and effects, and the log after them. Raises if it would stop making sense."""
        numbered: list[Entry] = []
        log, recorded_at = stored, self.wall().astimezone().replace(tzinfo=None)
        for number, entry in enumerate(new, stored.head.number + 1):
            if entry.body.get("type") == "plan" and new[0].kind == "event":
                entry = replace(entry, body=_with_its_overtime(log, entry.body))
            entry = replace(entry, number=number, recorded_at=recorded_at, effect={"at": self.now(log).isoformat()})
            after = log.extended([entry]) or self._read_with(stored, [*numbered, entry])
            entry.effect.update(effect_of(entry, log, after, self.now(after), checklist=new[0].kind != "restart"))
            numbered.append(entry)
            log = after
        return numbered, log

    def _read_with(self, stored: LineLog, pending: list[Entry]) -> LineLog:
        try:
            return self._reader(stored.key, stored.head).read(stored.head, pending)
        except CaseError as error:
            raise CaseError(
                # Translators: the problem is a whole sentence, such as "entry 5 (plan) fails: …".
                tr(
                    "This does not fit the log: {problem} If a later entry depends on it, undo that first.",
                    problem=error,
                )
            ) from None


def _with_its_overtime(log: LineLog, body: dict[str, Any]) -> dict[str, Any]:
    """A plan's event with the overtime that it books, so that it replays alike in every version."""
    event = parse_event(body)
    if event.type != "plan" or event.overtime is not None:
        return body
    with suppress(CaseError):  # trying the event reports it
        situation = Snapshot(log, log.instant(event.at)).situation
        if situation.remaining and (plan := carried_on(after_event(situation, event))):
            return as_json(event.model_copy(update={"overtime": plan.overtime}))
    return body


def _refuse_broken(before: Situation, after: Situation) -> None:
    if (plan := running_plan(after)) is None:
        why = tr("it cannot run as the machines are now")
    else:
        carries_on = plan.same_as(old := carried_on(before, as_booked=True)) and bool(
            before.failed or (old and old.overtime != plan.overtime)
        )
        meant = may_run_late(plan) and (after.minimises_expected_cost or bool(after.run and after.run.chosen))
        why = "" if carries_on or meant else wording.listing(plan.violations)
    if why:
        raise Conflict(tr("Not applied: {problems}. Choose another plan, or change the requirement.", problems=why))
