"""After a failure: each way to keep going, side by side."""

from typing import Any

from dash import html

from dashboard import ui
from dashboard.screen import Screen
from dashboard.service.plan_codes import code_of
from solver import wording
from solver.analysis.alternatives import MOST_STRUCTURES, StructureChoice
from solver.plans.structures import describe

MODES = {
    "second_shift": "Second shift",
    "merged": "Merged station",
    "spare": "Spare machine",
    "wait": "Wait for the repair",
}


def structures(screen: Screen) -> Any:
    results = screen.results
    if not results.situation.failed or results.answer.status == "complete":
        return None
    cards = [_choice(screen, choice) for choice in results.answer.structures]
    if "alternatives" in results.answer.unfinished and not screen.search.done:
        cards = [ui.div("choice idle", "Comparing the ways to keep going…")]
    for machine, until in results.worth_waiting.items():
        advice = (
            f"Better if {machine} is back by {wording.moment(until)}"
            if until
            else f"Waiting for {machine} is not better than a cover"
        )
        label = [html.Strong([ui.icon("hourglass-split"), "Worth waiting?"]), ui.span("", advice)]
        cards.append(
            ui.button(
                label,
                look="choice idle",
                enabled=screen.may("operator"),
                dialog={"name": "failure", "machine": machine},
            )
        )
    if len(results.answer.structures) >= MOST_STRUCTURES:
        cards.append(ui.div("choice idle", "Any further combinations were searched too, and none is better."))
    return ui.tag(html.Section, cards, "choices", aria_label="Ways to keep going") if cards else None


def _choice(screen: Screen, choice: StructureChoice) -> Any:
    best, selected, plan = screen.results.answer.recommended, screen.selected, choice.plan
    star = "★ " if best and best.structure == choice.structure else ""
    title = html.Strong(star + " + ".join(MODES[assignment.mode] for assignment in choice.structure))
    who = ui.span("who", describe(choice.structure))
    chosen = selected is not None and selected.structure == choice.structure
    if plan:
        figures = (
            f"{wording.money(plan.total_cost)} per unit · {wording.number(plan.cycle_s)} s · {wording.day(plan.finish)}"
        )
        return ui.button(
            [title, who, ui.span("figures", figures)], look="choice", pressed=chosen, go={"plan": code_of(plan)}
        )
    if choice.remedy is None:
        return ui.div(
            "choice out", title, who, ui.span("why", ui.icon("slash-circle"), f"Ruled out: {choice.ruled_out_by}")
        )
    why = ui.span(
        "why",
        ui.icon("slash-circle"),
        f"Ruled out unless you {choice.remedy.description[0].lower()}{choice.remedy.description[1:]}",
    )
    return ui.button([title, who, why], look="choice out", pressed=chosen, go={"plan": code_of(choice.remedy.plan)})
