"""The OpenAPI description, made from the routes and their models."""

import re
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import JsonSchemaMode

from dashboard.web.api.route import Parameter, Route

_PATH_PARTS = {"line": "The line's key, as in its address.", "machine": "The machine's id."}
_Contents = dict[tuple[str, JsonSchemaMode], dict[str, object]]  # by route, and whether it takes or gives them


class Refusal(BaseModel):
    error: str


def description(routes: list[Route]) -> dict[str, Any]:
    wanted: list[tuple[str, JsonSchemaMode, TypeAdapter[Any]]] = [("refusal", "serialization", TypeAdapter(Refusal))]
    wanted += [(route.name, "serialization", route.gives) for route in routes]
    wanted += [(route.name, "validation", TypeAdapter(route.takes)) for route in routes if route.takes]
    refs, top = TypeAdapter.json_schemas(wanted, ref_template="#/components/schemas/{model}")
    contents: _Contents = {key: {"content": {"application/json": {"schema": schema}}} for key, schema in refs.items()}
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


def _operation(route: Route, contents: _Contents) -> dict[str, Any]:
    in_path = {name: Parameter("path", "string", _PATH_PARTS[name]) for name in re.findall(r"{(\w+)}", route.path)}
    return {
        "operationId": route.name,
        "summary": route.handler.__doc__,
        "parameters": [
            {"name": name, "in": place, "required": place == "path", "description": text, "schema": {"type": kind}}
            for name, (place, kind, text) in (in_path | route.parameters).items()
        ],
        **({"requestBody": {"required": True, **contents[route.name, "validation"]}} if route.takes else {}),
        "responses": {
            "200": {"description": "Done.", **contents[route.name, "serialization"]},
            "default": {"description": "Refused.", **contents["refusal", "serialization"]},
        },
        "security": [{"token": []}] if route.path.startswith("/api/") else [],
    }
