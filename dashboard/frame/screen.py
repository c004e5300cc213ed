"""One request of one screen: who is asking, what its address asks for, and the line as it is there."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Annotated, Any, TypeVar
from urllib.parse import urlencode

from flask import current_app, g
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from dashboard.errors import Missing
from dashboard.frame.waiting import whole_results
from dashboard.installation import Services
from dashboard.roles import Person, Role
from dashboard.service import LineLog, Results, Search, Snapshot, Work, plan_of
from solver import CaseError, Plan
from solver.domain import NOW, Event, as_json, parse_event
from solver.files import parse_json
from solver.language import tr
from solver.lazy import lazy
from solver.plans import Situation

T = TypeVar("T")
AddressChange = Mapping[str, str | int | float | None]  # None removes a parameter
_MOST_TRIAL_EVENTS = 40
_OF_THE_FLOOR = ("dispatch", "shift", "orders", "tradeoffs", "history")
_DOWNLOAD_PATIENCE = 20  # seconds


class Address(BaseModel):
    """All of a screen's own state, so that it can be reloaded or sent to someone. A page may add text of its own."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, extra="allow")

    page: str = "dispatch"
    line: str = ""
    plan: str = ""
    way: str = ""  # the requirements that would give way for that plan
    compare: str = ""  # plan codes, with commas between
    trial: str = ""  # events, as JSON
    at: datetime | None = None
    upto: Annotated[int, Field(ge=0, lt=2**31)] | None = None
    before: Annotated[int, Field(ge=1, lt=2**31)] | None = None
    colour: str = "total"
    under: float | None = None

    @field_validator("at")
    @classmethod
    def _in_range(cls, at: datetime | None) -> datetime | None:
        if at and not 1970 <= at.year <= 2200:
            raise ValueError("out of range")
        return at

    @classmethod
    def of(cls, data: object) -> "Address":
        try:
            return cls.model_validate(data)
        except ValidationError:
            raise Missing(tr("This address is not complete. Open the page from the menu.")) from None

    def get(self, name: str) -> str:
        """One of a page's own parameters."""
        return str((self.model_extra or {}).get(name, ""))

    def number(self, name: str) -> int:
        """One of them that counts rows. 0 unless it is a small whole number."""
        return int(text) if re.fullmatch(r"\d{1,4}", text := self.get(name), re.ASCII) else 0

    def changed(self, changes: AddressChange) -> "Address":
        return Address.of({name: value for name, value in {**self.as_data(), **changes}.items() if value is not None})

    def as_data(self) -> dict[str, str | float]:
        return self.model_dump(mode="json", exclude_defaults=True) | {"page": self.page}

    def query(self, *names: str) -> str:
        """Of these parameters, or of all."""
        given = {
            name: value
            for name, value in self.as_data().items()
            if (name in names if names else name not in ("page", "line"))
        }
        return "?" + urlencode(given) if given else ""

    @property
    def href(self) -> str:
        return f"/{self.page}/{self.line}".rstrip("/") + self.query()


def trial_text(events: Sequence[Event]) -> str:
    """As a trial stands in an address. Its events have no times: they happen whenever it is looked at."""
    data = [{key: value for key, value in as_json(event).items() if key != "at"} for event in events]
    return json.dumps(data, separators=(",", ":"))


class Screen:
    def __init__(self, services: Services, person: Person, address: Address) -> None:
        self.services, self.person, self.address = services, person, address
        self.working = False  # whether something that was read is still being worked out
        self._computed: dict[Callable[..., Any], Any] = {}

    @classmethod
    def of_request(cls, address: object) -> "Screen":
        return cls(current_app.extensions["taktboard"], person(), Address.of(address))

    def at(self, /, **changes: str | float | None) -> "Screen":
        """The same screen with these changes to its address, reading the line anew."""
        return Screen(self.services, self.person, self.address.changed(changes))

    def once(self, compute: Callable[["Screen"], T]) -> T:
        """What several parts of a page need, computed for the first of them."""
        if compute not in self._computed:
            self._computed[compute] = compute(self)
        found: T = self._computed[compute]
        return found

    @lazy
    def log(self) -> LineLog:
        store = self.services.store
        if self.address.line:
            return store.log(self.address.line)
        logs = (store.log(key) for key in store.logs.heads())
        if (first := next((log for log in logs if not log.archived), None)) is None:
            raise Missing(tr("There is no line in use. Add one on the Plant page."))
        return first

    @property
    def in_trial(self) -> bool:
        return bool(self.address.trial) and not self.address.at

    @property
    def is_the_present(self) -> bool:
        """Neither a view of the past nor a trial."""
        return not self.address.at and not self.in_trial

    @lazy
    def trial_events(self) -> list[Event]:
        events = parse_json(self.address.trial) if self.in_trial else []
        if not isinstance(events, list) or not all(isinstance(event, dict) for event in events):
            raise Missing(tr("The trial in this address is not complete. Discard it and start again."))
        if len(events) > _MOST_TRIAL_EVENTS:
            raise CaseError(tr("A trial holds at most {most} changes. Remove some.", most=_MOST_TRIAL_EVENTS))
        return [parse_event({**event, "at": NOW}) for event in events]

    @lazy
    def real(self) -> Snapshot:
        """The line without any trial."""
        store, address = self.services.store, self.address
        return store.past(self.log, address.at, address.upto) if address.at else store.live(self.log)

    @lazy
    def snapshot(self) -> Snapshot:
        if not self.trial_events:
            return self.real
        trial = [event.dated(self.real.now) for event in self.trial_events]
        return Snapshot(self.log, self.real.now, trial_text(trial), trial)

    @property
    def situation(self) -> Situation:
        return self.snapshot.situation

    @lazy
    def now(self) -> datetime:
        """To the second. A live snapshot follows the wall clock only every few minutes."""
        return self.real.now if self.address.at else self.services.store.now(self.log)

    def may(self, role: Role) -> bool:
        """Whether a button that records an event works here. Anyone may try things in a trial."""
        allowed = self.person.may(role) or self.takes_a_pin
        return self.in_trial or (not self.address.at and not self.log.archived and allowed)

    @property
    def takes_a_pin(self) -> bool:
        """Whether a supervisor's PIN can stand in for signing in. Setting up takes a sign-in of their own."""
        return self.person.role == "operator" and self.address.page in _OF_THE_FLOOR

    def follow(self, topic: str, work: Work[T], patience: float = 0.3) -> Search[T]:
        """A search in the background, shared by all screens that ask it. The page is redrawn as it finds more."""
        search = self.services.planner.follow(topic, self.snapshot, work)
        search.wait(patience)
        self.working |= not search.done
        return search

    @lazy
    def results(self) -> Results:
        """The plans for this snapshot, or after a short wait as much of them as is known."""
        results = self.services.planner.results(self.snapshot)
        self.working |= not results.done
        return results

    def solved(self) -> "Screen":
        """This screen, once its results are whole. For a download, which cannot be brought up to date."""
        self.__dict__["results"] = whole_results(self.services.planner, self.snapshot, _DOWNLOAD_PATIENCE)
        return self

    @lazy
    def picked(self) -> Plan | None:
        """The plan in the address, while it can run."""
        situation = self.results.situation
        return plan_of(situation, self.address.plan) if self.address.plan and situation.remaining else None

    @property
    def selected(self) -> Plan | None:
        return self.picked or self.results.advised


def person() -> Person:
    found: Person = g.person
    return found
