"""The values in an MQTT message, which is a plain value or JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from dashboard.signals.sources.common import instant, text

_DEEPEST = 8
# The keys of a tag, such as {"id": "Parts", "v": 7, "q": true, "t": 1748836800000}. Case does not matter.
_NAME = ("id", "name", "tag", "tagname")
_VALUE = ("v", "value", "val")
_QUALITY = ("q", "quality")
_TIME = ("t", "ts", "timestamp", "time")
_BAD = ("false", "bad", "uncertain")


class Field(NamedTuple):
    """A single value. A plain message has the empty path."""

    path: str = ""  # with a list's tags by name: values[id=Parts].v
    position: str = ""  # with them by their places in this message: values.0.v
    label: str | None = ""  # None for a tag's own name, quality and time
    value: str | None = None
    at: float | None = None  # its tag's own time
    good: bool = True


def content(payload: bytes | bytearray) -> object:
    decoded = payload.decode(errors="replace")
    if re.fullmatch(r"\d+[eE]\d+", decoded.strip()):  # JSON would take this hexadecimal count for a power of ten
        return decoded
    try:
        return json.loads(decoded)
    except (ValueError, RecursionError):
        return decoded


def fields(message: object) -> list[Field]:
    """In the message's order. A tag may come several times."""
    return list(_fields(message, Field(), 0))


def _fields(part: object, place: Field, depth: int) -> Iterator[Field]:
    if not isinstance(part, dict | list):
        yield place._replace(value=text(part) if place.good else None)
    elif depth < _DEEPEST:
        for inner, below in _members(part, place) if isinstance(part, dict) else _entries(part, place):
            yield from _fields(inner, below, depth + 1)


def _entries(entries: list[Any], place: Field) -> Iterator[tuple[object, Field]]:
    for index, entry in enumerate(entries):
        below = _below(place, str(index))
        if isinstance(entry, dict) and _key(entry, _VALUE) and (key := _key(entry, _NAME)) and text(entry[key]):
            name, time_key = text(entry[key]), _key(entry, _TIME)
            at = instant(entry[time_key]) if time_key else None
            below = below._replace(path=f"{place.path}[{key}={name}]", label=_joined(place.label or "", name), at=at)
        yield entry, below


def _members(members: dict[str, Any], place: Field) -> Iterator[tuple[object, Field]]:
    value_key, quality_key = _key(members, _VALUE), _key(members, _QUALITY)
    is_tag = place.path.endswith("]") and not place.position.endswith("]")
    about_tag = {_key(members, _NAME), quality_key, _key(members, _TIME)} if is_tag else set()
    for key, member in members.items():
        below = _below(place, key)
        if key == value_key and quality_key and (text(members[quality_key]) or "").lower().startswith(_BAD):
            below = below._replace(good=False)
        if is_tag and key == value_key:
            below = below._replace(label=place.label)
        yield member, below._replace(label=None) if key in about_tag else below


def _below(place: Field, key: str) -> Field:
    label = None if place.label is None else _joined(place.label, key)
    return place._replace(path=_joined(place.path, key), position=_joined(place.position, key), label=label)


def _joined(path: str, key: str | None) -> str:
    return f"{path}.{key}" if path else str(key)


def _key(members: dict[str, Any], usual: tuple[str, ...]) -> str | None:
    keys = {key.lower(): key for key in members}
    return next((keys[name] for name in usual if name in keys), None)
