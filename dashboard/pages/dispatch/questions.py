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
from solver.language import plural, stock, tr
from solver.plans import cost_of
from solver.timeline import implied_availability

_AS_COUNTED = stock("As the counts imply")


def panel(screen: Screen) -> Content:
    asked = (screen.once(ask) for ask in QUESTIONS if screen.is_the_present)
    if (question := next(filter(None, asked), None)) is None:
        return None
    return ui.div("panel aside question", html.P(question.text), ui.row(*question.buttons), role="status")


def wrong_clock(screen: Screen) -> Prompt | None:
    if not screen.services.store.clock_warning(screen.log):
        return None
    when = wording.moment(screen.now, screen.services.store.wall())
    text = tr("This line's log has reached {when}, which is ahead of the server's clock.", when=when)
    return Prompt(text, [ui.button(tr("What to do"), ask_rewind.id())])


@action("viewer")
def ask_rewind(tap: Tap) -> Dialog:
    said = tap.screen.services.store.clock_warning(tap.screen.log) or tr("The log and the clock agree again.")
    back = ui.button(tr("Bring the log back"), rewind.id(), look="primary", enabled=tap.screen.may("supervisor"))
    return Dialog(tr("The clock"), [html.P(said), ui.caption(tr("No entry is lost, and it can be undone."))], [back])


@action("supervisor")
def rewind(tap: Tap) -> Done:
    screen = tap.screen
    return Done(
        tr("The log follows the clock again"), screen.services.store.rewind(screen.log.key, screen.person, tap.request)
    )


def way_back(screen: Screen) -> Prompt | None:
    """Offers to leave a cover whose machine is repaired, unless that plan is selected already."""
    running, plan = screen.results.running, screen.results.way_back
    if running is None or plan is None or plan.same_as(screen.selected):
        return None
    line, repaired = screen.situation.line, [cover.machine for cover in running.structure]
    extra = cost_of(screen.situation, plan) - cost_of(screen.situation, running)
    amount = wording.amount(abs(extra), line.currency)
    text = wording.sentences(
        plural(
            len(repaired),
            "{machines} is repaired, but its cover still runs.",
            "{machines} are repaired, but their covers still run.",
            machines=line.labels(repaired),
        ),
        tr("Going back costs {amount} more.", amount=amount)
        if extra > 0
        else tr("Going back saves {amount}.", amount=amount),
    )
    return Prompt(text, [ui.button(tr("Show the way back"), select(code_of(plan)))])


def overdue_repair(screen: Screen) -> Prompt | None:
    situation, allowed = screen.situation, screen.may("operator")
    for name in situation.failed if situation.remaining else ():
        if (until := situation.condition(name).until) and until <= situation.now:
            back = ui.button(tr("Yes, it is repaired"), report_machine.repair_id(screen, name), enabled=allowed)
            later = ui.button(tr("No, give a new time"), report_machine.ask_failure.id(machine=name), enabled=allowed)
            text = tr(
                "{machine} was expected back by {when}. Is it running again?",
                machine=situation.line.label(name),
                when=wording.moment(until),
            )
            return Prompt(text, [back, later])
    return None


def counts_fall_short(screen: Screen) -> Prompt | None:
    if not screen.situation.remaining or not (share := implied_availability(screen.snapshot.timeline)):
        return None
    implied, assumed = wording.percent(share), wording.percent(screen.situation.line.availability)
    text = tr(
        "Counts keep falling short. They imply an availability of {implied}, where plans assume {assumed}.",
        implied=implied,
        assumed=assumed,
    )
    use = ui.button(
        tr("Plan with {percent}", percent=implied), use_availability.id(share=share), enabled=screen.may("supervisor")
    )
    return Prompt(text, [use])


@action("supervisor")
def use_availability(tap: Tap, share: float) -> Done:
    return tap.record([SettingsChange(type="settings", at=NOW, availability=share, note=_AS_COUNTED)])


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
