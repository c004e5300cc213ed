"""A machine runs slower, or wears its tools sooner, than its table says."""

from collections.abc import Callable, Sequence
from functools import partial

from dashboard.actions import Done, Tap, action
from dashboard.components import fields, ui
from dashboard.components.dialog import Dialog
from dashboard.components.ui import ButtonId
from dashboard.pages.dispatch.reporting import report, submit, typed_unless, when_and_note
from dashboard.screen import Screen
from solver import wording
from solver.domain.events import Slowdown, Wear
from solver.domain.fields import NOW


@action("operator", in_trial=True)
def ask_slowdown(tap: Tap, machine: str) -> Dialog:
    present, target = tap.screen.situation.condition(machine).slowdown, partial(slowdown.id, machine=machine)
    return _dialog(tap.screen, f"How much slower is {machine}?", target, (5, 10, 15, 20, 30, 50), present)


@action("operator", in_trial=True)
def slowdown(tap: Tap, machine: str, percent: float | None = None) -> Done:
    return report(
        tap, Slowdown(type="slowdown", at=NOW, machine=machine, percent=typed_unless(tap, "percent", percent))
    )


@action("operator", in_trial=True)
def ask_wear(tap: Tap, machine: str) -> Dialog:
    present, target = tap.screen.situation.condition(machine).wear, partial(wear.id, machine=machine)
    title = f"How much sooner do {machine}'s tools wear out?"
    return _dialog(tap.screen, title, target, (10, 20, 30, 40, 50, 65), present)


@action("operator", in_trial=True)
def wear(tap: Tap, machine: str, percent: float | None = None) -> Done:
    return report(tap, Wear(type="wear", at=NOW, machine=machine, percent=typed_unless(tap, "percent", percent)))


def _dialog(screen: Screen, title: str, target: Callable[..., ButtonId], amounts: Sequence[int], now: float) -> Dialog:
    """`now` is the percentage that was reported before."""
    labels, said = {f"{amount} %": amount for amount in amounts}, "Compared with its table."
    if now:
        labels["None any more"] = 0
        said = f"Compared with its table. It replaces the {wording.number(now)} % reported before."
    other = [fields.field("Another amount, %", "percent"), submit(screen, "Report", target(), "plain")]
    presets = ui.presets({label: target(percent=amount) for label, amount in labels.items()})
    return Dialog(title, [ui.caption(said), presets, ui.div("row-of end", *other), when_and_note(screen)])
