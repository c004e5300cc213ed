"""The verdict, and beside it the plan on offer with its one button."""

from datetime import date
from typing import Any

from dash import html

from dashboard import ui
from dashboard.screen import Screen
from dashboard.service.plan_codes import code_of
from dashboard.service.verdict import Verdict, is_worth_changing, verdict
from solver import Plan, wording
from solver.analysis.progress import outcomes

ICONS = {"bad": "x-circle-fill", "warn": "exclamation-triangle-fill", "good": "check-circle-fill"}


def summary(screen: Screen) -> Any:
    results = screen.results
    said = verdict(results.snapshot, results.answer.current, results.answer.recommended)
    words = ui.div(
        "words",
        html.H2([ui.icon(ICONS[said.tone]), said.headline]),
        html.P([said.reason, " ", ui.span("pace", said.pace and f"{said.pace}.")]),
        role="status",
    )
    offer = _outcome(screen) if said.state == "complete" else _offer(screen, said)
    return ui.tag(html.Section, [words, ui.div("offer", *offer)], f"panel verdict {said.tone}", aria_label="Verdict")


def _offer(screen: Screen, said: Verdict) -> list[Any]:
    results, plan = screen.results, screen.selected
    answer, running = results.answer, results.answer.current
    if plan is None:
        if not screen.search.done and answer.status != "infeasible":
            return [ui.span("spinner-border", aria_hidden="true"), "Looking for the best plan…"]
        return []
    settled = said.state == "working" and running is not None and not screen.picked
    if settled and running and not is_worth_changing(results.snapshot, running, plan) and not plan.same_as(running):
        return [*_figures(screen, running, "■ Running"), ui.button("No change needed", look="apply", enabled=False)]
    unproven = "recommended" in answer.unfinished
    label = (
        ("★ Best found so far" if unproven else "★ Recommended") if plan.same_as(answer.recommended) else "◇ Selected"
    )
    rebook = said.state == "needs_overtime" and plan.same_as(running)
    is_running = plan.same_as(running) and not rebook
    text = (
        "Breaks a rule"
        if plan.violations
        else "Running now"
        if is_running
        else "Book the overtime"
        if rebook
        else "Apply plan"
    )
    apply = ui.button(
        text,
        look="apply",
        enabled=screen.may("operator") and not plan.violations and not is_running,
        do={"name": "apply", "plan": code_of(plan), "seen": results.snapshot.log.head.number},
    )
    return [*_figures(screen, plan, label), apply, *_others(screen, plan)]


def _figures(screen: Screen, plan: Plan, label: str) -> list[Any]:
    situation, running = screen.results.situation, screen.results.answer.current
    stretches = screen.results.snapshot.timeline.ledger.stretches
    # With the line stopped, the plan that ran before is still the yardstick.
    old = running or (stretches[-1].plan if stretches else None)
    if old is None or plan.same_as(running):
        cycle = cost = finish = ""
    else:
        cycle = ui.signed(plan.cycle_s - old.cycle_s, f"{wording.number(abs(plan.cycle_s - old.cycle_s))} s")
        cost, finish = ui.money_change(plan.total_cost, old.total_cost), _shift(plan.finish, old.finish)
    overtime = f"{wording.number(plan.overtime_h)} h overtime" if plan.overtime_h else ""
    changes = wording.count(plan.changes, "machine") if plan.changes else "None"
    return [
        ui.stat(label, f"{wording.number(plan.cycle_s)} s cycle", cycle),
        ui.stat(
            ", ".join(filter(None, ["Cost per unit", situation.line.currency])), wording.money(plan.total_cost), cost
        ),
        ui.stat("Finishes", wording.day(plan.finish, situation.today), ", ".join(filter(None, [finish, overtime]))),
        ui.stat("Changes", changes) if situation.run else None,
    ]


def _shift(new: date | None, old: date | None) -> str:
    if new is None or old is None:
        return ""
    days = (new - old).days
    return f"{wording.count(abs(days), 'day')} {'later' if days > 0 else 'earlier'}" if days else "same day"


def _others(screen: Screen, plan: Plan) -> list[Any]:
    """The one other plan worth a tap: back to the recommended, or the one that resets the fewest machines."""
    best, fewest = screen.results.answer.recommended, screen.results.answer.fewest_changes
    if best and not plan.same_as(best):
        return [
            ui.button(
                [html.Strong("★ Recommended"), f"{wording.money(best.total_cost)} per unit"],
                look="two-line",
                go={"plan": None},
            )
        ]
    if best and fewest and 0 < fewest.changes < best.changes:
        price = (
            f"{wording.count(fewest.changes, 'machine')}, "
            f"{ui.money_change(fewest.total_cost, best.total_cost)} per unit"
        )
        return [ui.button([html.Strong("Fewest changes"), price], look="two-line", go={"plan": code_of(fewest)})]
    return []


def _outcome(screen: Screen) -> list[Any]:
    planned, actual = outcomes(screen.results.snapshot.timeline.ledger)
    currency = screen.results.situation.line.currency
    shown = {
        "Finished": lambda outcome: wording.day(outcome.finish) if outcome.finish else "–",
        ", ".join(filter(None, ["Cost", currency])): lambda outcome: wording.money(outcome.cost),
        "Energy": lambda outcome: f"{outcome.kwh:,.0f} kWh",
    }
    stats = [ui.stat(label, text(actual), planned and f"planned: {text(planned)}") for label, text in shown.items()]
    return [
        *stats,
        ui.button(
            "Start the next order", look="apply", enabled=screen.may("supervisor"), dialog={"name": "next_order"}
        ),
    ]
