"""Working time changes: a stop or extra time by the clock, or without shifts the hours of some days."""

from datetime import date, datetime, timedelta

from dashboard.components.reports.common import Minutes, report, submit, when_and_note
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.domain import NOW, Extra, HoursChange, Stop
from solver.language import marked, tr, tr_as
from solver.plans import Situation
from solver.worktime import DAY

_KINDS = {"stop": marked("A stop"), "extra": marked("Extra time")}
_STOPS = {marked("Stop for 15 min"): 15, marked("Stop for 30 min"): 30, marked("Stop for 1 h"): 60}
_MOST_LISTED = 6


@action("operator", in_trial=True)
def ask(tap: Tap) -> Dialog:
    return _hours_dialog(tap.screen) if tap.screen.situation.workdays.whole_days else _clock_dialog(tap.screen)


@action("operator", in_trial=True)
def stop_now(tap: Tap, minutes: Minutes = 0) -> Done:
    """Without minutes, until the end of the shift."""
    now = tap.screen.now
    if minutes:
        return _record(tap, "stop", now, now + timedelta(minutes=minutes))
    shift = tap.screen.situation.workdays.shift_at(now)
    if shift is None or shift.end <= now:
        raise tap.form.refuse("to_time", tr("the shift is over. Give the times of the stop."))
    return _record(tap, "stop", now, shift.end)


@action("operator", in_trial=True)
def no_work(tap: Tap, day: date) -> Done:
    return _record(tap, "stop", day, day)


@action("operator", in_trial=True)
def work(tap: Tap, start: datetime, end: datetime) -> Done:
    return _record(tap, "extra", *map(tap.screen.situation.workdays.instant, (start, end)))


@action("operator", in_trial=True)
def by_the_clock(tap: Tap) -> Done:
    """A window that has begun is dated back to its start, so that the estimate of the units made follows it."""
    form, instant = tap.form, tap.screen.situation.workdays.instant
    first, last = instant(form.instant("from")), instant(form.instant("to"))
    if last <= first:
        raise form.refuse(
            "to_time", tr("{when} is not after the start. Give a later day or time.", when=wording.moment(last))
        )
    return _record(tap, form.text("kind"), first, last, at=first if first < tap.screen.now else NOW)


@action("operator", in_trial=True)
def hours(tap: Tap, preset: tuple[date, float] | None = None) -> Done:
    """For a preset's day and hours, or else for those that are typed."""
    form = tap.form
    first, last = (preset[0], preset[0]) if preset else (form.day("from"), form.day("to"))
    given = {"from": first, "to": last, "hours": preset[1] if preset else form.number("hours")}
    return report(tap, form.checked(HoursChange, {"type": "hours", "at": NOW, **given}))


def _record(tap: Tap, kind: str, first: date, last: date, at: date = NOW) -> Done:
    data = {"type": kind, "at": at, "from": first, "to": last, "note": tap.form.text("note")}
    return tap.record([tap.form.checked(Extra, data) if kind == "extra" else tap.form.checked(Stop, data)])


def _clock_dialog(screen: Screen) -> Dialog:
    situation, now = screen.situation, screen.now
    workdays, offered = situation.workdays, dict[str, dict[str, str]]()
    if workdays.status(now) != "off":
        offered |= {tr(label): stop_now.id(minutes=minutes) for label, minutes in _STOPS.items()}
    if (shift := workdays.shift_at(now)) and now < shift.end:
        offered[tr("Stop until {time}", time=f"{shift.end:%H:%M}")] = stop_now.id()
    following, free = situation.workdays.working_day_after(situation.today), _next_free_day(situation)
    offered[tr("No work on {day}", day=wording.day(following))] = no_work.id(day=following)
    if free and (usual := workdays.shifts(following, following)):
        start = datetime.combine(free, usual[0].start.time())
        end = start + (usual[0].end - usual[0].start)
        # Translators: a button, as in "Work Sat 7 Jun 06:00 to 14:00".
        offered[tr("Work {times}", times=wording.window(start, end))] = work.id(start=start, end=end)
    start = (workdays.next_working(now) or now).replace(second=0)
    typed = ui.div(
        "fields by-the-clock",
        fields.choices(tr("Or by the clock"), "kind", {kind: tr(text) for kind, text in _KINDS.items()}, "stop"),
        *fields.instant(tr("From"), tr("From the time"), "from", start),
        *fields.instant(tr("To"), tr("To the time"), "to", start + timedelta(hours=1)),
        None if screen.in_trial else fields.field(tr("Note"), "note", kind="text", hint=tr("Such as maintenance")),
    )
    body = [ui.presets(offered), typed, _to_come(situation)]
    return Dialog(tr("Stop or extra time"), body, [submit(screen, tr_as("verb", "Record"), by_the_clock.id())])


def _to_come(situation: Situation) -> Content:
    at = situation.workdays.clock.at
    ahead = sorted((at(start), at(end), extra) for (start, end), extra in situation.workdays.adjustments)
    windows = ((wording.window(start, end), extra) for start, end, extra in ahead if end > situation.now)
    texts = [
        tr("extra time {times}", times=window) if extra else tr("a stop {times}", times=window)
        for window, extra in windows
    ]
    listed = wording.listing(wording.first_few(texts, _MOST_LISTED))
    return (
        ui.caption(tr("Already entered: {entries}. To take one back, undo it in History.", entries=listed))
        if texts
        else None
    )


def _hours_dialog(screen: Screen) -> Dialog:
    situation = screen.situation
    today, shift_h = situation.today, situation.workdays.calendar.shift_h
    following, free = situation.workdays.working_day_after(situation.today), _next_free_day(situation)
    offered = {tr("Half a shift today"): (today, shift_h / 2)} if situation.workdays.hours(today) else {}
    offered[tr("Half a shift on {day}", day=wording.day(following))] = (following, shift_h / 2)
    offered[tr("No work on {day}", day=wording.day(following))] = (following, 0)
    if free:
        offered[tr("Work on {day}", day=wording.day(free))] = (free, shift_h)
    typed = fields.group(
        fields.field(tr("From"), "from", today, kind="date"),
        fields.field(tr("To"), "to", today, kind="date"),
        fields.field(tr("Regular hours a day"), "hours", hint=tr("0 for maintenance")),
    )
    body = [
        ui.presets({label: hours.id(preset=preset) for label, preset in offered.items()}),
        typed,
        ui.caption(tr("A range changes its working days. A single date can also open a day off.")),
        when_and_note(screen),
    ]
    return Dialog(tr("Change the working hours"), body, [submit(screen, tr("Change the hours"), hours.id())])


def _next_free_day(situation: Situation) -> date | None:
    """Within a week, and not closed by a stop."""
    week = (situation.today + ahead * DAY for ahead in range(1, 8))
    return next((day for day in week if not (situation.workdays.is_usual(day) or situation.workdays.hours(day))), None)
