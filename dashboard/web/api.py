"""The HTTP API, for an MES or a PLC gateway."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from flask import Blueprint, jsonify, request
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from dashboard.errors import TooMany
from dashboard.screen import Screen, View
from dashboard.service.line_log import LineLog
from dashboard.service.plant import request_of
from dashboard.service.services import Services
from dashboard.service.verdict import verdict
from dashboard.web import api_models as models
from dashboard.web.access import person
from dashboard.web.bodies import body, json_body
from solver import Case, CaseError, solve
from solver.analysis.progress import schedule
from solver.answer import DEFAULT_TOLERANCE
from solver.domain.case import as_json
from solver.domain.parsing import parse
from solver.errors import quoted
from solver.files.load import read_case
from solver.files.reading import Reading
from solver.plans.evaluate import running_plan

_LONGEST_SOLVE = 120.0
_KEY = {"Idempotency-Key": ("header", "string", "A retry with the same key records once.")}
_SEEN = {
    "seen": (
        "query",
        "integer",
        "For a plan: the line's `entry` when it was chosen. A stale or inadmissible plan is then refused.",
    )
}
_OPTIONS = {
    "tolerance": ("query", "number", "By default 0.005."),
    "time_limit": ("query", "number", "Seconds, at most 120."),
}


@dataclass(frozen=True)
class _Route:
    """A handler's docstring is its summary."""

    method: str
    path: str
    handler: Callable[..., Any]
    gives: type[BaseModel]
    takes: type[BaseModel] | None = None
    parameters: dict[str, tuple[str, str, str]] = field(default_factory=dict)


class _Handlers:
    def __init__(self, services: Services) -> None:
        self._services, self._solving = services, threading.Semaphore(2)

    def health(self) -> Any:
        """Whether the server and its database answer. Needs no token."""
        self._services.plant.logs.heads()
        return {"status": "ok"}

    def lines(self) -> Any:
        """The verdict of every line."""
        return [self._verdict(log) for log in self._services.plant.line_logs() if not log.archived]

    def line(self, line: str) -> Any:
        """Whether the line's running plan still works."""
        return self._verdict(self._services.plant.log(line))

    def plan(self, line: str) -> Any:
        """The running plan, the recommended one and the Pareto set."""
        return Screen(self._services, person(), View(line=line)).solved().answer.to_dict()

    def schedule(self, line: str) -> Any:
        """Daily output under the running plan."""
        snapshot = self._services.plant.live(self._services.plant.log(line))
        return [row._asdict() for row in schedule(snapshot.timeline, running_plan(snapshot.situation))]

    def event(self, line: str) -> Any:
        """Record an event. It is on disk when the reply comes."""
        person().require("operator")
        if not isinstance(data := json_body(), dict):
            raise CaseError('Send one event as a JSON object, like {"type": "failure", "machine": "m2"}.')
        return self._record(line, data)

    def count(self, line: str) -> Any:
        """Record the good units of the order so far."""
        person().require("operator")
        return self._record(line, {"type": "count", **as_json(parse(models.NewCount, json_body()))})

    def solve(self) -> Any:
        """Answer a case, sent as JSON or as a workbook. Nothing is stored."""
        tolerance, limit = _number("tolerance"), _number("time_limit")
        if not self._solving.acquire(blocking=False):
            raise TooMany("Two cases are being solved already. Try again when one has finished.")
        try:
            case = read_case(body(), Reading(request.args))
            limit = min(_LONGEST_SOLVE if limit is None else limit, _LONGEST_SOLVE)
            return solve(
                case, tolerance=DEFAULT_TOLERANCE if tolerance is None else tolerance, time_limit=limit
            ).to_dict()
        finally:
            self._solving.release()

    def _record(self, line: str, data: dict[str, Any]) -> Any:
        key, seen = request.headers.get("Idempotency-Key"), _number("seen")
        once = request_of(person(), key, data) if key else None
        return {
            "entry": self._services.plant.record(line, [data], person(), once, None if seen is None else int(seen))[0]
        }

    def _verdict(self, log: LineLog) -> dict[str, Any]:
        snapshot = self._services.plant.live(log)
        situation = snapshot.situation
        running = running_plan(situation) if situation.remaining else None
        said, order = verdict(snapshot, running), situation.order
        return {
            **{"line": log.key, "name": log.name, "entry": log.head.number, "now": snapshot.now},
            **{"verdict": said.state, "headline": said.headline, "reason": said.reason},
            **{
                "produced": situation.produced,
                "quantity": order.quantity,
                "due": order.due,
                "finish": running and running.finish,
            },
        }


