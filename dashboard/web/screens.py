"""The routes that the pages' own script uses. They are internal: other programs use /api/v1."""

from typing import Any

from flask import Blueprint, jsonify
from pydantic import BaseModel, Field

from dashboard.actions import perform
from dashboard.actions.call import Call
from dashboard.forms import Form
from dashboard.screen import Screen, View, freshness
from dashboard.service.plant import request_of
from dashboard.service.services import Services
from dashboard.web.access import person
from dashboard.web.bodies import body, json_body
from solver.domain.parsing import parse


class _Action(BaseModel):
    name: str
    key: str = Field(min_length=1)
    view: dict[str, Any] = {}
    values: dict[str, Any] = {}
    labels: dict[str, str] = {}


class _Pulse(BaseModel):
    stamps: list[list[tuple[str, str, str, str]]] = Field(max_length=2)


def screen_routes(services: Services) -> Blueprint:
    routes = Blueprint("screens", __name__, url_prefix="/screen")

    @routes.post("/pulse")
    def pulse() -> Any:
        """Asked every second. It starts no search and draws nothing."""
        states = [freshness(services, stamp) for stamp in parse(_Pulse, json_body()).stamps]
        return jsonify(current=[current for current, _ in states], progress=states[0][1] if states else None)

    @routes.post("/act")
    def act() -> Any:
        asked = parse(_Action, json_body())
        screen = Screen(services, person(), View.of(asked.view))
        request = request_of(screen.person, asked.key, [asked.name, asked.values])
        reply = perform(asked.name, Call(screen, Form(asked.values, asked.labels), request))
        if reply.get("undo") and screen.view.page == "dispatch":  # the browser is about to ask, so start now
            Screen(services, screen.person, View(line=screen.log.key)).follow_results()
        return jsonify(reply)

    @routes.post("/upload")
    def upload() -> Any:
        person().require("operator")
        return jsonify(ticket=services.uploads.hold(body()))

    return routes
