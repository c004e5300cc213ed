"""Trials: before and after, whether cost can be held, and the saved ones."""

from collections.abc import Iterator
from typing import Any

from dash import html

from dashboard import ui
from dashboard.pages.dispatch.notices import accept_button
from dashboard.screen import Screen
from dashboard.service.plan_codes import code_of
from dashboard.service.snapshot import Snapshot
from solver import Plan, wording
from solver.analysis.choosing import cheapest_plan
from solver.analysis.relaxations import Relaxation, Relaxer
from solver.plans.rules import at_most
from solver.report import plan_text
from solver.search.budget import Budget


def panel(screen: Screen) -> Any:
    if screen.view.at:
        return None
    if screen.trial_events:
        return _before_and_after(screen)
    key = screen.log.key
    saved = [
        ui.span(
            "row-of joined",
            ui.button([ui.icon("bookmark-fill"), ui.span("clip", name)], go={"trial": events, "plan": None}),
            ui.button(
                ui.icon("trash"),
                hint=f"Delete the trial {name}",
                enabled=screen.person.may("supervisor"),
                dialog={"name": "delete_trial", "title": name},
            ),
        )
        for name, events in screen.services.plant.logs.trials(key).items()
    ]
    return ui.div(
        "panel toolbar",
        html.H2("What if…"),
        ui.button("…energy prices rise?", go={"trial": "[]"}, dialog={"name": "price"}),
        ui.button("…something else changes?", go={"trial": "[]"}, dialog={"name": "changes"}),
        ui.div("row-of grow", *saved),
        ui.link([ui.icon("printer"), "Set-up sheet of the running plan"], f"/sheet/{key}", target="_blank")
        if screen.results.answer.current
        else None,
    )


def _before_and_after(screen: Screen) -> Any:
    before, after = screen.results_of(screen.follow_results(screen.real)).answer, screen.results.answer

    def text(plan: Plan | None, missing: str) -> str:
        return (
            plan_text(plan) + (f"; but {wording.listing(plan.violations)}" if plan.violations else "")
            if plan
            else missing
        )

    rows = []
    for label, old, new in (
        ("Running plan", before.current, after.current),
        ("Recommended plan", before.recommended, after.recommended),
    ):
        change = ui.money_change(new.total_cost, old.total_cost) if old and new else ""
        rows.append([label, text(old, "none"), text(new, "none"), change])
    table = ui.table(["", "Before: the real line", "After: in this trial", "Cost per unit"], rows)
    yardstick = before.current or before.recommended
    dearer = yardstick and (after.current is None or after.current.total_cost > at_most(yardstick.total_cost))
    return ui.card("Before and after", table, _holding(screen, yardstick.total_cost) if yardstick and dearer else None)


def _holding(screen: Screen, cost: float) -> Any:
    def work(snapshot: Snapshot, budget: Budget) -> Iterator[Plan | list[Relaxation]]:
        held = snapshot.situation.requiring(total_cost=(None, cost), minimise=None)
        ways = Relaxer(held, budget).relaxations()
        yield cheapest_plan(held, budget) or [way for way in ways if "total_cost" not in way.change]

    if not screen.situation.remaining:
        return None
    task = screen.follow("holding", work)
    task.wait(0.3)
    found, question = screen.latest("holding", task), f"Can cost be held at {wording.money(cost)} per unit?"
    if isinstance(found, Plan):
        select = ui.button("Select that plan", look="primary", go={"plan": code_of(found)})
        return ui.note(
            f"{question} Yes, by resetting {wording.count(found.changes, 'machine')}: {plan_text(found)}.",
            "good",
            select,
        )
    if not found:
        return ui.note(
            f"{question} " + ("No, and no one requirement stands in the way." if task.done else "Looking…"), "warn"
        )
    offers = [
        accept_button(screen, way, f"{way.description}: {wording.money(way.plan.total_cost)}", "plain") for way in found
    ]
    return ui.note(f"{question} Not within the requirements, but with any of these:", "warn", *offers)
