"""What the messages on a source's topics say about the machine, and whether their publisher is still there."""

from typing import Any

from dashboard.signals.settings import Source
from dashboard.signals.sources.common import Observation, Signal, instant, text
from dashboard.signals.sources.mqtt_messages import Field, content, fields

_GONE = {"offline", "lost", "disconnected", "connection lost", "not connected", "dead", "gone", "unavailable"}
_BACK = {"online", "connected"}
_NO = ("false", "0")
_STATUS_FIELDS = ("", "status", "state", "connection")
_YES_OR_NO_FIELDS = ("online", "connected")


class Publisher:
    """Turns messages into readings. A message that lacks a field says nothing about it."""

    def __init__(self, source: Source, bookmark: dict[str, Any]) -> None:
        self._source = source
        wanted: dict[Signal, tuple[str, str]] = {
            "power": (source.power, source.power_field),
            "count": (source.count, source.count_field),
            "state": (source.state, source.state_field),
        }
        self._wanted = {signal: place for signal, place in wanted.items() if place[0]}
        self.topics = sorted({source.count, source.state, source.power, source.will_topic} - {""})
        self._mapped = {_word(value) for value in source.states}
        self._pins: dict[tuple[str, str], str] = {  # for a topic and a field by position, that field by name
            (topic, position): path
            for topic, position, path in bookmark.get("pins", [])
            if (topic, position) in self._wanted.values()
        }
        *place, state = bookmark.get("state", [None])
        self._state: str | None = state if tuple(place) == wanted["state"] else None  # the last known
        self._will_on: str | None = None  # the topic of the last will, while the publisher is gone

    @property
    def bookmark(self) -> dict[str, Any]:
        pins = [[*place, path] for place, path in self._pins.items()]
        return {"pins": pins, "state": [self._source.state, self._source.state_field, self._state]}

    def readings(self, topic: str, payload: bytes | bytearray, *, retained: bool = False) -> list[Observation]:
        message = content(payload)
        if self._is_will_text(topic, message):
            return self._gone(topic, retained)
        found = fields(message)
        readings = self._values(topic, found, retained)
        words = {_word(reading.value) for reading in readings} or self._status_words(topic, found)
        if topic in (place[0] for place in self._wanted.values()):
            words = {"" if word in self._mapped else word for word in words}
        if words and words <= _GONE:
            return self._gone(topic, retained)
        if words and words <= _BACK:
            return [] if retained else self._back(None)
        readings = [r._replace(value=None) if _word(r.value) in words & _GONE else r for r in readings]
        self._state = {reading.signal: reading.value for reading in readings}.get("state", self._state)
        if self._will_on is None:
            return readings
        if retained:  # it may be older than the will, so it is no sign of life
            counts = [reading for reading in readings if reading.signal == "count"]
            return counts + self._gone(self._will_on, retained) if counts else []
        if any(reading.signal == "state" for reading in readings):
            self._will_on = None
        elif topic in (self._will_on, self._source.count, self._source.state):  # a power meter may publish on its own
            real = [reading for reading in readings if reading.value is not None]
            if real or (payload and not readings and topic == self._source.will_topic):
                return self._back(real[0].at if real else None) + readings
        return readings

    def _gone(self, topic: str, retained: bool) -> list[Observation]:
        self._will_on = topic
        return [Observation(signal, None, retained=retained) for signal in self._wanted if signal != "power"]

    def _back(self, at: float | None) -> list[Observation]:
        """A publisher that sends changes only does not say its state again."""
        was_gone, self._will_on = self._will_on is not None, None
        return [Observation("state", self._state, at)] if was_gone and self._state is not None else []

    def _is_will_text(self, topic: str, message: object) -> bool:
        source = self._source
        if not source.will_text or source.will_topic not in ("", topic):
            return False
        will = content(source.will_text.encode())
        return will == message if isinstance(will, dict | list) else _word(text(will)) == _word(text(message))

    def _status_words(self, topic: str, found: list[Field]) -> set[str]:
        """What a message without any of the source's values says about its publisher."""
        own_topic = topic not in (place[0] for place in self._wanted.values())
        words = set()
        for field in found:
            name, word = field.path.lower(), _word(field.value)
            if word in _NO and (name in _YES_OR_NO_FIELDS or (own_topic and not name)):
                words.add("offline")
            elif word == "true" and name in _YES_OR_NO_FIELDS:
                words.add("online")
            elif name in _STATUS_FIELDS and word in _GONE | _BACK:
                words.add(word)
        return words

    def _values(self, topic: str, found: list[Field], retained: bool) -> list[Observation]:
        """In the order of their times."""
        time_field = self._source.time_field
        at = next((instant(f.value) for f in found if time_field and time_field in (f.path, f.position)), None)
        paths = {signal: self._path(place, found) for signal, place in self._wanted.items() if place[0] == topic}
        readings = [
            Observation(signal, field.value, field.at or at, retained)
            for signal, path in paths.items()
            for field in found
            if field.path == path
        ]
        return sorted(readings, key=lambda reading: reading.at or 0)

    def _path(self, place: tuple[str, str], found: list[Field]) -> str:
        """A tag has no fixed place in its list. So a position is pinned to the first name that is met there."""
        topic, wanted = place
        if place not in self._pins:
            taken = {path for (other, _), path in self._pins.items() if other == topic}
            for field in found:
                if field.position == wanted and field.path != wanted and field.path not in taken:
                    self._pins[place] = field.path
        return self._pins.get(place, wanted)


def _word(value: str | None) -> str:
    return (value or "").lower().replace("_", " ").replace("-", " ")
