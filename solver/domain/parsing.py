"""Turns plain data into case models, and pydantic's findings into messages that name the place and the mend."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from solver.domain.events import EVENT_TYPES, Event
from solver.domain.fields import NOW
from solver.errors import CaseError, quoted, suggestion

M = TypeVar("M", bound=BaseModel)
Location = Sequence[int | str]

_EVENT: TypeAdapter[Event] = TypeAdapter(Event)
_NOT_AN_OBJECT = "must be an object, not {input}. Write it in {{ }} with named keys."
_MESSAGES = {
    "missing": "is missing. Add it.",
    "float_type": "must be a number, not {input}. Write it without quotes or unit, like 12.5.",
    "finite_number": "must be a finite number, not {input}. Write a figure such as 12.5.",
    "int_type": "must be a whole number, not {input}. Write it without quotes or decimals.",
    "bool_type": "must be true or false, not {input}. Write it without quotes.",
    "string_type": "must be text, not {input}. Put it in quotes.",
    "string_unicode": "holds a broken character. Type it again.",
    "string_too_long": "is longer than {max_length} characters. Shorten it.",
    "greater_than": "is {input}. Make it more than {gt:g}.",
    "greater_than_equal": "is {input}. Make it at least {ge:g}.",
    "less_than_equal": "is {input}. Make it at most {le:g}.",
    "literal_error": "is {input}. Use {expected}.",
    "too_short": "is empty. Give at least {min_length}.",
    "too_long": "has too many entries. Give at most {max_length:,}.",
    "tuple_type": "must be a list, not {input}. Write it in [ ]; a ring is [low, high], with null for an open end.",
    "dict_type": _NOT_AN_OBJECT,
    "model_type": _NOT_AN_OBJECT,
    "model_attributes_type": _NOT_AN_OBJECT,
    "union_tag_not_found": f"has no type. Add one of: {', '.join(EVENT_TYPES)}.",
}


def parse(model: type[M], data: Any, place: str = "") -> M:
    """`data` as that model, or a CaseError with every problem. `place` goes before each problem's own place."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise _refusal(error, model, data, place) from None


def parse_event(data: Any, place: str = "") -> Event:
    try:
        return _EVENT.validate_python(data)
    except ValidationError as error:
        raise _refusal(error, None, data, place) from None


def parse_posted(data: Mapping[str, object]) -> Event:
    """An event that may leave out its time, and then happens when it is recorded."""
    return parse_event({"at": NOW, **data})


def explain(finding: ErrorDetails, known_keys: Sequence[str] = ()) -> str:
    """What is wrong and how to mend it, to follow the name of a place."""
    kind, context = finding["type"], finding.get("ctx", {})
    if kind == "value_error":
        text = str(context["error"])
        return text if text.endswith((".", "?")) else text + "."
    if kind == "extra_forbidden":
        return f"is not a known key. {suggestion(str(finding['loc'][-1]), known_keys)}"
    if kind == "union_tag_invalid":
        return f"has the unknown type {quoted(context['tag'])}. {suggestion(context['tag'], EVENT_TYPES)}"
    if kind in _MESSAGES:
        return _MESSAGES[kind].format(input=quoted(finding["input"]), **context)
    return f"{finding['msg']}. Correct it."


def findings(error: ValidationError) -> list[ErrorDetails]:
    """Pydantic's findings, less those that only echo another: a list is not empty because its entries are bad."""
    return [f for f in error.errors(include_url=False) if not (f["type"] == "too_short" and f["input"])]


def _refusal(error: ValidationError, model: type[BaseModel] | None, data: Any, place: str) -> CaseError:
    problems = []
    for finding in findings(error)[:1000]:
        keys = _keys_at(model, finding["loc"][:-1]) if finding["type"] == "extra_forbidden" else []
        where = _place(data, finding["loc"], place)
        text = explain(finding, keys)
        problems.append(f"{where}: {text}" if where else text if finding["type"] == "value_error" else f"This {text}")
    return CaseError(*problems)


def _place(data: Any, location: Location, place: str) -> str:
    """A path such as line.machines[1] (m2).states[3].cycle_s."""
    for step in location:
        if isinstance(data, dict) and step not in data and step == data.get("type"):
            continue  # pydantic names the kind of event as if it were a key
        if isinstance(step, int):
            data = data[step] if isinstance(data, list | tuple) and step < len(data) else None
            name = data.get("id") if isinstance(data, dict) else None
            place += f"[{step}]" + (f" ({name[:40]})" if isinstance(name, str) and name.isprintable() else "")
        else:
            data = data.get(step) if isinstance(data, dict) else None
            place += ("." if place else "") + (step[:60] if step.isprintable() else quoted(step))
    return place


def _keys_at(model: type[BaseModel] | None, location: Location) -> list[str]:
    for step in location:
        if model is None:
            model = EVENT_TYPES.get(str(step))
        elif isinstance(step, str) and step in model.model_fields:
            model = None if step == "events" else next(_models_in(model.model_fields[step].annotation), None)
    return [field.alias or name for name, field in model.model_fields.items()] if model else []


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
