"""What an operator reports of one machine: it runs slower, wears its tools, has failed, or is repaired."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial
from typing import Annotated

from dash import html
from pydantic import Field

from dashboard.components.line_edits import machine_named
from dashboard.components.reports.common import Minutes, annotated, report, submit, typed_unless, when_and_note
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import ButtonId, Content, Dialog, fields, ui
from solver import wording
from solver.domain import NOW, Event, Failure, NewStates, Repair, Slowdown, Wear
from solver.language import marked, shown, tr, tr_as
from solver.plans import HEALTHY
from solver.timeline import event_text

_REPAIR_TIMES = {  # in minutes, or in working days
    marked("30 min"): (30, 0),
    marked("2 hours"): (120, 0),
    marked("4 hours"): (240, 0),
    marked("Next working day"): (0, 1),
    marked("2 working days"): (0, 2),
    marked("A week"): (0, 5),
    marked("Not known"): (0, 0),
}
WorkingDays = Annotated[int, Field(ge=0, le=400)]


@action("operator", in_trial=True)
def ask_failure(tap: Tap, machine: str) -> Dialog:
    screen, count = tap.screen, machine_named(tap.screen, machine).count
    condition, workdays = screen.situation.condition(machine), screen.situation.workdays
    reasons = {} if screen.in_trial else {reason: shown(reason) for reason in screen.situation.line.failure_reasons}
    numbers = {str(number): str(number) for number in range(1, count + 1)}
    tomorrow = workdays.instant(workdays.working_day_after(screen.situation.today))
    # Translators: the day on which a machine will be back from its repair.
    typed = fields.instant(tr("Or back on"), tr_as("time of day", "At"), "until", tomorrow)
    body = [
        fields.choices(tr("How many are out"), "down", numbers, str(condition.down or 1)) if count > 1 else None,
        fields.choices(tr("Why, if you know"), "reason", reasons, condition.reason) if reasons else None,
        ui.div("label", tr("How long should the repair take?")),
        ui.presets(
            {tr(label): failure.id(machine=machine, minutes=m, days=d) for label, (m, d) in _REPAIR_TIMES.items()}
        ),
        ui.div(
            "row-of end",
            *typed,
            submit(screen, tr_as("verb", "Report"), failure.id(machine=machine, typed=True), "plain"),
        ),
        when_and_note(screen),
    ]
    name = screen.situation.line.label(machine)
    title = (
        tr("What if {machine} fails?", machine=name) if screen.in_trial else tr("{machine} has failed", machine=name)
    )
    return Dialog(title, body)


@action("operator", in_trial=True)
def failure(tap: Tap, machine: str, minutes: Minutes = 0, days: WorkingDays = 0, typed: bool = False) -> Done:
    """The repair takes so many minutes or working days, or until the time that is typed."""
    form, now, workdays = tap.form, tap.screen.now, tap.screen.situation.workdays
    until = now + timedelta(minutes=minutes) if minutes else None
    if days:
        until = workdays.instant(workdays.working_day_after(tap.screen.situation.today, days))
    if typed and (until := workdays.instant(form.instant("until"))) <= now:
        raise form.refuse("until_day", tr("is not in the future. Give the time when it should run again."))
    down, reason = form.whole("down") or 1, form.text("reason")
    return report(tap, Failure(type="failure", at=NOW, machine=machine, down=down, until=until, reason=reason))


@action("operator", in_trial=True)
def ask_repair(tap: Tap, machine: str) -> Dialog:
    screen = tap.screen
    title = tr("Is {machine} repaired?", machine=screen.situation.line.label(machine))
    if not (screen.situation.condition(machine).down and (ailments := _ailments(screen, machine))):
        said = html.P(tr("It is planned as good as new again, with no slowdown and no wear."))
        return Dialog(
            title,
            [said, when_and_note(screen)],
            [submit(screen, tr("Yes, it is repaired"), repair.id(machine=machine))],
        )
    body = [
        html.P(tr("This was reported before the repair. Has the repair mended it too?")),
        html.Ul([html.Li(event_text(event, screen.situation.line)) for event in ailments]),
        when_and_note(screen),
    ]
    buttons = [
        ui.button(tr("It runs, but that stays"), repair.id(machine=machine, still_ailing=True)),
        ui.button(tr("It runs as good as new"), repair.id(machine=machine)),
    ]
    return Dialog(title, body, buttons)


def repair_id(screen: Screen, machine: str) -> ButtonId:
    """For a button that says already that the machine is repaired. It asks only if there is more to know."""
    return (ask_repair if _ailments(screen, machine) else repair).id(machine=machine)


def _ailments(screen: Screen, machine: str) -> list[Event]:
    """The reports that a repair ends besides the failure."""
    situation, condition = screen.situation, screen.situation.condition(machine)
    measured = condition.measured_for.get(situation.order.product or "") or condition.measured
    reports = [
        measured and NewStates(type="states", at=NOW, machine=machine, states=measured),
        condition.slowdown and Slowdown(type="slowdown", at=NOW, machine=machine, percent=condition.slowdown),
        condition.wear and Wear(type="wear", at=NOW, machine=machine, percent=condition.wear),
    ]
    return [event for event in reports if isinstance(event, NewStates | Slowdown | Wear)]


@action("operator", in_trial=True)
def repair(tap: Tap, machine: str, still_ailing: bool = False) -> Done:
    repaired = annotated(tap, Repair(type="repair", at=NOW, machine=machine))
    staying = _ailments(tap.screen, machine) if still_ailing else []
    return tap.record([repaired, *(event.model_copy(update={"at": repaired.at}) for event in staying)])


def report_buttons(screen: Screen, name: str) -> list[Content]:
    condition = screen.situation.condition(name)
    reports = [
        (tr("Slower"), ask_slowdown),
        # Translators: Its tools wear out sooner.
        (tr("Wear"), ask_wear),
        (tr("Failed"), ask_failure),
    ]
    if condition.failed:
        reports = [(tr("Repair time"), ask_failure)]
    if condition != HEALTHY:
        reports.append((tr("Repaired"), ask_repair))
    return [ui.button(label, ask.id(machine=name), enabled=screen.may("operator")) for label, ask in reports]


@action("operator", in_trial=True)
def ask_slowdown(tap: Tap, machine: str) -> Dialog:
    present, target = tap.screen.situation.condition(machine).slowdown, partial(slowdown.id, machine=machine)
    title = tr("How much slower is {machine}?", machine=tap.screen.situation.line.label(machine))
    return _dialog(
        tap.screen,
        title,
        tr("Compared with its usual speed at this setting."),
        target,
        (5, 10, 15, 20, 30, 50),
        present,
    )


@action("operator", in_trial=True)
def slowdown(tap: Tap, machine: str, percent: float | None = None) -> Done:
    return report(
        tap, Slowdown(type="slowdown", at=NOW, machine=machine, percent=typed_unless(tap, "percent", percent))
    )


@action("operator", in_trial=True)
def ask_wear(tap: Tap, machine: str) -> Dialog:
    present, target = tap.screen.situation.condition(machine).wear, partial(wear.id, machine=machine)
    title = tr("How much sooner do {machine}'s tools wear out?", machine=tap.screen.situation.line.label(machine))
    said = tr("Compared with how long they usually last at this setting.")
    return _dialog(tap.screen, title, said, target, (10, 20, 30, 40, 50, 65), present)


@action("operator", in_trial=True)
def wear(tap: Tap, machine: str, percent: float | None = None) -> Done:
    return report(tap, Wear(type="wear", at=NOW, machine=machine, percent=typed_unless(tap, "percent", percent)))


def _dialog(
    screen: Screen, title: str, said: str, target: Callable[..., ButtonId], amounts: Sequence[int], now: float
) -> Dialog:
    """`now` is the percentage that was reported before."""
    labels = {f"{amount} %": amount for amount in amounts}
    if now:
        # Translators: a button: there is no slowdown, or no wear, any more.
        labels[tr("None any more")] = 0
        said = wording.sentences(said, tr("It replaces the {percent} % reported before.", percent=wording.number(now)))
    other = [
        fields.field(tr("Another amount, %"), "percent"),
        submit(screen, tr_as("verb", "Report"), target(), "plain"),
    ]
    presets = ui.presets({label: target(percent=amount) for label, amount in labels.items()})
    return Dialog(title, [ui.caption(said), presets, ui.div("row-of end", *other), when_and_note(screen)])
