"""The present order and its rings, with rings to start from."""

from dashboard.components.line_fields import ring_fields, rings_in
from dashboard.components.plans import rings
from dashboard.components.reports import report_order
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver import CaseError, wording
from solver.domain import RINGS, Requirements
from solver.language import plural, tr
from solver.search import Budget, Space, best_plan
from solver.timeline import ring_text

_SECONDS_TO_SUGGEST = 10


def card(screen: Screen) -> Content:
    situation, allowed = screen.situation, screen.may("supervisor")
    order, wanted = situation.order, situation.requirements
    facts = {
        tr("Order"): order.name or order.id,
        tr("Quantity"): plural(order.quantity, "{count} unit", "{count} units"),
        tr("Already made"): order.made and plural(order.made, "{count} unit", "{count} units"),
        tr("Start"): wording.day(situation.start_day, situation.today),
        tr("Due"): wording.day(situation.due_day, situation.today),
        **{
            wording.capital(wording.criterion(name)): ring_text(name, wanted.ring(name), screen.situation.line.currency)
            for name in RINGS
        },
        tr("The rings"): screen.log.locked and tr("locked for operators"),
    }
    tools = [
        ui.button(tr("Order"), report_order.ask.id(), enabled=allowed),
        ui.button(tr("Rings"), rings.ask.id(), enabled=allowed),
        ui.button(
            tr("Suggest"), suggest.id(), enabled=allowed and bool(situation.line.machines), hint=tr("Suggest rings")
        ),
    ]
    return ui.card(tr("Order and rings"), ui.facts(facts), tools=tools)


@action("supervisor")
def suggest(tap: Tap) -> Dialog:
    situation = tap.screen.situation
    if not situation.line.machines or not situation.remaining:
        raise CaseError(tr("Rings are suggested for an open order on a line with machines."))
    plan, _ = best_plan(Space(situation.requiring(**dict.fromkeys(RINGS)), Budget(_SECONDS_TO_SUGGEST)))
    if plan is None:
        raise CaseError(
            tr("No plan was found even without rings. Mend what the notes on this page say, or see Dispatch.")
        )
    said = ui.caption(tr("These lie a fifth above the best plan, so that a disruption still has ways out."))
    return Dialog(
        tr("Suggested rings"),
        [said, ring_fields(plan, situation.line.currency)],
        [ui.submit(tr("Save the rings"), use_suggested.id())],
    )


@action("supervisor")
def use_suggested(tap: Tap) -> Done | Dialog:
    return rings.require_or_ask(tap, tap.form.checked(Requirements, rings_in(tap.form)))
