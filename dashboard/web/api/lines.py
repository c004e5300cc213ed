"""Reading how a line stands, and recording what happens to it."""

from collections.abc import Mapping
from datetime import date, datetime

from pydantic import BaseModel, Field, NaiveDatetime, RootModel, StrictBool

from dashboard.frame import person, whole_results
from dashboard.installation import Services
from dashboard.service import TIME_LIMIT, LineLog, Snapshot, VerdictState, verdict
from dashboard.web.api.route import KEY, LINE, Parameter, Recorded, Route, event_body, json_body, once, seen_entry
from solver import CaseError
from solver.answer import Answer, with_warnings
from solver.domain import Event, Model, Moment, Note, Whole, as_json, date_of, parse, parse_posted
from solver.plans import running_plan
from solver.timeline import ScheduleRow, count_warnings, daily_schedule

_SEEN = {
    "seen": Parameter(
        "query",
        "integer",
        "For a plan: the line's `entry` when it was chosen. A stale or inadmissible plan is then refused.",
    )
}


class NewEvent(RootModel[Event]):
    """An event as in a case file. Without `at` it happens now."""


class NewCount(Model):
    produced: Whole
    at: Moment | None = None
    note: Note = ""
    confirmed: StrictBool = Field(False, description="A person has checked it, however far it is from the estimate.")


class LineVerdict(BaseModel):
    """Keys that end in `_at` carry their offset, if the line has a time zone."""

    line: str
    name: str
    entry: int
    now: NaiveDatetime = Field(description="The plant's local time.", json_schema_extra={"format": "date-time-local"})
    now_at: datetime
    time_zone: str | None
    verdict: VerdictState
    headline: str
    reason: str
    produced: int
    quantity: int
    counted: bool = Field(description="False while some of `produced` is an estimate.")
    due: date
    due_at: datetime
    finish: date | None
    finish_at: datetime | None = Field(description="If nothing breaks.")
    likely_finish_at: datetime | None = Field(description="With the usual breakdowns. Null without failure rates.")
    on_time_chance: float | None
    warnings: list[str]


def lines(services: Services) -> list[LineVerdict]:
    """The verdict of every line that is not archived."""
    return [_verdict(services, log) for log in services.store.line_logs() if not log.archived]


def line(services: Services, line: str) -> LineVerdict:
    """Whether the line's running plan still works."""
    return _verdict(services, services.store.log(line))


def plan(services: Services, line: str) -> Answer:
    """The running plan, the recommended one and the Pareto set."""
    snapshot = services.store.live(services.store.log(line))
    results = whole_results(services.planner, snapshot, 2 * TIME_LIMIT)
    return with_warnings(results.answer, results.snapshot.timeline)


def schedule(services: Services, line: str) -> list[ScheduleRow]:
    """Daily output under the running plan."""
    snapshot = services.store.live(services.store.log(line))
    return daily_schedule(snapshot.timeline, running_plan(snapshot.situation))


def event(services: Services, line: str) -> Recorded:
    """Record an event. It is on disk when the reply comes."""
    person().require("operator")
    if not isinstance(data := event_body(), dict):
        raise CaseError('Send one event as a JSON object, like {"type": "failure", "machine": "m2"}.')
    return _record(services, line, data)


def count(services: Services, line: str) -> Recorded:
    """Record the good units of the order so far."""
    person().require("operator")
    return _record(services, line, {"type": "count", **as_json(parse(NewCount, json_body()))})


def _record(services: Services, line: str, data: Mapping[str, object]) -> Recorded:
    seen, posted = seen_entry(), parse_posted(data)
    [entry] = services.store.record(line, [posted], person(), once(data), seen, must_work=seen is not None)
    log = services.store.log(line)
    warnings = _clock_warnings(services, log)
    if posted.type == "count":
        counted_at = log.instant(posted.dated(log.timeline.situation.now).at)
        warnings += count_warnings(Snapshot(log, counted_at).timeline)
    return Recorded(entry=entry, warnings=warnings)


def _clock_warnings(services: Services, log: LineLog) -> list[str]:
    return [warning] if (warning := services.store.clock_warning(log)) else []


def _verdict(services: Services, log: LineLog) -> LineVerdict:
    snapshot = services.store.live(log)
    situation = snapshot.situation
    running = running_plan(situation) if situation.remaining else None
    said = verdict(snapshot, running)
    return LineVerdict(
        line=log.key,
        name=log.name,
        entry=log.head.number,
        now=snapshot.now.replace(tzinfo=None),
        now_at=snapshot.now,
        time_zone=situation.workdays.calendar.time_zone,
        verdict=said.state,
        headline=said.headline,
        reason=said.reason,
        produced=situation.produced,
        quantity=situation.order.quantity,
        counted=not snapshot.timeline.ledger.estimated,
        due=date_of(situation.order.due),
        due_at=situation.due_at,
        finish=running.finish if running else None,
        finish_at=running.finish_at if running else None,
        likely_finish_at=running.likely_finish_at if running else None,
        on_time_chance=running.on_time_chance if running else None,
        warnings=[*count_warnings(snapshot.timeline), *_clock_warnings(services, log), *services.signals.warnings(log)],
    )


ROUTES = [
    Route("get", "/api/v1/lines", lines),
    Route("get", LINE, line),
    Route("get", f"{LINE}/plan", plan),
    Route("get", f"{LINE}/schedule", schedule),
    Route("post", f"{LINE}/events", event, NewEvent, KEY | _SEEN),
    Route("post", f"{LINE}/counts", count, NewCount, KEY),
]
