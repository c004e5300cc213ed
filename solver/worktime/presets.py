"""Shifts to start from: usual weeks, and the one that equals a line's working day of whole units."""

from datetime import datetime, timedelta
from typing import Any

from solver.domain import NOW, WEEKDAYS, WHOLE_DAY_KEYS, Calendar, Event, LineEdit, Shift, as_json, parse, parse_posted
from solver.language import marked
from solver.worktime.workdays import Workdays


def _shift(name: str, start: str, end: str, pause: tuple[str, str]) -> dict[str, Any]:
    return {"name": name, "days": list(WEEKDAYS[:5]), "start": start, "end": end, "breaks": [list(pause)]}


_EARLY = _shift("Early", "06:00", "14:00", ("10:00", "10:30"))
_LATE = _shift("Late", "14:00", "22:00", ("18:00", "18:30"))
_NIGHT = _shift("Night", "22:00", "06:00", ("02:00", "02:30"))

# Each has a marked label, and its shifts as they stand in a case file.
SHIFT_PRESETS: dict[str, tuple[str, list[dict[str, Any]]]] = {
    "one": (marked("One shift"), [_EARLY | {"name": "Day"}]),
    "two": (marked("Two shifts"), [_EARLY, _LATE]),
    "three": (marked("Three shifts"), [_EARLY, _LATE, _NIGHT]),
}


def move_to_shifts(workdays: Workdays, now: datetime) -> list[Event]:
    """Events that give the same hours as one shift. Changed hours become stops and extra time."""
    calendar, today = workdays.calendar, workdays.date_of(now)
    usual = timedelta(minutes=max(1, round(calendar.shift_h * 60)))
    start = datetime.combine(today, calendar.shift_start)
    shift = Shift(name="Day", days=calendar.weekdays, start=start.time(), end=(start + usual).time())
    kept = {key: value for key, value in as_json(calendar).items() if key not in WHOLE_DAY_KEYS}
    events: list[Event] = [LineEdit(type="line", at=NOW, calendar=parse(Calendar, kept | {"shifts": [shift]}))]
    for day, hours in sorted(workdays.changed_hours.items()):
        start = datetime.combine(day, calendar.shift_start)
        ends, ended = start + timedelta(seconds=round(hours * 3600)), start + usual * workdays.is_usual(day)
        if day >= today and ends != ended:
            first, last = (min(ends, ended), max(ends, ended)) if hours else (day, day)
            events.append(parse_posted({"type": "extra" if ends > ended else "stop", "from": first, "to": last}))
    return events
