"""Each machine's source of signals."""

from typing import Literal

from flask import request
from pydantic import BaseModel, ConfigDict, Field

from dashboard.errors import Missing
from dashboard.frame import person
from dashboard.installation import Services
from dashboard.signals import Link, Source, SourceKey, SourceKind
from dashboard.web.api.route import LINE, Parameter, Route, json_body
from solver.domain import parse
from solver.errors import CaseError, quoted

_PATH = f"{LINE}/sources/{{machine}}"
_UNIT = {"unit": Parameter("query", "integer", "One of the operation's parallel machines, from 1. Without it, all.")}


class SourceStatus(BaseModel):
    """The source as it was set, without its secrets, and what has been seen since."""

    model_config = ConfigDict(extra="allow")

    kind: SourceKind
    url: str
    connected: bool
    state: Literal["running", "idle", "fault", "unknown"]
    state_from: str | None = Field(description="The data item, node or topic that was set as `state`.")
    parts: int
    cycle_s: float | None
    silent_s: float | None = Field(description="For how long nothing has been known of the machine.")
    problem: str | None
    counter_doubted: bool = Field(description="Its counter looks wrong or stuck, so its parts are not taken.")


class Removed(BaseModel):
    removed: bool


def source(services: Services, line: str, machine: str) -> SourceStatus:
    """A machine's source, and what it has reported."""
    services.store.log(line)
    if (link := services.signals.link(_key(line, machine))) is None:
        raise Missing(f"{quoted(machine)} has no source. Set one with PUT.")
    return _status(link, services.signals.now())


def set_source(services: Services, line: str, machine: str) -> SourceStatus:
    """Connect a machine, in place of any source that it has. Taktboard only ever reads."""
    person().require("supervisor")
    if not isinstance(data := json_body(), dict):
        raise CaseError('Send the source as a JSON object, like {"kind": "mtconnect", "url": "http://127.0.0.1:5000"}.')
    link = services.signals.set_source(_key(line, machine), parse(Source, data), person())
    return _status(link, services.signals.now())


def remove_source(services: Services, line: str, machine: str) -> Removed:
    """Disconnect a machine. What it has counted stays."""
    services.signals.remove_source(_key(line, machine), person())
    return Removed(removed=True)


def _key(line: str, machine: str) -> SourceKey:
    unit = request.args.get("unit", "0")
    if not (unit.isascii() and unit.isdecimal() and len(unit) < 5):
        raise CaseError(f"unit: {quoted(unit)} is not the number of a machine. Write it like 2.")
    return SourceKey(line, machine, int(unit))


def _status(link: Link, now: float) -> SourceStatus:
    with link.lock:
        tracker = link.tracker
        return SourceStatus(
            **{name: value for name, value in link.source.public().items() if name != "state"},
            connected=link.connected,
            state="idle" if tracker.state == "paused" else tracker.state,
            state_from=link.source.state or None,
            parts=tracker.parts,
            cycle_s=tracker.cycle_s and round(tracker.cycle_s, 2),
            silent_s=tracker.silent_since and round(now - tracker.silent_since),
            problem=link.problem or None,
            counter_doubted=link.checkpoint.doubted,
        )


ROUTES = [
    Route("get", _PATH, source, parameters=_UNIT),
    Route("put", _PATH, set_source, Source, _UNIT),
    Route("delete", _PATH, remove_source, parameters=_UNIT),
]
