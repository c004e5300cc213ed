"""The present order and its rings, with rings to start from."""

from dashboard.components.line_fields import ring_fields, rings_in
from dashboard.components.plans import rings
from dashboard.components.reports import report_order
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver import CaseError, wording
from solver.domain import RINGS, Requirements
from solver.search import Budget, Space, best_plan

_SECONDS_TO_SUGGEST = 10


def card(screen: Screen) -> Content:
    situation, allowed = screen.situation, screen.may("supervisor")
    order, wanted = situation.order, situation.requirements
    facts = {
        "Order": order.name or order.id,
        "Quantity": f"{order.quantity:,} units",
        "Already made": order.made and f"{order.made:,} units",
        "From": wording.day(situation.start_day, situation.today),
        "Due": wording.day(situation.due_day, situation.today),
        **{wording.capital(wording.criterion(name)): rings.edges_text(name, wanted.ring(name)) for name in RINGS},
        "The rings": screen.log.locked and "locked for operators",
    }
    tools = [
        ui.button("Order", report_order.ask.id(), enabled=allowed),
        ui.button("Rings", rings.ask.id(), enabled=allowed),
        ui.button("Suggest", suggest.id(), enabled=allowed and bool(situation.line.machines), hint="Suggest rings"),
    ]
    return ui.card("Order and rings", ui.facts(facts), tools=tools)


@action("supervisor")
def suggest(tap: Tap) -> Dialog:
    situation = tap.screen.situation
    if not situation.line.machines or not situation.remaining:
        raise CaseError("Rings are suggested for an open order on a line with machines.")
    plan, _ = best_plan(Space(situation.requiring(**dict.fromkeys(RINGS)), Budget(_SECONDS_TO_SUGGEST)))
    if plan is None:
        raise CaseError("No plan was found even without rings. Mend what the notes on this page say, or see Dispatch.")
    said = ui.caption("These lie a fifth above the best plan, so that a disruption still has ways out.")
    return Dialog("Suggested rings", [said, ring_fields(plan)], [ui.submit("Save the rings", use_suggested.id())])


@action("supervisor")
def use_suggested(tap: Tap) -> Done | Dialog:
    return rings.require_or_ask(tap, tap.form.checked(Requirements, rings_in(tap.form)))
