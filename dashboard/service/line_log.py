"""A line's log in memory: its recent events, its lock and clock, and the timeline up to the last event.

It holds the present order's events and few more, however old the line is. Older ones are read when they are asked for.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any

from dashboard.service.checklist import Applied, Confirmation, LastPlan
from dashboard.service.log_replay import Checkpoint, LoggedEvent, LogSection, is_material, step
from dashboard.service.notes import Note, notes_after
from dashboard.storage import ClockKind, Entry, Head
from solver.domain import Case, Event, Line, Order, parse, parse_event
from solver.lazy import lazy
from solver.timeline import Timeline


def base_case(data: dict[str, Any]) -> Case:
    """A line that was made in the browser in version 0.1 started without machines, which no case file may."""
    if data["line"]["machines"]:
        return parse(Case, data)
    line = Line.model_construct(name=data["line"]["name"], sync_margin_s=10.0, machines=())
    return Case.model_construct(format=data["format"], line=line, order=parse(Order, data["order"]))


@dataclass(frozen=True)
class LineLog:
    key: str
    clock: ClockKind
    head: Head
    recent: LogSection
    timeline: Timeline  # as of the last event; copy it before moving it
    last_plan: LastPlan | None
    unsaved: Mapping[int, Checkpoint]
    read_span: Callable[["LineLog", datetime | None], LogSection]  # from the database
    material: int = 0  # the last entry that is more than a count, a note or a tap on the checklist
    first_live: int = 1  # entries before this belong to an earlier play of an example
    undone: frozenset[int] = frozenset()
    confirmations: Mapping[str, Confirmation] = field(default_factory=dict)  # of the last plan, by operation
    notes: tuple[Note, ...] = ()
    own_time: datetime | None = None
    locked: bool = False
    archived: bool = False

    @property
    def is_in_the_plant(self) -> bool:
        """Neither a practice line nor an archived one."""
        return self.clock == "real" and not self.archived

    @property
    def line(self) -> Line:
        return self.timeline.situation.line

    @property
    def name(self) -> str:
        return self.line.name or self.key

    @property
    def events(self) -> tuple[Event, ...]:
        """The events that are not undone, in time order: at least the present order's and the last week's."""
        return self.recent.events

    @property
    def case(self) -> Case:
        """With every event that stands. This takes longer the older the line is."""
        return self.recent.base.model_copy(update={"events": self.reaching(None).events})

    @property
    def last_event_at(self) -> datetime | None:
        return self.timeline.situation.now if self.recent.standing or self.recent.origin else None

    @lazy
    def applied(self) -> Applied | None:
        """The running plan's entry and checklist. None while no plan runs."""
        return self.last_plan.applied(self.confirmations) if self.last_plan and self.timeline.situation.run else None

    def instant(self, when: date) -> datetime:
        """In the form in which this line holds times: with its zone's offset, or without a zone with none."""
        workdays = self.timeline.situation.workdays
        if isinstance(when, datetime) and not workdays.calendar.time_zone:
            when = when.replace(tzinfo=None)
        return workdays.instant(when)

    def now(self, wall: datetime) -> datetime:
        """The line's present time. It is never before the last event, even if the wall clock is put back."""
        if self.clock == "real":
            return max(filter(None, [self.instant(wall), self.last_event_at]))
        return max(filter(None, [self.own_time and self.instant(self.own_time), self.timeline.situation.now]))

    def reaching(self, since: datetime | None) -> LogSection:
        """The events from this instant on, or with None from the very start, and perhaps some earlier ones."""
        since = since and self.instant(since)
        return self.recent if self.recent.reaches(since) else self.read_span(self, since)

    def extended(self, entries: Sequence[Entry]) -> "LineLog | None":
        """The log with these later entries. None if they change the past, which takes reading it again."""
        timeline, last_plan, standing = self.timeline.copy(), self.last_plan, list(self.recent.standing)
        for entry in entries:
            if entry.kind in ("undo", "rewind", "restart"):
                return None
            if entry.kind == "event":
                event, workdays = parse_event(entry.body), timeline.situation.workdays
                if zone_named_by(entry) and not workdays.calendar.time_zone:
                    return None  # a line's first zone holds from its start
                if (at := workdays.instant(event.at)) < timeline.situation.now:
                    return None
                if standing and timeline.overrides_the_last_count(event, at):
                    standing.pop()
                standing.append(LoggedEvent(at, entry, event))
                last_plan = step(timeline, standing[-1]) or last_plan
        recent = replace(self.recent, standing=tuple(standing))
        confirmations = self.confirmations if last_plan is self.last_plan else {}
        log = replace(self, recent=recent, timeline=timeline, last_plan=last_plan, confirmations=confirmations)
        return log.with_marks(entries)

    def with_marks(self, entries: Sequence[Entry]) -> "LineLog":
        """The log with the clock, lock, archiving, notes and checklist taps of these entries applied."""
        changes: dict[str, Any] = {}
        confirmations, plan = dict(self.confirmations), self.last_plan and self.last_plan.entry.number
        for entry in entries:
            changes["head"] = Head(self.head.epoch, max(self.head.number, entry.number))
            if is_material(entry):
                changes["material"] = max(self.material, entry.number)
            if entry.kind in ("clock", "restart"):
                changes["own_time"] = datetime.fromisoformat(entry.body["to"]) if entry.body else None
            elif entry.kind in ("lock", "archive"):
                changes["locked" if entry.kind == "lock" else "archived"] = entry.body["on"]
            elif entry.kind in ("note", "read") and entry.number >= self.first_live:
                changes["notes"] = notes_after(changes.get("notes", self.notes), entry, self.instant)
            elif entry.kind == "done" and entry.body["plan"] == plan and entry.number not in self.undone:
                at = self.instant(datetime.fromisoformat(entry.effect["at"]))
                confirmations[entry.body["machine"]] = Confirmation(entry.who, at, entry.number)
        return replace(self, confirmations=confirmations, **changes)


def zone_named_by(entry: Entry) -> str | None:
    zone: str | None = (entry.body.get("calendar") or {}).get("time_zone")
    return zone
