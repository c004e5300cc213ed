"""The spirals and the schedule, which Dispatch and Trade-offs both show."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from dashboard import ui
from dashboard.figures.objectives import TITLES
from dashboard.figures.schedule import schedule
from dashboard.figures.spirals import MOST_INSIDE, spirals
from dashboard.pages.page import Parts
from dashboard.roles import DRAWN_RINGS
from dashboard.screen import Screen
from dashboard.service.plan_codes import code_of
from solver import wording

_SIDES = ("lower", "upper")


def frame() -> list[Any]:
    limit = ui.tag(html.Label, ["Total cost at most", _edge_field("total_cost", 1)], "row-of limit")
    bar = ui.div(
        "panel toolbar",
        ui.slot("legend", "row-of grow legend"),
        ui.slot("stepper", "row-of"),
        limit,
        ui.slot("tools", "row-of"),
    )
    return [
        ui.div("spirals", *map(_spiral, DRAWN_RINGS)),
        bar,
        ui.tag(
            html.Section,
            [html.H2("Order schedule"), ui.graph(name="schedule", label="The order schedule")],
            "panel schedule",
        ),
    ]


def _edge_field(name: str, side: int) -> Any:
    field = dbc.Input(id=f"edge-{name}-{side}", inputmode="decimal", placeholder="open", autocomplete="off", value="")
    return ui.span("edge", field, data_edge=name, data_side=side)


def _spiral(name: str) -> Any:
    words = wording.CRITERIA[name]
    low, high = (
        html.Label([ui.span("visually-hidden", f"{edge.capitalize()} edge of {words}"), _edge_field(name, side)])
        for side, edge in enumerate(_SIDES)
    )
    handles = [
        ui.div(
            f"handle {edge}",
            role="slider",
            tabIndex=0,
            data_side=side,
            aria_label=f"{edge.capitalize()} edge of {words}",
            aria_valuenow="0",
        )
        for side, edge in enumerate(_SIDES)
    ]
    dial = ui.div(
        "dial", ui.div("band"), ui.graph(name=name, still=True, label=f"Plans by {words}"), *handles, data_ring=name
    )
    return ui.card(
        TITLES[name].replace(", s", " in seconds"), ui.div("dial-room", dial), tools=[low, "to", high], css="spiral"
    )


def draw(screen: Screen) -> Parts:
    results, selected = screen.results, screen.selected
    answer = results.answer
    drawn = spirals(results, screen.picked)
    running = selected is not None and selected.same_as(answer.current)
    label = "Running plan" if running or not selected else "Selected plan" if screen.picked else "Recommended plan"
    free = screen.may("supervisor" if screen.log.locked else "operator")
    return {
        **drawn.figures,
        "schedule": schedule(results.snapshot, selected or answer.current, answer.current, label),
        "legend": _legend(screen),
        "stepper": _stepper(screen),
        "tools": [
            ui.button([ui.icon("sliders"), "Rules", _rules_in_force(screen)], dialog={"name": "rules"}),
            ui.button(
                [ui.icon("shield-check"), "How safe?"],
                enabled=bool(selected or answer.current),
                dialog={"name": "safety"},
            ),
            ui.button(
                [ui.icon("life-preserver"), "If one fails"],
                enabled=answer.status != "complete",
                dialog={"name": "readiness"},
            ),
        ],
        "browser": drawn.browser
        | {"may": {"rings": free, "total_cost": screen.may("supervisor")}, "selected": selected and code_of(selected)},
    }


def _rules_in_force(screen: Screen) -> Any:
    wanted = screen.situation.requirements
    limits = (
        wanted.max_changes,
        wanted.max_power_kw,
        wanted.reserve_days or None,
        wanted.total_cost and wanted.total_cost[0],
    )
    count = len(wanted.pinned or {}) + sum(limit is not None for limit in limits)
    return ui.span("badge-count", str(count)) if count else None


def _legend(screen: Screen) -> list[Any]:
    answer = screen.results.answer
    count = len(answer.pareto)
    inside = (
        "working out the trade-offs…"
        if "pareto" in answer.unfinished and not screen.search.done
        else f"{count:,} inside all rings"
    )
    inside += " (a sample is drawn)" * (count > MOST_INSIDE) + " (time ran out)" * (
        "pareto" in answer.unfinished and screen.search.done
    )
    keys = [
        ("●", "inside", inside),
        ("•", "outside", "outside"),
        ("★", "best", "recommended"),
        ("◇", "picked", "selected"),
        ("■", "running", "running"),
        ("⊗", "moved", "disrupted"),
    ]
    items = [ui.span("key", ui.span(f"sign {css}", sign, aria_hidden="true"), text) for sign, css, text in keys]
    return [*items, ui.span("key", ui.icon("lock-fill"), "rings locked") if screen.log.locked else None]


def _stepper(screen: Screen) -> list[Any]:
    """Reaches every plan of the set, by finger or keyboard, however close they lie."""
    plans, selected = screen.results.answer.pareto, screen.selected
    if not plans or not selected:
        return []
    here = (selected.cycle_s, selected.tool_cost)
    faster = [plan for plan in plans if (plan.cycle_s, plan.tool_cost) < here and not plan.same_as(selected)][-1:]
    slower = [plan for plan in plans if (plan.cycle_s, plan.tool_cost) > here and not plan.same_as(selected)][:1]
    return [
        ui.button(
            ui.icon(f"chevron-{way}"), hint=hint, enabled=bool(near), go={"plan": code_of(near[0]) if near else None}
        )
        for way, hint, near in (("left", "Previous plan", faster), ("right", "Next plan", slower))
    ]
