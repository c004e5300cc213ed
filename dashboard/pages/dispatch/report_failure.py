"""A machine has failed, its repair time has changed, or it is repaired."""

from datetime import datetime, timedelta
from itertools import islice

from dash import html

from dashboard.actions import Done, Tap, action
from dashboard.components import fields, ui
from dashboard.components.dialog import Dialog
from dashboard.pages.dispatch.reporting import machine_of, report, submit, when_and_note
from dashboard.screen import Screen
from solver.domain.events import Failure, Repair
from solver.worktime.days import DAY

_REPAIR_TIMES: dict[str, dict[str, int]] = {
    "30 min": {"minutes": 30},
    "2 hours": {"minutes": 120},
    "4 hours": {"minutes": 240},
    "Next working day": {"days": 1},
    "2 working days": {"days": 2},
    "A week": {"days": 5},
    "Not known": {},
}


@action("operator", in_trial=True)
def ask(tap: Tap) -> Dialog:
    screen, machine = tap.screen, machine_of(tap)
    name, condition = machine.id, screen.situation.condition(machine.id)
    reasons = {reason: reason for reason in screen.situation.line.failure_reasons}
    numbers = {str(number): str(number) for number in range(1, machine.count + 1)}
    typed = fields.instant("Or back on", "At", "until", _working_day_start(screen, 1))
    body = [
        fields.choices("How many are out", "down", numbers, str(condition.down or 1)) if machine.count > 1 else None,
        fields.choices("Why, if you know", "reason", reasons, condition.reason)
        if reasons and not screen.in_trial
        else None,
        ui.div("label", "How long should the repair take?"),
        ui.presets({label: failure.id(machine=name, **lasts) for label, lasts in _REPAIR_TIMES.items()}),
        ui.div("row-of end", *typed, submit(screen, "Report", failure.id(machine=name, typed=True), "plain")),
        when_and_note(screen),
    ]
    return Dialog(f"What if {name} fails?" if screen.in_trial else f"{name} has failed", body)


@action("operator", in_trial=True)
def failure(tap: Tap) -> Done:
    what = {"machine": machine_of(tap).id, "down": tap.form.whole("down", needed=False) or 1}
    return report(tap, Failure, type="failure", **what, until=_until(tap), reason=tap.form.text("reason"))


def _until(tap: Tap) -> datetime | None:
    form = tap.form
    if form.values.get("typed"):
        if (until := tap.screen.situation.workdays.instant(form.instant("until"))) <= tap.screen.now:
            raise form.refuse("until_day", "is not in the future. Give the time when it should run again.")
        return until
    if minutes := form.whole("minutes", needed=False):
        return tap.screen.now + timedelta(minutes=min(minutes, 10**6))
    days = form.whole("days", needed=False)
    return _working_day_start(tap.screen, min(days, 400)) if days else None


def _working_day_start(screen: Screen, ahead: int) -> datetime:
    workdays, today = screen.situation.workdays, screen.situation.today
    later = islice(workdays.working(today + DAY, today + 400 * DAY), ahead - 1, None)
    return workdays.instant(next(later, today + ahead * DAY))


@action("operator", in_trial=True)
def ask_repair(tap: Tap) -> Dialog:
    name = machine_of(tap).id
    said = html.P("It goes back to its healthy table, with no slowdown and no wear.")
    confirm = submit(tap.screen, "Yes, it is repaired", repair.id(machine=name))
    return Dialog(f"Is {name} repaired?", [said, when_and_note(tap.screen)], [confirm])


@action("operator", in_trial=True)
def repair(tap: Tap) -> Done:
    return report(tap, Repair, type="repair", machine=machine_of(tap).id)
