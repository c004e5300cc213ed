"""Plays the events of a log, and leaves all but the recent ones behind in checkpoints."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from dashboard.service.checklist import LastPlan
from dashboard.storage import Entry
from solver.domain import Case, Event
from solver.errors import CaseError
from solver.language import tr
from solver.lazy import lazy
from solver.timeline import Timeline

STRIDE = 500  # events from one checkpoint to the next
MOST_RECENT = 2_000
RECENT = timedelta(days=8)


class LoggedEvent(NamedTuple):
    """An event that has not been undone."""

    at: datetime
    entry: Entry
    event: Event

    @property
    def place(self) -> tuple[datetime, int]:
        return self.at, self.entry.number


@dataclass(frozen=True)
class Checkpoint:
    """The line after some of its events, as the log had them when `head` was its last entry."""

    head: int
    position: int  # how many events it has taken in
    place: tuple[datetime, int]  # of the last of them
    first_left: int  # no other, and no inner count before one, has a lower number
    material: int  # the highest number among those taken in that are more than a count
    timeline: Timeline
    last_plan: LastPlan | None


@dataclass(frozen=True)
class LogSection:
    """The events that follow a checkpoint, or without one all of them, in time order."""

    base: Case
    origin: Checkpoint | None
    standing: tuple[LoggedEvent, ...]

    @lazy
    def events(self) -> tuple[Event, ...]:
        return tuple(standing.event for standing in self.standing)

    def reaches(self, since: datetime | None) -> bool:
        """Whether it holds all from this instant on; None is the very start."""
        return self.origin is None or (since is not None and self.origin.place[0] < since)

    def start(self, *not_after: datetime) -> Timeline:
        if self.origin:
            return self.origin.timeline.copy()
        timeline = Timeline(self.base)
        first = min([timeline.situation.now, *not_after, *(standing.at for standing in self.standing[:1])])
        return timeline if first == timeline.situation.now else Timeline(self.base, first)

    def timeline_at(self, when: datetime) -> Timeline:
        timeline = self.start(when)
        for at, _, event in self.standing:
            if at <= when:
                timeline.apply(event, at)
        timeline.advance(when)
        return timeline

    def old_events(self) -> int:
        """How many may go into checkpoints: whole strides from before the present order and the last few days."""
        if len(self.standing) <= STRIDE:
            return 0
        starts = [i for i, standing in enumerate(self.standing) if standing.event.type in ("next_order", "switch")]
        long_ago = sum(standing.at < self.standing[-1].at - RECENT for standing in self.standing)
        return max(min(max(starts, default=0), long_ago), len(self.standing) - MOST_RECENT) // STRIDE * STRIDE


class Played(NamedTuple):
    recent: LogSection
    timeline: Timeline
    last_plan: LastPlan | None
    unsaved: Mapping[int, Checkpoint]  # the new checkpoints, by position


def play(span: LogSection, head: int) -> Played:
    """Raises CaseError if the events make no sense in their order."""
    origin, old = span.origin, span.old_events()
    timeline, last_plan = span.start(), origin.last_plan if origin else None
    position, material = (origin.position, origin.material) if origin else (0, 0)
    checkpoints = {}
    for taken, standing in enumerate(span.standing, 1):
        try:
            last_plan = step(timeline, standing) or last_plan
        except CaseError as error:
            raise CaseError(
                tr(
                    "entry {entry} ({type}) fails: {problem}",
                    entry=standing.entry.number,
                    type=standing.event.type,
                    problem=error.problems[0],
                )
            ) from None
        if is_material(standing.entry):
            material = max(material, standing.entry.number)
        if taken <= old and taken % STRIDE == 0:
            origin = checkpoints[position + taken] = Checkpoint(
                head, position + taken, standing.place, _first_left(span, taken), material, timeline.copy(), last_plan
            )
    return Played(replace(span, origin=origin, standing=span.standing[old:]), timeline, last_plan, checkpoints)


def _first_left(span: LogSection, taken: int) -> int:
    lowest = min(later.entry.number for later in span.standing[taken:])
    following = (each.entry.number + 1 for each in span.standing[:taken] if each.entry.number < lowest)
    return max(following, default=min(lowest, span.origin.first_left) if span.origin else lowest)


def step(timeline: Timeline, standing: LoggedEvent) -> LastPlan | None:
    """Applies the event. Returns the new last plan, if it is one."""
    timeline.apply(standing.event, standing.at)
    return LastPlan(standing.entry, timeline.situation) if standing.event.type == "plan" else None


def is_material(entry: Entry) -> bool:
    """Whether a plan that was chosen before this entry should be looked at again."""
    return entry.kind not in ("done", "note", "read") and entry.body.get("type") != "count"
