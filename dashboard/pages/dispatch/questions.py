"""The one question that most needs a person now."""

from collections.abc import Callable
from typing import Any

from dash import html

from dashboard.actions import Done, Tap, action
from dashboard.components import ui
from dashboard.components.aside import Question
from dashboard.pages.dispatch import report_failure
from dashboard.screen import Screen
from solver import wording
from solver.analysis.progress import implied_availability


def panel(screen: Screen) -> Any:
    asked = (ask(screen) for ask in QUESTIONS if not screen.address.at and not screen.in_trial)
    if (question := next(filter(None, asked), None)) is None:
        return None
    return ui.div("panel aside question", html.P(question.text), ui.row(*question.buttons), role="status")


def overdue_repair(screen: Screen) -> Question | None:
    situation, allowed = screen.situation, screen.may("operator")
    for name in situation.failed if situation.remaining else ():
        if (until := situation.condition(name).until) and until <= situation.now:
            back = ui.button("Yes, it is repaired", report_failure.repair.id(machine=name), enabled=allowed)
            later = ui.button("No, give a new time", report_failure.ask.id(machine=name), enabled=allowed)
            return Question(f"{name} was expected back by {wording.moment(until)}. Is it running again?", [back, later])
    return None


def counts_fall_short(screen: Screen) -> Question | None:
    if not screen.situation.remaining or not (share := implied_availability(screen.snapshot.timeline)):
        return None
    assumed = ui.percent(screen.situation.line.availability)
    text = (
        f"Counts keep falling short. They imply an availability of {ui.percent(share)}, where plans assume {assumed}."
    )
    use = ui.button(
        f"Plan with {ui.percent(share)}", use_availability.id(share=share), enabled=screen.may("supervisor")
    )
    return Question(text, [use])


@action("supervisor")
def use_availability(tap: Tap) -> Done:
    return tap.record([{"type": "settings", "availability": tap.form.number("share"), "note": "As the counts imply"}])


QUESTIONS: list[Callable[[Screen], Question | None]] = [overdue_repair, counts_fall_short]  # the most urgent first
