"""A machine runs slower, or wears its tools sooner, than its table says."""

from dashboard.actions import Action, Done, Tap, action
from dashboard.components import fields, ui
from dashboard.components.dialog import Dialog
from dashboard.pages.dispatch.reporting import machine_of, report, submit, when_and_note
from solver import wording
from solver.domain.events import Slowdown, Wear


@action("operator", in_trial=True)
def ask_slowdown(tap: Tap) -> Dialog:
    name = machine_of(tap).id
    present = tap.screen.situation.condition(name).slowdown
    return _dialog(tap, f"How much slower is {name}?", slowdown, (5, 10, 15, 20, 30, 50), present)


@action("operator", in_trial=True)
def slowdown(tap: Tap) -> Done:
    return report(tap, Slowdown, type="slowdown", machine=machine_of(tap).id, percent=tap.form.number("percent"))


@action("operator", in_trial=True)
def ask_wear(tap: Tap) -> Dialog:
    name = machine_of(tap).id
    present = tap.screen.situation.condition(name).wear
    return _dialog(tap, f"How much sooner do {name}'s tools wear out?", wear, (10, 20, 30, 40, 50, 65), present)


@action("operator", in_trial=True)
def wear(tap: Tap) -> Done:
    return report(tap, Wear, type="wear", machine=machine_of(tap).id, percent=tap.form.number("percent"))


def _dialog(tap: Tap, title: str, record: Action, amounts: tuple[int, ...], present: float) -> Dialog:
    name = machine_of(tap).id
    labels = {f"{amount} %": amount for amount in amounts} | ({"None any more": 0} if present else {})
    replaces = f" It replaces the {wording.number(present)} % reported before." if present else ""
    other = [
        fields.field("Another amount, %", "percent"),
        submit(tap.screen, "Report", record.id(machine=name), "plain"),
    ]
    body = [
        ui.caption("Compared with its table." + replaces),
        ui.presets({label: record.id(machine=name, percent=amount) for label, amount in labels.items()}),
        ui.div("row-of end", *other),
        when_and_note(tap.screen),
    ]
    return Dialog(title, body)
