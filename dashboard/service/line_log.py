"""A line's log read into a case: the events that stand, the switches, and the timeline up to the last event."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from dashboard.storage.logs import Clock, Entry, Head
from solver.domain.case import Case
from solver.domain.events import Event
from solver.domain.line import Line
from solver.domain.order import Order
from solver.domain.parsing import parse, parse_event
from solver.errors import CaseError
from solver.limits import MAX_EVENTS
from solver.timeline.timeline import Timeline, in_time_order


def base_case(data: dict[str, Any]) -> Case:
    """A line made in the browser starts without machines, which no case file may."""
    if data["line"]["machines"]:
        return parse(Case, data)
    line = Line.model_construct(name=data["line"]["name"], sync_margin_s=10.0, machines=())
    return Case.model_construct(format=data["format"], line=line, order=parse(Order, data["order"]))


@dataclass(frozen=True)
class LineLog:
    key: str
    clock: Clock
    head: Head
    case: Case  # its events are those that stand, in time order
    timeline: Timeline  # as of the last of them; copy it before moving it
    material: int = 0  # the last entry that is more than a count
    first_live: int = 1  # entries before this belong to an earlier play of an example
    undone: frozenset[int] = frozenset()
    own_time: datetime | None = None
    locked: bool = False
    archived: bool = False

    @property
    def name(self) -> str:
        return self.timeline.situation.line.name or self.key

    @property
    def last_event_at(self) -> datetime | None:
        return self.timeline.situation.now if self.case.events else None

    def now(self, wall: datetime) -> datetime:
        """Never before the last event, so that the log keeps its order when the wall clock is put back."""
        if self.clock == "real":
            return max(wall, self.last_event_at or wall)
        return max(filter(None, [self.own_time, self.timeline.situation.now]))

    @classmethod
    def read(cls, key: str, clock: Clock, epoch: str, base: Case, entries: Sequence[Entry]) -> "LineLog":
        """Raises CaseError if the events that stand make no sense in their order."""
        first_live = max((entry.number for entry in entries if entry.kind == "restart"), default=1)
        undone: set[int] = set()
        for entry in reversed(entries):
            if entry.kind == "undo" and entry.number not in undone:
                undone.add(entry.body["entry"])
        standing = [e for e in entries if e.kind == "event" and e.number >= first_live and e.number not in undone]
        case = base.model_copy(update={"events": tuple(parse_event(entry.body) for entry in standing)})
        events: list[Event] = []
        for _, _, event in in_time_order(case):
            _add(events, event)
        case = base.model_copy(update={"events": tuple(events)})
        log = cls(key, clock, Head(epoch, 0), case, Timeline(case), first_live=first_live, undone=frozenset(undone))
        return log._with_switches(entries)

    def extended(self, entries: Sequence[Entry]) -> "LineLog | None":
        """With these later entries, unless they reach into the past, which takes reading the whole log again."""
        timeline, events = self.timeline.copy(), list(self.case.events)
        for entry in entries:
            if entry.kind in ("undo", "restart"):
                return None
            if entry.kind == "event":
                event = parse_event(entry.body)
                if timeline.situation.workdays.instant(event.at) < timeline.situation.now:
                    return None
                timeline.apply(event)
                _add(events, event)
        case = self.case.model_copy(update={"events": tuple(events)})
        return replace(self, case=case, timeline=timeline)._with_switches(entries)

    def _with_switches(self, entries: Sequence[Entry]) -> "LineLog":
        changes: dict[str, Any] = {}
        for entry in entries:
            changes["head"] = Head(self.head.epoch, entry.number)
            if entry.body.get("type") != "count":
                changes["material"] = entry.number
            if entry.kind in ("clock", "restart"):
                changes["own_time"] = datetime.fromisoformat(entry.body["to"]) if entry.body else None
            elif entry.kind in ("lock", "archive"):
                changes["locked" if entry.kind == "lock" else "archived"] = entry.body["on"]
        return replace(self, **changes)


def _add(events: list[Event], event: Event) -> None:
    """A count overrides one just before it in the same hour, so a gateway may count every second."""
    last = events[-1] if events else None
    if last and last.type == event.type == "count" and _same_hour(last, event):
        events.pop()
    events.append(event)
    if len(events) > MAX_EVENTS:
        raise CaseError(
            f"This line's log is at the limit of {MAX_EVENTS:,} events. Copy the line and archive this one."
        )


def _same_hour(first: Event, second: Event) -> bool:
    return isinstance(first.at, datetime) and f"{first.at:%Y%m%d%H}" == f"{second.at:%Y%m%d%H}"
