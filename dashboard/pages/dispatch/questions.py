"""The one question that most needs a person now."""

from collections.abc import Callable

from dash import html

from dashboard.components import failure_rates, signals
from dashboard.components.aside import Prompt
from dashboard.components.plans import aim_offer
from dashboard.components.plans.cards import select
from dashboard.components.reports import report_count, report_machine
from dashboard.frame import Done, Screen, Tap, action
from dashboard.pages.dispatch import waiting_orders
from dashboard.service import code_of
from dashboard.widgets import Content, Dialog, ui
from solver import wording
from solver.domain import NOW, SettingsChange
from solver.plans import cost_of
from solver.timeline import implied_availability


def panel(screen: Screen) -> Content:
    asked = (screen.once(ask) for ask in QUESTIONS if not screen.address.at and not screen.in_trial)
    if (question := next(filter(None, asked), None)) is None:
        return None
    return ui.div("panel aside question", html.P(question.text), ui.row(*question.buttons), role="status")


def wrong_clock(screen: Screen) -> Prompt | None:
    if not screen.services.store.clock_warning(screen.log):
        return None
    text = f"This line's log has reached {screen.now:%d %b %Y %H:%M}, which is ahead of the server's clock."
    return Prompt(text, [ui.button("What to do", ask_rewind.id())])


@action("viewer")
def ask_rewind(tap: Tap) -> Dialog:
    said = tap.screen.services.store.clock_warning(tap.screen.log) or "The log and the clock agree again."
    back = ui.button("Bring the log back", rewind.id(), look="primary", enabled=tap.screen.may("supervisor"))
    return Dialog("The clock", [html.P(said), ui.caption("No entry is lost, and it can be undone.")], [back])


@action("supervisor")
def rewind(tap: Tap) -> Done:
    screen = tap.screen
    return Done(
        "The log follows the clock again", screen.services.store.rewind(screen.log.key, screen.person, tap.request)
    )


def way_back(screen: Screen) -> Prompt | None:
    """Offers to leave a cover whose machine is repaired, unless that plan is selected already."""
    running, plan = screen.results.running, screen.results.way_back
    if running is None or plan is None or plan.same_as(screen.selected):
        return None
    repaired = wording.listing([cover.machine for cover in running.structure])
    extra = cost_of(screen.situation, plan) - cost_of(screen.situation, running)
    change = (
        f"Going back costs {wording.amount(extra)} more."
        if extra > 0
        else f"Going back saves {wording.amount(abs(extra))}."
    )
    text = f"{repaired} is repaired, but its cover still runs. {change}"
    return Prompt(text, [ui.button("Show the way back", select(code_of(plan)))])


def overdue_repair(screen: Screen) -> Prompt | None:
    situation, allowed = screen.situation, screen.may("operator")
    for name in situation.failed if situation.remaining else ():
        if (until := situation.condition(name).until) and until <= situation.now:
            back = ui.button("Yes, it is repaired", report_machine.repair_id(screen, name), enabled=allowed)
            later = ui.button("No, give a new time", report_machine.ask_failure.id(machine=name), enabled=allowed)
            return Prompt(f"{name} was expected back by {wording.moment(until)}. Is it running again?", [back, later])
    return None


def counts_fall_short(screen: Screen) -> Prompt | None:
    if not screen.situation.remaining or not (share := implied_availability(screen.snapshot.timeline)):
        return None
    implied, assumed = wording.percent(share), wording.percent(screen.situation.line.availability)
    text = f"Counts keep falling short. They imply an availability of {implied}, where plans assume {assumed}."
    use = ui.button(f"Plan with {implied}", use_availability.id(share=share), enabled=screen.may("supervisor"))
    return Prompt(text, [use])


@action("supervisor")
def use_availability(tap: Tap, share: float) -> Done:
    return tap.record([SettingsChange(type="settings", at=NOW, availability=share, note="As the counts imply")])


QUESTIONS: list[Callable[[Screen], Prompt | None]] = [  # the most urgent first
    wrong_clock,
    signals.question,
    overdue_repair,
    report_count.doubtful_count,
    report_count.uncounted_finish,
    waiting_orders.question,
    way_back,
    counts_fall_short,
    failure_rates.question,
    aim_offer.question,
]
