"""One route of the API, and what handlers share."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, get_type_hints

from flask import request
from pydantic import BaseModel, Field, TypeAdapter

from dashboard.frame import person
from dashboard.service import request_of
from dashboard.storage import Request
from dashboard.web.bodies import wait_for_room
from solver.errors import CaseError, quoted
from solver.files import FileImport, decode, parse_json, refuse_oversized
from solver.lazy import lazy

LINE = "/api/v1/lines/{line}"
_PLAIN_BYTES = 2**20
_MOST_VALUES = 950_000  # enough for a line of 100,000 states
_WITH_TABLES = re.compile(r'"type"\s*:\s*"(line|states|queue)"')


class Parameter(NamedTuple):
    place: Literal["path", "query", "header"]
    type: str
    description: str


KEY = {"Idempotency-Key": Parameter("header", "string", "A retry with the same key records once.")}


class Recorded(BaseModel):
    entry: int
    warnings: list[str] = Field([], exclude_if=lambda warnings: not warnings, description="Left out if there are none.")


@dataclass(frozen=True)
class Route:
    """The handler takes the Services and each {part} of the path, and its return type is the reply's model.

    Its name is the operation's id, and its docstring the summary. It checks the role and reads the body itself.
    """

    method: Literal["get", "post", "put", "delete"]
    path: str
    handler: Callable[..., object]
    takes: type[BaseModel] | None = None
    parameters: dict[str, Parameter] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.handler.__name__

    @lazy
    def gives(self) -> TypeAdapter[object]:
        return TypeAdapter(get_type_hints(self.handler)["return"])


def once(content: object) -> Request | None:
    """What makes a retry of this request record nothing, if it came with a key."""
    key = request.headers.get("Idempotency-Key")
    return request_of(person(), key, content) if key else None


def number(name: str) -> float | None:
    """A query parameter."""
    text = request.args.get(name)
    try:
        if text is None or 0 <= float(text) < 1e15:
            return None if text is None else float(text)
    except ValueError:
        pass
    raise CaseError(f"{name}: {quoted(text)} is not a number of 0 or more. Write it like 0.005.")


def seen_entry() -> int | None:
    return None if (seen := number("seen")) is None else int(seen)


def body() -> bytes:
    """Of up to a file's size."""
    refuse_oversized(request.content_length or 0)
    wait_for_room()
    data = request.get_data(cache=False)
    refuse_oversized(len(data))  # a body that comes in chunks does not say its size
    return data


def json_body(*, large: bool = False) -> Any:
    """Only a `large` one may be over 1 MB."""
    if not large and (request.content_length or 0) > _PLAIN_BYTES:
        raise CaseError("The body is over this route's limit of 1 MB. Check that it goes to the right route.")
    return parse_json(_text(), _MOST_VALUES)


def event_body() -> Any:
    """Only an event that carries tables may be over 1 MB."""
    if len(text := _text()) > _PLAIN_BYTES and not _WITH_TABLES.search(text):
        raise CaseError(
            "The event is over the limit of 1 MB, which only a line, states or queue event may pass. "
            "Send one event at a time."
        )
    return parse_json(text, _MOST_VALUES)


def _text() -> str:
    file_import = FileImport()
    text = decode(body(), file_import)
    file_import.finish()
    return text


def uploaded_file() -> bytes:
    """The body, or the one file of a form."""
    if request.mimetype != "multipart/form-data":
        return body()
    refuse_oversized(request.content_length or 0)
    wait_for_room()
    if len(files := list(request.files.values())) != 1:
        raise CaseError(f"The form holds {len(files)} files. Send one, or send the file itself as the body.")
    return bytes(files[0].read())
