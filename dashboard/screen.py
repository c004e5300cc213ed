"""One request of one screen: what its address asks for, who is asking, and what the answer depends on."""

import hashlib
import json
from datetime import datetime
from typing import Annotated, Any, TypeVar
from urllib.parse import urlencode

from pydantic import BaseModel, ConfigDict, Field, NaiveDatetime, ValidationError

from dashboard.errors import Conflict, Missing
from dashboard.roles import Person, Role
from dashboard.service.line_log import LineLog
from dashboard.service.plan_codes import plan_of
from dashboard.service.planner import SearchKey, Task, Work
from dashboard.service.results import Results, work_out
from dashboard.service.services import Services
from dashboard.service.snapshot import Snapshot
from dashboard.storage.logs import Request
from solver import Answer, CaseError, Plan
from solver.domain.parsing import parse_event
from solver.files.json_case import parse_json
from solver.lazy import lazy
from solver.plans.evaluate import running_plan
from solver.plans.situation import Situation

T = TypeVar("T")
Data = dict[str, Any]
Stamp = list[tuple[str, str, str, str]]
_PATIENCE = 0.6  # seconds that a screen waits for a whole answer before it draws what there is
_MOST_TRIAL_EVENTS = 40


class View(BaseModel):
    """The address of a screen. It holds all of the screen's own state, so it can be reloaded or sent to someone."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    page: str = "dispatch"
    line: str = ""
    plan: str = ""
    compare: str = ""  # plan codes, with commas between
    trial: str = ""  # events, as JSON
    at: Annotated[NaiveDatetime, Field(ge=datetime(1970, 1, 1), le=datetime(2200, 1, 1))] | None = None
    upto: Annotated[int, Field(ge=0, lt=2**31)] | None = None
    before: Annotated[int, Field(ge=1, lt=2**31)] | None = None
    colour: str = "total"
    under: float | None = None

    @classmethod
    def of(cls, data: object) -> "View":
        try:
            return cls.model_validate(data)
        except ValidationError:
            raise Missing("This address is not complete. Open the page from the menu.") from None

    def query(self, *names: str) -> str:
        given = self.model_dump(mode="json", include=set(names), exclude_defaults=True)
        return "?" + urlencode(given) if given else ""


class Screen:
    def __init__(self, services: Services, person: Person, view: View) -> None:
        self.services, self.person, self.view = services, person, view
        self._watched: dict[SearchKey, str] = {}
        self.unfinished = False  # whether something drawn is still being worked out

    @lazy
    def log(self) -> LineLog:
        plant = self.services.plant
        if self.view.line:
            return plant.log(self.view.line)
        line_logs = (plant.log(key) for key in plant.logs.heads())
        if (first := next((log for log in line_logs if not log.archived), None)) is None:
            raise Missing("There is no line in use. Add one on the Plant page.")
        return first

    @property
    def in_trial(self) -> bool:
        return bool(self.view.trial) and not self.view.at

    @lazy
    def trial_events(self) -> list[Data]:
        events = parse_json(self.view.trial) if self.in_trial else []
        if not isinstance(events, list) or not all(isinstance(event, dict) for event in events):
            raise Missing("The trial in this address is not complete. Discard it and start again.")
        return events

    @lazy
    def real(self) -> Snapshot:
        """Without any trial."""
        plant, view = self.services.plant, self.view
        self.watch(self.log)
        return plant.past(self.log, view.at, view.upto) if view.at else plant.live(self.log)

    @lazy
    def snapshot(self) -> Snapshot:
        return self._with_trial(self.trial_events)

    def _with_trial(self, events: list[Data]) -> Snapshot:
        if not events:
            return self.real
        if len(events) > _MOST_TRIAL_EVENTS:
            raise CaseError(f"A trial holds at most {_MOST_TRIAL_EVENTS} changes. Remove some.")
        trial = [parse_event({**event, "at": self.real.now}) for event in events]
        return Snapshot(self.log, self.real.now, _digest(events), trial)

    @property
    def situation(self) -> Situation:
        return self.snapshot.situation

    def may(self, role: Role) -> bool:
        """Whether a button that records an event works here. Anyone may try things in a trial."""
        return self.in_trial or (not self.view.at and not self.log.archived and self.person.may(role))

    def record(self, events: list[Data], request: Request, seen: int | None = None) -> Data:
        """In the log, or during a trial only in the address. Returns what the browser is to do."""
        if self.view.at:
            raise Conflict("This is a view of the past. Go back to now to record something.")
        if not self.in_trial:
            return {"undo": self.services.plant.record(self.log.key, events, self.person, request, seen)}
        events = [*self.trial_events, *({k: v for k, v in event.items() if k != "at"} for event in events)]
        self._with_trial(events).timeline  # noqa: B018  # raises if they make no sense
        return {"go": {"trial": json.dumps(events, separators=(",", ":"), default=str)}}

    def follow(self, topic: str, work: Work[T], snapshot: Snapshot | None = None) -> Task[T]:
        snapshot = snapshot or self.snapshot
        return self.services.planner.follow(topic, snapshot, work)

    def follow_results(self, snapshot: Snapshot | None = None) -> Task[Results]:
        return self.follow("results", work_out, snapshot)

    def latest(self, topic: str, task: Task[T]) -> T | None:
        """What the task has so far. The screen is drawn again when it has more."""
        search_key, version = SearchKey(task.snapshot.log.key, task.snapshot.variant, topic), str(task.version)
        # A search that was let finish may be a count behind. Such a drawing is never current, so the next one follows.
        self._watched[search_key] = "behind" if task.done and task.snapshot.identity != self.real.identity else version
        self.unfinished |= not task.done
        return task.stand_in or task.value

    @lazy
    def search(self) -> Task[Results]:
        return self.follow_results()

    @lazy
    def results(self) -> Results:
        return self.results_of(self.search)

    def solved(self) -> Results:
        """Waits for the whole answer to this very moment, for a download or the API."""
        while (
            not self.search.done
            or self.search.budget.cancelled
            or self.search.snapshot.log.head.number < self.log.head.number
        ):
            self.search.wait(1)
            self.search = self.follow_results()
        return self.results

    def results_of(self, task: Task[Results]) -> Results:
        task.wait(_PATIENCE, lambda results: results.drawable)
        task.wait(0.05 if task.value and task.value.drawable else 0)
        situation = task.snapshot.situation
        return self.latest("results", task) or Results(
            task.snapshot,
            Answer(status="time_limit", tolerance=0, produced=situation.produced, current=running_plan(situation)),
        )

    @lazy
    def picked(self) -> Plan | None:
        """The plan in the address, while it can run."""
        return (
            plan_of(self.results.situation, self.view.plan)
            if self.view.plan and self.results.situation.remaining
            else None
        )

    @property
    def selected(self) -> Plan | None:
        return self.picked or self.results.answer.recommended

    def watch(self, log: LineLog) -> None:
        self._watched[SearchKey(log.key, "", "")] = _line_state(self.services, log)

    def watch_plant(self) -> None:
        self._watched[SearchKey("", "", "")] = _digest(list(self.services.plant.logs.heads()))

    @property
    def stamp(self) -> Stamp:
        """Names all that this drawing depended on. The browser sends it back to ask whether it is still current."""
        return [(*search_key, state) for search_key, state in self._watched.items()]


def freshness(services: Services, stamp: Stamp) -> tuple[bool, float | None]:
    """Whether a drawing is still current, and how far the search that it waits for has come."""
    current, progress, heads = True, None, services.plant.logs.heads()
    for *names, state in stamp:
        search_key = SearchKey(*names)
        if not search_key.line:
            current &= state == _digest(list(heads))
        elif not search_key.topic:
            current &= search_key.line in heads and state == _line_state(
                services, services.plant.at_head(search_key.line, heads[search_key.line])
            )
        else:
            task = services.planner.peek(search_key)
            current &= task is not None and state == str(task.version)
            progress = task.budget.progress if task and not task.done else progress
    return current, progress


def _line_state(services: Services, log: LineLog) -> str:
    return _digest(services.plant.live(log).identity)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:16]
