"""Reads a line's log from the database, starting at the latest checkpoint that still holds."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import lru_cache, partial

from dashboard.errors import Trouble
from dashboard.service.clocks import rewound, with_second_hour
from dashboard.service.inner_counts import counts_that_matter
from dashboard.service.line_log import LineLog, base_case, zone_named_by
from dashboard.service.log_replay import Checkpoint, LoggedEvent, LogSection, play
from dashboard.storage import Entry, Head, Logs
from solver.domain import Case, parse_event
from solver.lazy import lazy
from solver.timeline import timed_events
from solver.worktime import Workdays


@dataclass(frozen=True)
class _Marks:
    """What the entries that are no events say about those that are."""

    entries: list[Entry]

    @lazy
    def first_live(self) -> int:
        return max((entry.number for entry in self.entries if entry.kind == "restart"), default=1)

    @lazy
    def undone(self) -> frozenset[int]:
        undone: set[int] = set()
        for entry in reversed(self.entries):
            if entry.kind == "undo" and entry.number not in undone:
                undone.add(entry.body["entry"])
        return frozenset(undone)

    @property
    def rewinds(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind == "rewind" and entry.number not in self.undone]

    def changed_since(self, head: int) -> set[int] | None:
        """The events that were undone or put back after this entry. None if any event may have changed."""
        marks = {entry.number: entry for entry in self.entries}
        changed = set()
        for entry in (entry for entry in self.entries if entry.number > head):
            number = entry.number
            while number in marks and marks[number].kind == "undo":
                number = marks[number].body["entry"]
            if number not in marks:
                changed.add(number)
            elif marks[number].kind in ("rewind", "restart"):
                return None
        return changed


class LogReader:
    """Of one line. `zone` is the server's, which a line on the real clock has unless it names its own."""

    def __init__(self, logs: Logs, key: str, epoch: str, zone: str | None) -> None:
        self._logs, self._key, self.epoch = logs, key, epoch
        data, self._clock = logs.base(key)
        self._base = in_zone(base_case(data), zone if self._clock == "real" else None)
        self._variant = f"{epoch} {self._base.calendar.time_zone}"
        self._kept_before = lru_cache(maxsize=4)(self._read_before)

    def read(self, head: Head, pending: Sequence[Entry] = ()) -> LineLog:
        """With `pending` after `head`, as if they were stored. Raises CaseError if the log makes no sense then."""
        marks = self._marks(head, pending)
        span, events = self._span(head, marks, pending, self._logs.checkpoints.latest_first(self._key, self._variant))
        head = Head(head.epoch, head.number + len(pending))
        log = LineLog(
            self._key,
            self._clock,
            head,
            **play(span, head.number)._asdict(),
            read_span=self._reaching,
            material=span.origin.material if span.origin else 0,
            first_live=marks.first_live,
            undone=marks.undone,
        )
        return log.with_marks(sorted([*marks.entries, *events], key=lambda entry: entry.number))

    def settled(self, log: LineLog) -> LineLog:
        """Stores the log's new checkpoints, and returns it without the events that they hold."""
        if log.recent.old_events():
            played = play(log.recent, log.head.number)
            log = replace(log, recent=played.recent, unsaved={**log.unsaved, **played.unsaved})
        if log.unsaved:
            with suppress(Trouble):  # the server's log has it, and without them reading is only slower
                self._logs.checkpoints.replace(self._key, self._variant, log.unsaved)
            log = replace(log, unsaved={})
        return log

    def _reaching(self, log: LineLog, since: datetime | None) -> LogSection:
        """The log's events from `since` on. Those before its checkpoint are read from the database, and cached."""
        origin = log.recent.origin
        assert origin is not None
        if since is None:
            before = self._read_before(origin.head, origin.place, None)
        else:
            before = self._kept_before(origin.head, origin.place, since.replace(hour=0, minute=0, second=0))
        return replace(before, standing=before.standing + log.recent.standing)

    def _read_before(self, head: int, place: tuple[datetime, int], since: datetime | None) -> LogSection:
        stored = self._logs.checkpoints.latest_first(self._key, self._variant) if since else ()
        early = (origin for origin in stored if since and _comparable(origin.place[0]) < _comparable(since))
        span, _ = self._span(Head(self.epoch, head), self._marks(Head(self.epoch, head), ()), (), early)
        return replace(span, standing=tuple(standing for standing in span.standing if standing.place <= place))

    def _marks(self, head: Head, pending: Sequence[Entry]) -> _Marks:
        return _Marks([*self._logs.marks(self._key, head.number), *(e for e in pending if e.kind != "event")])

    def _span(
        self, head: Head, marks: _Marks, pending: Sequence[Entry], origins: Iterable[Checkpoint]
    ) -> tuple[LogSection, list[Entry]]:
        """The events after the first of `origins` that is still valid, else all of them; and their entries."""

        def events_from(first: int) -> list[Entry]:
            stored = self._logs.events(self._key, first, head.number, marks.undone)
            return [*stored, *(entry for entry in pending if entry.kind == "event")]

        earliest_change = None
        for origin in origins:
            changed = marks.changed_since(origin.head)
            if origin.head > head.number or changed is None or any(n <= origin.first_left for n in changed):
                continue
            if earliest_change and earliest_change <= origin.place:
                continue
            entries, workdays = events_from(origin.first_left), origin.timeline.situation.workdays
            base = self._with_first_zone(in_zone(self._base, workdays.calendar.time_zone), entries, marks)
            if base.calendar.time_zone and not workdays.calendar.time_zone:
                break
            timed = self._timed_with_inner_counts(workdays, entries, marks)
            new = (s.place for s in timed if s.entry.number > origin.head or s.entry.number in changed)
            if (earliest_change := min(new, default=None)) is None or earliest_change > origin.place:
                left = (s for s in timed if s.place > origin.place and s.entry.number not in marks.undone)
                return LogSection(base, origin, tuple(left)), entries
        entries = events_from(marks.first_live)
        base = self._with_first_zone(self._base, entries, marks)
        standing = [entry for entry in entries if entry.number not in marks.undone]
        return LogSection(
            base, None, tuple(self._timed_with_inner_counts(Workdays(base.calendar), standing, marks))
        ), entries

    def _timed_with_inner_counts(self, workdays: Workdays, entries: list[Entry], marks: _Marks) -> list[LoggedEvent]:
        timed, no_events = _timed(workdays, entries, marks), {entry.number for entry in marks.entries} | marks.undone
        if more := counts_that_matter(timed, workdays.calendar, no_events, partial(self._logs.between, self._key)):
            return _timed(workdays, sorted([*entries, *more], key=lambda entry: entry.number), marks)
        return timed

    @staticmethod
    def _with_first_zone(base: Case, entries: list[Entry], marks: _Marks) -> Case:
        """A line's first time zone holds from its start."""
        zones = (zone_named_by(entry) for entry in entries if entry.number not in marks.undone)
        return in_zone(base, next(filter(None, zones), None))


def in_zone(case: Case, zone: str | None) -> Case:
    if case.calendar.time_zone or zone is None:
        return case
    return case.model_copy(update={"calendar": case.calendar.model_copy(update={"time_zone": zone})})


def _timed(workdays: Workdays, entries: list[Entry], marks: _Marks) -> list[LoggedEvent]:
    """The events of these entries in time order. `workdays` is in force before the first."""
    events = [parse_event(entry.body) for entry in entries]
    if zone := workdays.calendar.time_zone:
        events = with_second_hour(entries, events, zone)
    for rewind in marks.rewinds:
        events = rewound(entries, events, rewind, workdays)
    return [LoggedEvent(at, entries[index], event) for at, index, event in timed_events(events, workdays)]


def _comparable(when: datetime) -> datetime:
    return when if when.tzinfo else when.replace(tzinfo=UTC)
