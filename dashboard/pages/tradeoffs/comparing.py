"""The named plans, and up to four plans beside the running one."""

from datetime import date
from typing import Any

from dash import html

from dashboard import tables, ui
from dashboard.screen import Screen
from dashboard.service.plan_codes import code_of
from solver import Plan, wording
from solver.analysis.choosing import named_plans


def named(screen: Screen, cheapest: Plan | None) -> Any:
    answer = screen.results.answer
    if not (plans := named_plans(answer, cheapest)):
        text = {
            "complete": "The order is complete, so there is nothing to weigh.",
            "infeasible": "No plan meets every requirement.",
        }
        if answer.status not in text:
            return ui.note("Looking for plans…")
        return ui.note(
            text[answer.status],
            "warn",
            ui.link("See what to do on Dispatch", f"/dispatch/{screen.log.key}{screen.view.query('trial')}"),
        )
    cards = []
    for name, plan in plans.items():
        figures = f"{wording.money(plan.total_cost)} per unit · {wording.number(plan.cycle_s)} s"
        detail = (
            f"Tools {wording.money(plan.tool_cost)} · energy "
            f"{wording.money(plan.energy_cost)} · {wording.day(plan.finish)}"
        )
        title = html.Strong(("★ " if plan.same_as(answer.recommended) else "") + name)
        label = [title, ui.span("figures", figures), ui.span("who", detail)]
        cards.append(ui.button(label, look="choice", pressed=plan.same_as(screen.selected), go={"plan": code_of(plan)}))
    return ui.tag(html.Section, cards, "choices", aria_label="Named plans")


def downloads(screen: Screen, what: str, prefix: str = "") -> list[Any]:
    query = screen.view.query("plan", "compare", "trial", "at", "upto")
    return [
        ui.link(
            [ui.icon("download"), prefix + label],
            f"/download/{screen.log.key}/{what}.{kind}{query}",
            download="",
            aria_label=f"Download the {what} as {label}",
        )
        for kind, label in (("xlsx", "Excel"), ("csv", "CSV"))
    ]


def comparison(screen: Screen) -> Any:
    codes, selected, table = tables.compared_codes(screen), screen.selected, tables.comparison_table(screen)
    if len(table.headings) == 1:
        return ui.card("Compare", html.P("There is no plan to compare."))
    headings: list[Any] = list(table.headings)
    for place, code in enumerate(codes, len(headings) - len(codes)):
        rest = ",".join(other for other in codes if other != code)
        remove = ui.button(ui.icon("x-lg"), look="bare", hint=f"Remove {headings[place]}", go={"compare": rest or None})
        headings[place] = ui.span("row-of", ui.button(headings[place], look="bare", go={"plan": code}), remove)
    code = code_of(selected) if selected else ""
    room = bool(code) and code not in codes and len(codes) < tables.MOST_COMPARED
    add = ui.button(
        [ui.icon("plus-lg"), "Add the selected plan"],
        look="primary",
        enabled=room,
        go={"compare": ",".join([*codes, code])},
    )
    rows = [[label, *(_shown(label, value) for value in values)] for label, *values in table.rows]
    apply = ui.link(
        "Open on Dispatch", f"/dispatch/{screen.log.key}{screen.view.query('plan', 'compare', 'trial', 'at', 'upto')}"
    )
    return ui.card("Compare", ui.table(headings, rows, "numbers"), tools=[add, apply, *downloads(screen, "comparison")])


def _shown(label: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, date) or value is None:
        return wording.day(value)
    return wording.money(value) if "cost" in label or "money" in label else wording.number(value)
