"""What the dialogs that report something share. Their presets record at once: two taps and no keyboard."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Annotated, TypeVar

from dash import html
from pydantic import Field

from dashboard.frame import Done, Screen, Tap
from dashboard.widgets import Content, fields, ui
from solver.domain import NOW, Event
from solver.language import marked, tr

_AGO = {
    "0": marked("Now"),
    "15": marked("15 min ago"),
    "60": marked("1 h ago"),
    "120": marked("2 h ago"),
    "shift": marked("At the start of the shift"),
}
Minutes = Annotated[int, Field(ge=0, le=24 * 60)]
E = TypeVar("E", bound=Event)


def submit(screen: Screen, label: str, id: Mapping[str, str], look: ui.Look = "primary") -> Content:
    """A trial records nothing, and its button says so."""
    return ui.submit(tr("Try") if screen.in_trial else label, id, look=look)


def when_and_note(screen: Screen) -> Content:
    if screen.in_trial:
        return None
    more = fields.group(
        fields.choices(tr("When"), "ago", {value: tr(text) for value, text in _AGO.items()}, "0"),
        fields.field(tr("Or on this day"), "at_day", screen.now.date(), kind="date"),
        fields.field(tr("At this time"), "at_time", kind="text", hint=tr("Like {example}", example="14:30")),
        fields.field(tr("Note"), "note", kind="text"),
    )
    return html.Details([html.Summary(tr("It happened earlier, or add a note")), more])


def when(tap: Tap) -> date:
    """As chosen in `when_and_note`."""
    form, now, workdays = tap.form, tap.screen.now, tap.screen.situation.workdays
    if form.text("at_time"):
        return workdays.instant(form.instant("at"))
    if form.text("ago") == "shift":
        return shift.start if (shift := workdays.last_shift(now)) else NOW
    minutes = min(form.whole("ago") or 0, 10**6)
    return workdays.instant(now - timedelta(minutes=minutes)) if minutes else NOW


def typed_unless(tap: Tap, name: str, preset: float | None) -> float:
    """The figure of the preset that was tapped, or else the one in the field of this name."""
    return tap.form.number(name) if preset is None else preset


def report(tap: Tap, event: Event) -> Done:
    """Records the event with the time and the note from `when_and_note`."""
    return tap.record([annotated(tap, event)])


def annotated(tap: Tap, event: E) -> E:
    return tap.form.checked(type(event), event.model_dump() | {"at": when(tap), "note": tap.form.text("note")})
