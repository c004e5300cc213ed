"""The move from the article's working day to shifts."""

from datetime import datetime, timedelta

from solver.domain.calendar import WHOLE_DAY_KEYS, Calendar, Shift
from solver.domain.case import as_json
from solver.domain.events import Event, LineEdit
from solver.domain.fields import NOW
from solver.domain.parsing import parse, parse_posted
from solver.worktime.workdays import Workdays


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
