"""The HTTP API, for an MES or a PLC gateway.

Every module here that has a list `ROUTES` is served, and appears in the OpenAPI description.
"""

import pkgutil
from collections.abc import Callable
from importlib import import_module

from flask import Blueprint, jsonify
from flask.typing import ResponseReturnValue

from dashboard.installation import Services
from dashboard.web.api.openapi import description
from dashboard.web.api.route import Route


def api_routes(services: Services) -> Blueprint:
    modules = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    routes: list[Route] = [route for module in modules for route in getattr(module, "ROUTES", ())]
    blueprint = Blueprint("api", __name__)
    for route in routes:
        rule = route.path.replace("{line}", "<line>").replace("{machine}", "<path:machine>")  # an id may hold a slash
        blueprint.add_url_rule(rule, route.name, _view(route, services), methods=[route.method])
    blueprint.add_url_rule("/api/v1/openapi.json", "openapi", lambda: jsonify(description(routes)))
    return blueprint


def _view(route: Route, services: Services) -> Callable[..., ResponseReturnValue]:
    def view(**parts: str) -> ResponseReturnValue:
        return route.gives.dump_json(route.handler(services, **parts)), {"Content-Type": "application/json"}

    return view
