"""Working time changes: a stop or extra time by the clock, or without shifts the hours of some days."""

from datetime import date, datetime, timedelta
from typing import Any

from dashboard.actions import Done, Tap, action
from dashboard.components import fields, ui
from dashboard.components.dialog import Dialog
from dashboard.pages.dispatch.reporting import report, submit, when_and_note
from dashboard.screen import Screen
from solver import wording
from solver.domain.case import as_json
from solver.domain.events import Extra, HoursChange, Stop
from solver.plans.situation import Situation
from solver.worktime.days import DAY

_KINDS = {"stop": "A stop", "extra": "Extra time"}
_STOPS = {"Stop for 15 min": 15, "Stop for 30 min": 30, "Stop for 1 h": 60}
_MOST_LISTED = 6


@action("operator", in_trial=True)
def ask(tap: Tap) -> Dialog:
    return _hours_dialog(tap.screen) if tap.screen.situation.workdays.whole_days else _clock_dialog(tap.screen)


@action("operator", in_trial=True)
def stop_now(tap: Tap) -> Done:
    now = tap.screen.now
    if tap.form.text("minutes"):
        return _record(tap, "stop", now, now + timedelta(minutes=min(tap.form.whole("minutes") or 0, 24 * 60)))
    shift = tap.screen.situation.workdays.shift_at(now)
    if shift is None or shift.end <= now:
        raise tap.form.refuse("to_time", "the shift is over. Give the times of the stop.")
    return _record(tap, "stop", now, shift.end)


@action("operator", in_trial=True)
def no_work(tap: Tap) -> Done:
    return _record(tap, "stop", tap.form.day("day"), tap.form.day("day"))


@action("operator", in_trial=True)
def by_the_clock(tap: Tap) -> Done:
    """A window that has begun is dated back to its start, so that the estimate of the units made follows it."""
    form, instant = tap.form, tap.screen.situation.workdays.instant
    first, last = instant(form.instant("from")), instant(form.instant("to"))
    if last <= first:
        raise form.refuse("to_time", f"{wording.moment(last)} is not after the start. Give a later day or time.")
    return _record(tap, form.text("kind"), first, last, dated_back=first < tap.screen.now)


@action("operator", in_trial=True)
def hours(tap: Tap) -> Done:
    form = tap.form
    days = {"from": form.day("from"), "to": form.day("to")}
    return report(tap, HoursChange, type="hours", hours=form.number("hours"), **days)


def _record(tap: Tap, kind: str, first: date, last: date, *, dated_back: bool = False) -> Done:
    data = {"type": kind, "at": first, "from": first, "to": last, "note": tap.form.text("note")}
    event = as_json(tap.form.checked(Extra if kind == "extra" else Stop, data))
    return tap.record([{key: value for key, value in event.items() if dated_back or key != "at"}])


def _clock_dialog(screen: Screen) -> Dialog:
    situation, now = screen.situation, screen.now
    workdays, offered = situation.workdays, dict[str, dict[str, str]]()
    if workdays.status(now) != "off":
        offered |= {label: stop_now.id(minutes=minutes) for label, minutes in _STOPS.items()}
    if (shift := workdays.shift_at(now)) and now < shift.end:
        offered[f"Stop until {shift.end:%H:%M}"] = stop_now.id()
    following, free = _next_working_day(situation), _next_free_day(situation)
    offered[f"No work on {wording.day(following)}"] = no_work.id(day=following)
    if free and (usual := workdays.shifts(following, following)):
        start = datetime.combine(free, usual[0].start.time())
        end = start + (usual[0].end - usual[0].start)
        times = {"from_day": free, "from_time": f"{start:%H:%M}", "to_day": end.date(), "to_time": f"{end:%H:%M}"}
        offered[f"Work {wording.window(start, end)}"] = by_the_clock.id(kind="extra", **times)
    start = (workdays.next_working(now) or now).replace(second=0)
    typed = ui.div(
        "fields by-the-clock",
        fields.choices("Or by the clock", "kind", _KINDS, "stop"),
        *fields.instant("From", "From the time", "from", start),
        *fields.instant("To", "To the time", "to", start + timedelta(hours=1)),
        None if screen.in_trial else fields.field("Note", "note", kind="text", hint="Such as maintenance"),
    )
    body = [ui.presets(offered), typed, _to_come(situation)]
    return Dialog("Stop or extra time", body, [submit(screen, "Record", by_the_clock.id())])


def _to_come(situation: Situation) -> Any:
    at = situation.workdays.clock.at
    ahead = sorted((at(start), at(end), extra) for (start, end), extra in situation.workdays.adjustments)
    texts = [
        f"{'extra time' if extra else 'a stop'} {wording.window(start, end)}"
        for start, end, extra in ahead
        if end > situation.now
    ]
    if len(texts) > _MOST_LISTED:
        texts[_MOST_LISTED:] = [f"{len(texts) - _MOST_LISTED} more"]
    return (
        ui.caption(f"Already entered: {wording.listing(texts)}. To take one back, undo it in History.")
        if texts
        else None
    )


def _hours_dialog(screen: Screen) -> Dialog:
    situation = screen.situation
    today, shift_h = situation.today, situation.workdays.calendar.shift_h
    following, free = _next_working_day(situation), _next_free_day(situation)
    offered = {"Half a shift today": (today, shift_h / 2)} if situation.workdays.hours(today) else {}
    offered[f"Half a shift on {wording.day(following)}"] = (following, shift_h / 2)
    offered[f"No work on {wording.day(following)}"] = (following, 0)
    if free:
        offered[f"Work on {wording.day(free)}"] = (free, shift_h)
    typed = fields.group(
        fields.field("From", "from", today, kind="date"),
        fields.field("To", "to", today, kind="date"),
        fields.field("Regular hours a day", "hours", hint="0 for maintenance"),
    )
    body = [
        ui.presets({label: hours.id(**{"from": day, "to": day, "hours": h}) for label, (day, h) in offered.items()}),
        typed,
        ui.caption("A range changes its working days. A single date can also open a day off."),
        when_and_note(screen),
    ]
    return Dialog("Change the working hours", body, [submit(screen, "Change the hours", hours.id())])


def _next_working_day(situation: Situation) -> date:
    tomorrow = situation.today + DAY
    return next(situation.workdays.working(tomorrow, tomorrow + 400 * DAY), tomorrow)


def _next_free_day(situation: Situation) -> date | None:
    """Within a week, and not closed by a stop."""
    week = (situation.today + ahead * DAY for ahead in range(1, 8))
    return next((day for day in week if not (situation.workdays.is_usual(day) or situation.workdays.hours(day))), None)
