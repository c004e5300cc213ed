"""A machine has failed, its repair time has changed, or it is repaired."""

from datetime import timedelta
from typing import Annotated

from dash import html
from pydantic import Field

from dashboard.actions import Done, Tap, action
from dashboard.components import fields, ui
from dashboard.components.dialog import Dialog
from dashboard.pages.dispatch.reporting import Minutes, report, submit, when_and_note
from dashboard.pages.setup.editing import machine_named
from solver.domain.events import Failure, Repair
from solver.domain.fields import NOW

_REPAIR_TIMES = {  # in minutes, or in working days
    "30 min": (30, 0),
    "2 hours": (120, 0),
    "4 hours": (240, 0),
    "Next working day": (0, 1),
    "2 working days": (0, 2),
    "A week": (0, 5),
    "Not known": (0, 0),
}
WorkingDays = Annotated[int, Field(ge=0, le=400)]


@action("operator", in_trial=True)
def ask(tap: Tap, machine: str) -> Dialog:
    screen, count = tap.screen, machine_named(tap.screen, machine).count
    condition, workdays = screen.situation.condition(machine), screen.situation.workdays
    reasons = {} if screen.in_trial else {reason: reason for reason in screen.situation.line.failure_reasons}
    numbers = {str(number): str(number) for number in range(1, count + 1)}
    tomorrow = workdays.instant(workdays.working_day_after(screen.situation.today))
    typed = fields.instant("Or back on", "At", "until", tomorrow)
    body = [
        fields.choices("How many are out", "down", numbers, str(condition.down or 1)) if count > 1 else None,
        fields.choices("Why, if you know", "reason", reasons, condition.reason) if reasons else None,
        ui.div("label", "How long should the repair take?"),
        ui.presets({label: failure.id(machine=machine, minutes=m, days=d) for label, (m, d) in _REPAIR_TIMES.items()}),
        ui.div("row-of end", *typed, submit(screen, "Report", failure.id(machine=machine, typed=True), "plain")),
        when_and_note(screen),
    ]
    return Dialog(f"What if {machine} fails?" if screen.in_trial else f"{machine} has failed", body)


@action("operator", in_trial=True)
def failure(tap: Tap, machine: str, minutes: Minutes = 0, days: WorkingDays = 0, typed: bool = False) -> Done:
    """The repair takes so many minutes or working days, or until the time that is typed."""
    form, now, workdays = tap.form, tap.screen.now, tap.screen.situation.workdays
    until = now + timedelta(minutes=minutes) if minutes else None
    if days:
        until = workdays.instant(workdays.working_day_after(tap.screen.situation.today, days))
    if typed and (until := workdays.instant(form.instant("until"))) <= now:
        raise form.refuse("until_day", "is not in the future. Give the time when it should run again.")
    down, reason = form.whole("down") or 1, form.text("reason")
    return report(tap, Failure(type="failure", at=NOW, machine=machine, down=down, until=until, reason=reason))


@action("operator", in_trial=True)
def ask_repair(tap: Tap, machine: str) -> Dialog:
    said = html.P("It goes back to its healthy table, with no slowdown and no wear.")
    confirm = submit(tap.screen, "Yes, it is repaired", repair.id(machine=machine))
    return Dialog(f"Is {machine} repaired?", [said, when_and_note(tap.screen)], [confirm])


@action("operator", in_trial=True)
def repair(tap: Tap, machine: str) -> Done:
    return report(tap, Repair(type="repair", at=NOW, machine=machine))
