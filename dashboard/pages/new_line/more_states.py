"""Offers a new line estimated states, since with one state a machine there is nothing to choose."""

from dataclasses import replace

from dash import html

from dashboard.widgets import Content, Form, fields, ui
from solver import Plan, wording
from solver.domain import Line
from solver.language import tr
from solver.plans import Situation, cost_of
from solver.search import Budget, Space, best_plan
from solver.tooling import MORE_FEED, states_around

_CUTTING_SHARE = 0.75  # of a cycle, in turning and milling
_PATIENCE = 3  # seconds


def line_with(line: Line, choice: str) -> Line:
    """A machine without a tool keeps its one state."""
    if choice not in ("speeds", "feeds"):
        return line
    tables = {
        machine.id: {"states": tuple(states_around(machine.states[0], _CUTTING_SHARE, more_feed=choice == "feeds"))}
        for machine in line.machines
        if machine.tool_price
    }
    return line.with_machines(tables)


def choice_in(form: Form) -> str:
    return form.text("more_states")


def offer(situation: Situation, known: Plan) -> list[Content]:
    if not any(machine.tool_price for machine in situation.line.machines):
        return []
    options = {
        "typed": tr("Only the settings that I typed"),
        "speeds": tr("Other cutting speeds too"),
        "feeds": tr("Other speeds, and {share} more feed", share=wording.percent(MORE_FEED)),
    }
    for choice in ("speeds", "feeds"):
        best, _ = best_plan(Space(replace(situation, line=line_with(situation.line, choice)), Budget(_PATIENCE)))
        if best and (saved := cost_of(situation, known) - cost_of(situation, best)) >= 1:
            options[choice] = tr(
                "{choice}: saves about {amount}",
                choice=options[choice],
                amount=wording.amount(saved, situation.line.currency),
            )
    return [
        html.H3(tr("Settings to choose from")),
        fields.choices(tr("Which settings may Taktboard propose?"), "more_states", options, "speeds"),
        ui.caption(
            tr(
                "Other settings are estimates for carbide tools, up to a fifth slower or faster, and Set-up can refine "
                "them. More feed leaves a rougher surface: allow it only if the drawing does."
            )
        ),
    ]
