"""Trials: starting one, before and after, whether cost can be held, and the saved ones."""

from collections.abc import Iterator

from dash import html

from dashboard.components import more
from dashboard.components.plans.cards import select
from dashboard.components.plans.ways_out import allow_button
from dashboard.components.reports import report_price
from dashboard.frame import Done, Screen, Tap, action, go
from dashboard.service import Snapshot, code_of
from dashboard.widgets import Content, Dialog, ui
from solver import Plan, wording
from solver.analysis import Relaxation, Relaxer, cheapest_plan
from solver.answer import plan_text
from solver.language import plural, tr
from solver.plans import at_most
from solver.search import Budget


def panel(screen: Screen) -> Content:
    if screen.address.at or screen.trial_events:
        return None
    saved = [
        ui.span(
            "row-of joined",
            ui.button([ui.icon("bookmark-fill"), ui.span("clip", name)], go.id(to={"trial": events, "plan": None})),
            ui.button(
                ui.icon("trash"),
                ask_delete.id(title=name),
                hint=tr("Delete the trial {name}", name=name),
                enabled=screen.may("supervisor"),
            ),
        )
        for name, events in saved_trials(screen)
    ]
    starts = [
        ui.button(tr("…energy prices rise?"), start.id(with_price=True)),
        ui.button(tr("…something else changes?"), start.id()),
    ]
    return ui.div("panel row-of", html.H2(tr("What if…")), *starts, *saved)


def saved_trials(screen: Screen) -> tuple[tuple[str, str], ...]:
    return tuple(screen.services.store.logs.trials(screen.log.key).items())


@action("viewer")
def start(tap: Tap, with_price: bool = False) -> Done:
    ask = report_price.dialog if with_price else more.dialog
    return Done(address={"trial": "[]"}, dialog=ask(tap.screen.at(trial="[]")))


@action("operator")
def ask_delete(tap: Tap, title: str) -> Dialog:
    return Dialog(
        tr("Delete this trial?"),
        [html.P(title)],
        [ui.button(tr("Delete"), delete.id(title=title), look="danger")],
        None,
    )


@action("supervisor")
def delete(tap: Tap, title: str) -> Done:
    tap.screen.services.store.logs.delete_trial(tap.screen.log.key, title)
    return Done(tr("The trial is deleted"))


def before_and_after(screen: Screen) -> Content:
    if not screen.trial_events:
        return None
    real = screen.services.planner.results(screen.real)
    screen.working |= not real.done
    before, after = real.answer, screen.results.answer
    pairs = [
        (tr("Running plan"), before.current, after.current),
        (tr("Recommended plan"), real.starred or before.recommended, screen.results.starred or after.recommended),
    ]
    rows = [
        [
            label,
            _text(screen, old),
            _text(screen, new),
            ui.money_change(new.total_cost, old.total_cost, screen.situation.line.currency) if old and new else "",
        ]
        for label, old, new in pairs
    ]
    table = ui.table(["", tr("Before: the real line"), tr("After: in this trial"), tr("Cost per unit")], rows)
    yardstick = before.current or before.recommended
    dearer = yardstick and (after.current is None or after.current.total_cost > at_most(yardstick.total_cost))
    return ui.card(
        tr("Before and after"), table, _holding(screen, yardstick.total_cost) if yardstick and dearer else None
    )


def _text(screen: Screen, plan: Plan | None) -> str:
    if plan is None:
        return tr("no plan")
    text = plan_text(plan, screen.situation)
    # Translators: a plan's figures, then the rules that it breaks.
    return (
        tr("{plan}; but {problems}", plan=text, problems=wording.listing(plan.violations)) if plan.violations else text
    )


def _holding(screen: Screen, cost: float) -> Content:
    def work(snapshot: Snapshot, budget: Budget) -> Iterator[Plan | list[Relaxation]]:
        held = snapshot.situation.requiring(total_cost=(None, cost), minimise=None)
        ways = Relaxer(held, budget).relaxations()
        yield cheapest_plan(held, budget) or [way for way in ways if "total_cost" not in way.change]

    if not screen.situation.remaining:
        return None
    search = screen.follow("holding", work)
    found, currency = search.latest, screen.situation.line.currency
    question = tr("Can cost be held at {cost} per unit?", cost=wording.money(cost, currency))
    if isinstance(found, Plan):
        answer = plural(
            found.changes,
            "Yes, by changing the setting of {count} machine: {plan}.",
            "Yes, by changing the settings of {count} machines: {plan}.",
            plan=plan_text(found, screen.situation),
        )
        said = wording.sentences(question, answer)
        return ui.note(said, "calm", ui.button(tr("Select that plan"), select(code_of(found)), look="primary"))
    if not found:
        answer = tr("No, and no one requirement stands in the way.") if search.done else tr("Looking…")
        return ui.note(wording.sentences(question, answer), "warn")
    offers = [
        allow_button(screen, way, f"{way.description}: {wording.money(way.plan.total_cost, currency)}", "plain")
        for way in found
    ]
    answer = tr("Not within the requirements, but with any of these:")
    return ui.note(wording.sentences(question, answer), "warn", *offers)
