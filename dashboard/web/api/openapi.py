"""The OpenAPI description, made from the routes and their models."""

import re
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from dashboard.web.api.models import Refusal
from dashboard.web.api.route import Parameter, Route

_PATH_PARTS = {"line": "The line's key, as in its address.", "machine": "The machine's id."}


def description(routes: list[Route]) -> dict[str, Any]:
    used: list[type[BaseModel]] = [Refusal, *(m for route in routes for m in (route.gives, route.takes) if m)]
    refs, top = models_json_schema(
        [(model, "validation") for model in used], ref_template="#/components/schemas/{model}"
    )
    contents = {model: {"content": {"application/json": {"schema": refs[model, "validation"]}}} for model in used}
    schemas = top["$defs"]
    _let_time_be_left_out(schemas)
    paths: dict[str, Any] = {}
    for route in routes:
        paths.setdefault(route.path, {})[route.method] = _operation(route, contents)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Taktboard", "version": "1"},
        "paths": paths,
        "components": {"schemas": schemas, "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }


def _let_time_be_left_out(schemas: dict[str, Any]) -> None:
    """In a case file an event needs its time; posted on its own it does not."""
    posted = [schemas[option["$ref"].rpartition("/")[2]] for option in schemas["NewEvent"].pop("oneOf")]
    schemas["NewEvent"].pop("discriminator")
    schemas["NewEvent"]["oneOf"] = [
        kind | {"required": [key for key in kind["required"] if key != "at"]} for kind in posted
    ]


def _operation(route: Route, contents: dict[type[BaseModel], dict[str, Any]]) -> dict[str, Any]:
    in_path = {name: Parameter("path", "string", _PATH_PARTS[name]) for name in re.findall(r"{(\w+)}", route.path)}
    return {
        "operationId": route.name,
        "summary": route.handler.__doc__,
        "parameters": [
            {"name": name, "in": place, "required": place == "path", "description": text, "schema": {"type": kind}}
            for name, (place, kind, text) in (in_path | route.parameters).items()
        ],
        **({"requestBody": {"required": True, **contents[route.takes]}} if route.takes else {}),
        "responses": {
            "200": {"description": "Done.", **contents[route.gives]},
            "default": {"description": "Refused.", **contents[Refusal]},
        },
        "security": [{"token": []}] if route.path.startswith("/api/") else [],
    }
