"""Usual weeks to start from."""

from typing import Any

from solver.domain.calendar import WEEKDAYS


def _shift(name: str, start: str, end: str, pause: tuple[str, str]) -> dict[str, Any]:
    return {"name": name, "days": list(WEEKDAYS[:5]), "start": start, "end": end, "breaks": [list(pause)]}


_EARLY = _shift("Early", "06:00", "14:00", ("10:00", "10:30"))
_LATE = _shift("Late", "14:00", "22:00", ("18:00", "18:30"))
_NIGHT = _shift("Night", "22:00", "06:00", ("02:00", "02:30"))

# Each has a label, and its shifts as they stand in a case file.
SHIFT_PRESETS: dict[str, tuple[str, list[dict[str, Any]]]] = {
    "one": ("One shift", [_EARLY | {"name": "Day"}]),
    "two": ("Two shifts", [_EARLY, _LATE]),
    "three": ("Three shifts", [_EARLY, _LATE, _NIGHT]),
}
