"""The supervisor's first questions, answered in a sentence each."""

from functools import partial

from dash import html

from dashboard.components.plans.cards import select
from dashboard.frame import Screen, go, trial_text
from dashboard.service import PriceTags, code_of, price_tags
from dashboard.widgets import Content, ui
from solver import Plan, wording
from solver.analysis import RingCost
from solver.domain import NOW, RequirementsChange
from solver.language import tr
from solver.plans import cost_of
from solver.timeline import finish_text

_LEAST_WORTH_SAYING = 0.5


def _base(screen: Screen) -> Plan | None:
    return screen.results.starred or screen.results.running


def answers(screen: Screen) -> list[Content]:
    if not screen.situation.remaining:
        return [html.P(tr("The order is complete, so there is nothing to weigh."))]
    found = screen.follow("price tags", partial(price_tags, _base(screen))).latest if screen.results.done else None
    waiting = [html.P(tr("Working it out…") if screen.working else tr("Time ran out."))]
    return [
        ui.div(
            "stack", html.H3(tr("What would an hour sooner cost?")), *(_sooner(screen, found) if found else waiting)
        ),
        ui.div("stack", html.H3(tr("Which ring costs most?")), *(_dearest(screen, found.rings) if found else waiting)),
    ]


def _sooner(screen: Screen, found: PriceTags) -> list[Content]:
    situation, base, plan = screen.situation, _base(screen), found.sooner
    if base is None:
        return [html.P(tr("No plan is running or advised, so there is no finish to beat."))]
    if plan is None:
        return [html.P(tr("No plan that keeps every rule finishes an hour sooner."))]
    extra = cost_of(situation, plan) - cost_of(situation, base)
    money = wording.amount(abs(extra), situation.line.currency)
    # Translators: the answer to "What would an hour sooner cost?"
    said = tr("{money} more.", money=money) if extra > 0 else tr("Nothing: it saves {money}.", money=money)
    when = tr(
        "The cheapest such plan finishes {finish}, instead of {before}.",
        finish=finish_text(situation, plan),
        before=finish_text(situation, base),
    )
    return [html.P([html.Strong(said), " ", when]), ui.button(tr("Show that plan"), select(code_of(plan)))]


def _dearest(screen: Screen, costs: list[RingCost]) -> list[Content]:
    if not costs:
        return [html.P(tr("No ring has a limit."))]
    first, currency = costs[0], screen.situation.line.currency
    if first.without is None:
        return [html.P(tr("No single ring stands in the way of a plan."))]
    if first.saving is not None and first.saving < _LEAST_WORTH_SAYING:
        return [html.P(tr("None. Without any one of them, the order would cost the same."))]

    def cost(each: RingCost) -> str:
        if each.saving is None:
            # Translators: what a ring costs, beside its name.
            return tr("rules out every plan") if each.without else tr("nothing")
        return wording.amount(each.saving, currency) if each.saving >= _LEAST_WORTH_SAYING else tr("nothing")

    opened = RequirementsChange(type="requirements", at=NOW, requirements={first.ring: None})
    trial = go.id(to={"trial": trial_text([*screen.trial_events, opened]), "plan": None})
    return [
        ui.facts({wording.capital(wording.criterion(each.ring)): cost(each) for each in costs}),
        None if screen.address.at else ui.button(tr("Try without the first"), trial),
    ]
