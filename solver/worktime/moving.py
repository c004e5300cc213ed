"""The move from the article's working day to shifts."""

from datetime import datetime, timedelta
from typing import Any

from solver.domain.calendar import WHOLE_DAY_KEYS
from solver.domain.case import as_json
from solver.worktime.workdays import Workdays


def move_to_shifts(workdays: Workdays, now: datetime) -> list[dict[str, Any]]:
    """Events, without their `at`, that give the same hours as one shift. Changed hours become stops and extra time."""
    calendar, today = workdays.calendar, workdays.date_of(now)
    usual = timedelta(minutes=max(1, round(calendar.shift_h * 60)))
    start = datetime.combine(today, calendar.shift_start)
    shift = {"name": "Day", "days": list(calendar.weekdays), "start": f"{start:%H:%M}", "end": f"{start + usual:%H:%M}"}
    kept = {key: value for key, value in as_json(calendar).items() if key not in WHOLE_DAY_KEYS}
    events: list[dict[str, Any]] = [{"type": "line", "calendar": kept | {"shifts": [shift]}}]
    for day, hours in sorted(workdays.changed_hours.items()):
        start = datetime.combine(day, calendar.shift_start)
        ends, ended = start + timedelta(seconds=round(hours * 3600)), start + usual * workdays.is_usual(day)
        if day < today or ends == ended:
            continue
        window = (min(ends, ended), max(ends, ended)) if hours else (day, day)
        events.append({"type": "extra" if ends > ended else "stop", "from": str(window[0]), "to": str(window[1])})
    return events
