"""A line at one instant, as a screen sees it: live, in the past, or with a trial laid over it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice, pairwise

from dashboard.service.line_log import LineLog
from dashboard.service.log_replay import LogSection
from solver.domain import Case, Event, Requirements, RequirementsChange
from solver.errors import CaseError
from solver.language import plural, stock, tr
from solver.lazy import lazy
from solver.limits import MAX_EVENTS
from solver.plans import Situation
from solver.timeline import Timeline

_EXPORTED = stock("Exported")


@dataclass(frozen=True)
class Snapshot:
    """`variant` is empty for the live line, and otherwise tells one past moment or trial from another."""

    log: LineLog
    now: datetime
    variant: str = ""
    trial: Sequence[Event] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "now", self.log.instant(self.now))

    @property
    def identity(self) -> tuple[object, ...]:
        return self.log.head, self.now

    @property
    def basis(self) -> tuple[object, ...]:
        """Identifies the line's state, leaving counts and the clock aside."""
        return self.log.head.epoch, self.log.material

    @lazy
    def events(self) -> tuple[Event, ...]:
        """The recent ones up to now, then the trial's. See `LineLog.events`."""
        if (self.log.last_event_at or self.now) <= self.now:
            return (*self.log.events, *self.trial)
        return (*self._so_far(self._span), *self.trial)

    @lazy
    def timeline(self) -> Timeline:
        latest = self.log.timeline
        timeline = self._span.timeline_at(self.now) if self.now < latest.situation.now else latest.copy()
        timeline.advance(self.now)
        for event in self.trial:
            timeline.apply(event)
        return timeline

    @property
    def situation(self) -> Situation:
        return self.timeline.situation

    def as_case(self) -> Case:
        """A case that `solve` answers as the screen does. Its last event changes nothing and only marks the time."""
        whole = self.log.reaching(None)
        events = [*self._so_far(whole), *self.trial]
        lines = [whole.base.line, *(event.line for event in events if event.type == "line" and event.line)]
        if not (first := next((line for line in lines if line.machines), None)):
            raise CaseError(tr("This line has no machines yet. Add one on the Set-up page."))
        if not events or self.situation.workdays.instant(events[-1].at) != self.now:
            mark = RequirementsChange(type="requirements", at=self.now, requirements=Requirements(), note=_EXPORTED)
            events.append(mark)
        return whole.base.model_copy(update={"line": first, "events": within_the_limit(events)})

    @lazy
    def _span(self) -> LogSection:
        return self.log.reaching(self.now)

    def _so_far(self, span: LogSection) -> list[Event]:
        return [event for at, _, event in span.standing if at <= self.now]


def within_the_limit(events: list[Event]) -> tuple[Event, ...]:
    """Leaves out, oldest first, as many as it takes of the counts that another count follows."""
    spare = (i for i, (event, following) in enumerate(pairwise(events)) if event.type == following.type == "count")
    dropped = set(islice(spare, max(0, len(events) - MAX_EVENTS)))
    if len(events) - len(dropped) > MAX_EVENTS:
        raise CaseError(
            plural(
                MAX_EVENTS,
                "This line has more than the {count} event that a case file holds. It runs on as it is. "
                "To keep or move it, use: {command}",
                "This line has more than the {count} events that a case file holds. It runs on as it is. "
                "To keep or move it, use: {command}",
                command="taktboard backup FILE",
            )
        )
    return tuple(event for i, event in enumerate(events) if i not in dropped)