def _number(name: str) -> float | None:
    text = request.args.get(name)
    try:
        if text is None or 0 <= float(text) < 1e15:
            return None if text is None else float(text)
    except ValueError:
        pass
    raise CaseError(f"{name}: {quoted(text)} is not a number of 0 or more. Write it like 0.005.")


def api_routes(services: Services) -> Blueprint:
    do, line = _Handlers(services), "/api/v1/lines/{line}"
    table = [
        _Route("get", "/health", do.health, models.Health),
        _Route("get", "/api/v1/lines", do.lines, models.Lines),
        _Route("get", line, do.line, models.LineVerdict),
        _Route("get", f"{line}/plan", do.plan, models.Result),
        _Route("get", f"{line}/schedule", do.schedule, models.Schedule),
        _Route("post", f"{line}/events", do.event, models.Recorded, models.NewEvent, _KEY | _SEEN),
        _Route("post", f"{line}/counts", do.count, models.Recorded, models.NewCount, _KEY),
        _Route("post", "/api/v1/solve", do.solve, models.Result, Case, _OPTIONS),
    ]
    routes = Blueprint("api", __name__)

    def serve(route: _Route) -> Callable[..., Any]:
        return lambda **parts: (
            route.gives.model_validate(route.handler(**parts)).model_dump_json(),
            {"Content-Type": "application/json"},
        )

    for route in table:
        routes.add_url_rule(
            route.path.replace("{line}", "<line>"), route.handler.__name__, serve(route), methods=[route.method]
        )
    routes.add_url_rule("/api/v1/openapi.json", "openapi", lambda: jsonify(_openapi(table)))
    return routes


def _openapi(table: list[_Route]) -> dict[str, Any]:
    used: list[type[BaseModel]] = [models.Refusal, *(m for route in table for m in (route.gives, route.takes) if m)]
    refs, top = models_json_schema(
        [(model, "validation") for model in used], ref_template="#/components/schemas/{model}"
    )
    schemas = top["$defs"]
    # In a case file an event needs its time; posted on its own it does not.
    posted = [schemas[option["$ref"].rpartition("/")[2]] for option in schemas["NewEvent"].pop("oneOf")]
    schemas["NewEvent"].pop("discriminator")
    schemas["NewEvent"]["oneOf"] = [
        kind | {"required": [key for key in kind["required"] if key != "at"]} for kind in posted
    ]

    def content(model: type[BaseModel]) -> dict[str, Any]:
        return {"content": {"application/json": {"schema": refs[model, "validation"]}}}

    def operation(route: _Route) -> dict[str, Any]:
        given = (
            {"line": ("path", "string", "The line's key, as in its address.")} if "{line}" in route.path else {}
        ) | route.parameters
        return {
            "operationId": route.handler.__name__,
            "summary": route.handler.__doc__,
            "parameters": [
                {"name": name, "in": place, "required": place == "path", "description": text, "schema": {"type": kind}}
                for name, (place, kind, text) in given.items()
            ],
            **({"requestBody": {"required": True, **content(route.takes)}} if route.takes else {}),
            "responses": {
                "200": {"description": "Done.", **content(route.gives)},
                "default": {"description": "Refused.", **content(models.Refusal)},
            },
            "security": [{"token": []}] if route.path.startswith("/api/") else [],
        }

    return {
        "openapi": "3.1.0",
        "info": {"title": "Taktboard", "version": "1"},
        "paths": {route.path: {route.method: operation(route)} for route in table},
        "components": {"schemas": schemas, "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }
