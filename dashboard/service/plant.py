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
from dashboard.service.book import Book, base_case
from dashboard.service.history import effect, entry_text
from dashboard.service.moment import Moment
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
        self._books: dict[str, Book] = {}
        self._locks: defaultdict[str, threading.RLock] = defaultdict(threading.RLock)
        self._as_it_stood = lru_cache(maxsize=8)(self._read)

    def books(self) -> list[Book]:
        return [self.at_head(key, head) for key, head in self.logs.heads().items()]

    def book(self, key: str) -> Book:
        if (head := self.logs.heads().get(key)) is None:
            raise Missing("There is no such line. Choose one on the Plant page.")
        return self.at_head(key, head)

    def now(self, book: Book) -> datetime:
        return book.now(self.wall().replace(microsecond=0))

    def live(self, book: Book) -> Moment:
        wall = self.wall()
        return Moment(book, book.now(wall - (wall - datetime.min) % TICK))

    def past(self, book: Book, at: datetime, upto: int | None) -> Moment:
        """With `upto`, from the log as it stood at that entry; otherwise from all that is known today."""
        if upto is not None and upto < book.head.number:
            book = self._as_it_stood(book.key, Head(book.head.epoch, upto))
        return Moment(book, min(at, self.now(book)) if upto is None else at, f"{at} {upto}")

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

        def entries(book: Book) -> list[Entry]:
            now, made = self.now(book), []
            for data in events:
                event = parse_event({"at": now, **data})
                person.require(role_for(event, rings_locked=book.locked))
                ahead = book.timeline.situation.workdays.instant(event.at) - now
                if ahead > (_CLOCK_SKEW if book.clock == "real" else timedelta(0)):
                    raise CaseError(
                        f"at: lies in the future; on this line it is {wording.moment(now)}. "
                        "Give that time or an earlier one."
                    )
                if event.type == "plan" and seen is not None:
                    self.refuse_stale(book, seen)
                made.append(Entry("event", as_json(event), person.name))
            return made

        return self._append(key, entries, request, must_work=seen is not None)

    def undo(self, key: str, numbers: Sequence[int], person: Person, request: Request | None = None) -> list[int]:
        """Undoing an undo puts its entry back."""

        def entries(book: Book) -> list[Entry]:
            for number in sorted(set(numbers)):
                if number in book.undone:
                    raise Conflict("This has been undone already.")
                person.require(role_for(parse_event(self.undone_event(book, number).body), rings_locked=book.locked))
            return [Entry("undo", {"entry": number}, person.name) for number in sorted(set(numbers), reverse=True)]

        return self._append(key, entries, request)

    def undone_event(self, book: Book, number: int) -> Entry:
        """The event that this entry is, or in the end refers to."""
        found = self.logs.between(book.key, number - 1, number) if book.first_live <= number <= book.head.number else []
        if not found or found[0].kind not in ("event", "undo"):
            raise Conflict("This entry cannot be undone.")
        return found[0] if found[0].kind == "event" else self.undone_event(book, found[0].body["entry"])

    def switch(self, key: str, kind: Kind, body: Data, person: Person, request: Request | None = None) -> list[int]:
        """Records an entry that is no event: the clock of an example, the lock on the rings, archiving."""
        return self._append(key, lambda _: [Entry(kind, body, person.name)], request)

    def restart(self, key: str, person: Person, request: Request | None = None) -> list[int]:
        """Sets aside all that has happened, and repeats the entries that the line was made with."""
        opening = [Entry(entry.kind, entry.body, person.name) for entry in self.logs.opening(key)]
        return self._append(key, lambda _: [Entry("restart", {}, person.name), *opening], request)

    def _append(
        self, key: str, entries: Callable[[Book], list[Entry]], request: Request | None, *, must_work: bool = False
    ) -> list[int]:
        self.book(key)  # so that no lock is made for a line that does not exist
        with self._locks[key]:
            while True:  # until no other process has written in between
                book = self.book(key)
                if request and (first := self.logs.recorded_by(key, request)):
                    return [first]
                if not (new := entries(book)):
                    return []
                if book.archived and new[0].kind != "archive":
                    raise Conflict("This line is archived. Bring it back on the Line page first.")
                numbered: list[Entry] = []
                after = book
                for number, entry in enumerate(new, book.head.number + 1):
                    before, after = after, self._tried(after, [*numbered, replace(entry, number=number)], book)
                    now = self.now(after)
                    numbered.append(
                        replace(entry, number=number, effect=effect(Moment(before, now), Moment(after, now)))
                    )
                if must_work and new[-1].body.get("type") == "plan":
                    _refuse_broken(Moment(after, self.now(after)))
                if self.logs.append(key, book.head, numbered, request):
                    self._books[key] = after
                    return [entry.number for entry in numbered]

    def _tried(self, book: Book, pending: list[Entry], stored: Book) -> Book:
        """`book` with the last of the pending entries. Raises CaseError if the log would stop making sense."""
        if extended := book.extended(pending[-1:]):
            return extended
        try:
            return self._read(book.key, stored.head, tuple(pending))
        except CaseError as error:
            reason = re.sub(r"^events\[\d+\] \((\w+)\)", r"with it, a \1 entry fails", error.problems[0])
            raise CaseError(
                f"This does not fit the log: {reason} If a later entry depends on it, undo that first."
            ) from None

    def refuse_stale(self, book: Book, seen: int) -> None:
        if book.material > seen:
            entry = self.logs.between(book.key, book.material - 1, book.material)[0]
            raise Conflict(
                f"Not applied: the line has changed since this plan was shown. {entry.who}: {entry_text(entry)}. "
                "Look at the new plan, then apply that."
            )

    def at_head(self, key: str, head: Head) -> Book:
        def is_current(book: Book | None) -> bool:
            return book is not None and book.head.epoch == head.epoch and book.head.number >= head.number

        if not is_current(self._books.get(key)):
            with self._locks[key]:
                if not is_current(book := self._books.get(key)):
                    same_log = book and book.head.epoch == head.epoch
                    newer = (
                        book.extended(self.logs.between(key, book.head.number, head.number))
                        if book and same_log
                        else None
                    )
                    self._books[key] = newer or self._read(key, head)
        return self._books[key]

    def _read(self, key: str, head: Head, pending: tuple[Entry, ...] = ()) -> Book:
        data, clock = self.logs.base(key)
        return Book.read(key, clock, head.epoch, base_case(data), [*self.logs.between(key, 0, head.number), *pending])


def _opening_entries(case: Case, person: Person) -> list[Entry]:
    """A case's events as entries. Those of a short history get their effect too."""
    if len(case.events) > _MOST_WITH_EFFECTS:
        return [Entry("event", as_json(event), person.name) for event in case.events]
    entries: list[Entry] = []
    empty = case.model_copy(update={"events": ()})
    book = Book.read("", "own", "", empty, [])
    instant = book.timeline.situation.workdays.instant
    for number, event in enumerate(sorted(case.events, key=lambda event: instant(event.at)), 1):
        entries.append(Entry("event", as_json(event), person.name, number=number))
        before, book = book, book.extended(entries[-1:]) or Book.read("", "own", "", empty, entries)
        now = book.timeline.situation.now
        entries[-1] = replace(entries[-1], effect=effect(Moment(before, now), Moment(book, now)))
    return entries


def _refuse_broken(moment: Moment) -> None:
    plan = running_plan(moment.situation)
    if plan is None or plan.violations:
        why = wording.listing(plan.violations) if plan else "it cannot run as the machines are now"
        raise Conflict(f"Not applied: {why}. Choose another plan, or change the requirement.")
