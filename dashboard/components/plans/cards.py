"""A card for one plan, which selects it."""

from dash import html

from dashboard.frame import Screen, go
from dashboard.service import code_of
from dashboard.widgets import Content, ui
from solver import Plan, wording
from solver.language import tr
from solver.plans import cost_of, likely_day
from solver.timeline import finish_text


def select(code: str, way: str | None = None) -> dict[str, str]:
    return go.id(to={"plan": code, "way": way})


def plan_card(screen: Screen, title: str, plan: Plan, *, chosen: bool | None = None) -> Content:
    marks = "★ " * plan.same_as(screen.results.starred) + "■ " * plan.same_as(screen.results.running)
    cost = tr("{cost} to finish", cost=wording.amount(cost_of(screen.situation, plan), screen.situation.line.currency))
    finish = finish_text(screen.situation, plan)
    if plan.on_time_chance is not None:
        day = wording.day(likely_day(screen.situation, plan), screen.situation.today)
        finish = wording.dotted(day, tr("{chance} on time", chance=wording.percent(plan.on_time_chance)))
    chosen = plan.same_as(screen.selected or screen.results.running) if chosen is None else chosen
    return option_card(marks + title, cost, finish, target=select(code_of(plan)), chosen=chosen)


def option_card(
    title: str,
    said: str,
    small: str = "",
    *,
    target: dict[str, str],
    chosen: bool = False,
    out: bool = False,
    enabled: bool = True,
) -> Content:
    lines = [html.Span(said), html.Small(small)] if small else [html.Small(said, className="few-lines")]
    css = "option out" if out else "option"
    return ui.button(
        [html.Strong(title, className="few-lines"), *lines], target, pressed=chosen, enabled=enabled, css=css
    )
