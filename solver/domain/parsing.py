"""Turns plain data into case models, and pydantic's findings into messages that name the place and the mend."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from solver import wording
from solver.domain.events import EVENT_TYPES, Event
from solver.domain.fields import NOW
from solver.errors import CaseError, quoted, suggestion
from solver.language import marked, plural, tr

M = TypeVar("M", bound=BaseModel)
Location = Sequence[int | str]

_EVENT: TypeAdapter[Event] = TypeAdapter(Event)
_NOT_AN_OBJECT = ("dict_type", "model_type", "model_attributes_type")
# Translators: each follows the name of a field and a colon. {input} is what was given.
_MESSAGES = {
    "missing": marked("is missing. Add it."),
    "float_type": marked("must be a number, not {input}. Write it without quotes or unit, like {example}."),
    "finite_number": marked("must be a finite number, not {input}. Write a figure such as {example}."),
    "int_type": marked("must be a whole number, not {input}. Write it without quotes or decimals."),
    "bool_type": marked("must be {true} or {false}, not {input}. Write it without quotes."),
    "string_type": marked("must be text, not {input}. Put it in quotes."),
    "string_unicode": marked("holds a broken character. Type it again."),
    "tuple_type": marked(
        "must be a list, not {input}. Write it in [ ]; a ring is [low, high], with {null} for an open end."
    ),
    "union_tag_not_found": marked("has no type. Add one of: {types}."),
    **dict.fromkeys(_NOT_AN_OBJECT, marked("must be an object, not {input}. Write it in {{ }} with named keys.")),
}
_AS_IN_JSON = {"example": "12.5", "true": "true", "false": "false", "null": "null", "types": ", ".join(EVENT_TYPES)}
_BOUNDS = {  # each with the name of its limit in a finding
    "greater_than": ("gt", marked("is {input}. Make it more than {limit}.")),
    "greater_than_equal": ("ge", marked("is {input}. Make it at least {limit}.")),
    "less_than_equal": ("le", marked("is {input}. Make it at most {limit}.")),
    "too_short": ("min_length", marked("is empty. Give at least {limit}.")),
    "too_long": ("max_length", marked("has too many entries. Give at most {limit}.")),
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
        return tr("is not a known key. {mend}", mend=suggestion(str(finding["loc"][-1]), known_keys))
    if kind == "union_tag_invalid":
        return tr(
            "has the unknown type {type}. {mend}",
            type=quoted(context["tag"]),
            mend=suggestion(context["tag"], EVENT_TYPES),
        )
    if kind == "string_too_long":
        return plural(
            context["max_length"],
            "is longer than {count} character. Shorten it.",
            "is longer than {count} characters. Shorten it.",
        )
    given = quoted(finding["input"])
    if kind == "literal_error":
        others, _, last = context["expected"].rpartition(" or ")
        if others:
            return tr("is {input}. Use {others} or {last}.", input=given, others=others, last=last)
        return tr("is {input}. Use {value}.", input=given, value=last)
    if kind in _BOUNDS:
        name, text = _BOUNDS[kind]
        return tr(text, input=wording.with_marks(given), limit=wording.number(context[name], 6))
    if kind in _MESSAGES:
        return tr(_MESSAGES[kind], input=given, **_AS_IN_JSON)
    return wording.sentences(f"{finding['msg']}.", tr("Correct it."))


def _explain_whole(finding: ErrorDetails) -> str:
    """As `explain`, where the fault is that of the data as a whole and so has no place."""
    if finding["type"] in _NOT_AN_OBJECT:
        return tr(
            "This must be an object, not {input}. Write it in {{ }} with named keys.", input=quoted(finding["input"])
        )
    if finding["type"] == "union_tag_not_found":
        return tr("This has no type. Add one of: {types}.", types=", ".join(EVENT_TYPES))
    if finding["type"] == "union_tag_invalid":
        tag = finding["ctx"]["tag"]
        return tr("This has the unknown type {type}. {mend}", type=quoted(tag), mend=suggestion(tag, EVENT_TYPES))
    return explain(finding)


def findings(error: ValidationError) -> list[ErrorDetails]:
    """Pydantic's findings, less those that only echo another: a list is not empty because its entries are bad."""
    return [f for f in error.errors(include_url=False) if not (f["type"] == "too_short" and f["input"])]


def _refusal(error: ValidationError, model: type[BaseModel] | None, data: Any, place: str) -> CaseError:
    problems = []
    for finding in findings(error)[:1000]:
        keys = _keys_at(model, finding["loc"][:-1]) if finding["type"] == "extra_forbidden" else []
        where = _place(data, finding["loc"], place)
        problems.append(f"{where}: {explain(finding, keys)}" if where else _explain_whole(finding))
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
