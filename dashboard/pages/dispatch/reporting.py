"""What the dialogs that report something share. Their presets record at once: two taps and no keyboard."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from dash import html

from dashboard.actions import Done, Tap
from dashboard.components import fields, ui
from dashboard.errors import Missing
from dashboard.screen import Screen
from solver.domain.case import as_json
from solver.domain.fields import Model
from solver.domain.line import Machine

_AGO = {"0": "Now", "15": "15 min ago", "60": "1 h ago", "120": "2 h ago", "shift": "At the start of the shift"}


def machine_of(tap: Tap) -> Machine:
    if (machine := tap.screen.situation.line.by_id.get(tap.form.text("machine"))) is None:
        raise Missing("This machine is no longer in the line.")
    return machine


def submit(screen: Screen, label: str, id: Mapping[str, str], look: ui.Look = "primary") -> Any:
    """A trial records nothing, and its button says so."""
    return ui.submit("Try" if screen.in_trial else label, id, look=look)


def when_and_note(screen: Screen) -> Any:
    if screen.in_trial:
        return None
    more = fields.group(
        fields.choices("When", "ago", _AGO, "0"),
        fields.field("Or on this day", "at_day", screen.now.date(), kind="date"),
        fields.field("At this time", "at_time", kind="text", hint="Like 14:30"),
        fields.field("Note", "note", kind="text"),
    )
    return html.Details([html.Summary("It happened earlier, or add a note"), more])


def when(tap: Tap) -> datetime | None:
    """As chosen in `when_and_note`. None for now."""
    form, now, workdays = tap.form, tap.screen.now, tap.screen.situation.workdays
    if form.text("at_time"):
        return workdays.instant(form.instant("at"))
    if form.text("ago") == "shift":
        return shift.start if (shift := workdays.last_shift(now)) else None
    minutes = min(form.whole("ago", needed=False) or 0, 10**6)
    return workdays.instant(now - timedelta(minutes=minutes)) if minutes else None


def event_of(tap: Tap, model: type[Model], **data: Any) -> dict[str, Any]:
    """Checked, with the time and note of `when_and_note`."""
    at = when(tap)
    event = as_json(tap.form.checked(model, {"note": tap.form.text("note"), **data, "at": at or tap.screen.now}))
    return event if at else {key: value for key, value in event.items() if key != "at"}


def report(tap: Tap, model: type[Model], **data: Any) -> Done:
    return tap.record([event_of(tap, model, **data)])
