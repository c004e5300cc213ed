"""A line at one instant, as a screen sees it: live, in the past, or with a trial laid over it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from dashboard.service.line_log import LineLog
from solver.domain.case import Case
from solver.domain.events import Event, RequirementsChange
from solver.domain.order import Requirements
from solver.errors import CaseError
from solver.lazy import lazy
from solver.plans.situation import Situation
from solver.timeline.timeline import Timeline


@dataclass(frozen=True)
class Snapshot:
    """`variant` is empty for the live line, and otherwise tells one past moment or trial from another."""

    log: LineLog
    now: datetime
    variant: str = ""
    trial: Sequence[Event] = ()

    @property
    def identity(self) -> tuple[object, ...]:
        return self.log.head, self.now

    @property
    def basis(self) -> tuple[object, ...]:
        """Stays the same while only counts come in and the clock ticks."""
        return self.log.head.epoch, self.log.material

    @lazy
    def events(self) -> tuple[Event, ...]:
        instant = self.log.timeline.situation.workdays.instant
        events = self.log.case.events
        past = (
            events
            if (self.log.last_event_at or self.now) <= self.now
            else (e for e in events if instant(e.at) <= self.now)
        )
        return (*past, *self.trial)

    @lazy
    def timeline(self) -> Timeline:
        timeline = self.log.timeline
        timeline = Timeline(self.log.case, self.now) if self.now < timeline.situation.now else timeline.copy()
        timeline.advance(self.now)
        for event in self.trial:
            timeline.apply(event)
        return timeline

    @property
    def situation(self) -> Situation:
        return self.timeline.situation

    def as_case(self) -> Case:
        """A case that `solve` answers as the screen does. Its last event changes nothing and only marks the time."""
        mark = RequirementsChange(type="requirements", at=self.now, requirements=Requirements(), note="Exported")
        lines = [self.log.case.line, *(event.line for event in self.events if event.type == "line" and event.line)]
        if not (first := next((line for line in lines if line.machines), None)):
            raise CaseError("This line has no machines yet. Add one on the Line page.")
        events = self.events
        marked = events and self.situation.workdays.instant(events[-1].at) == self.now
        return self.log.case.model_copy(update={"line": first, "events": events if marked else (*events, mark)})
