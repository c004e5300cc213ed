"""What each machine's failure would cost, worked out while the dialog is open."""

from dash import Input, dcc, html, set_props

from dashboard.frame import Screen, Tap, action
from dashboard.service import readiness
from dashboard.widgets import Content, Dialog, ui
from solver import Plan, wording
from solver.analysis import Fallback
from solver.language import marked, tr
from solver.plans import Situation, cost_of, likely_day, structure_text

_HEADINGS = [
    marked("If this failed now"),
    marked("Best fallback"),
    marked("Extra per unit"),
    marked("Extra to finish"),
    marked("Finishes"),
]


@action("viewer")
def show(tap: Tap) -> Dialog:
    screen = tap.screen
    body = [
        ui.div("", _table(screen), id="fallbacks"),
        ui.caption(tr("With no repair in sight. Extra cost is against the recommended plan.")),
        dcc.Interval(id="fallbacks-poll", interval=700, disabled=not screen.working),
    ]
    return Dialog(tr("If a machine fails"), body, size="xl")


@action("viewer", on=Input("fallbacks-poll", "n_intervals"))
def fill_in(tap: Tap) -> None:
    set_props("fallbacks", {"children": _table(tap.screen)})
    set_props("fallbacks-poll", {"disabled": not tap.screen.working})


def _table(screen: Screen) -> Content:
    situation, answer = screen.situation, screen.results.answer
    found = {row.machine: row for row in screen.follow("readiness", readiness).latest or []}
    waiting = [tr("Working it out…") if screen.working else tr("Time ran out"), "", "", ""]
    base = answer.recommended or screen.results.running
    working = [machine.id for machine in situation.product_line.machines if machine.id not in situation.failed]
    rows = [
        [situation.line.label(name), *(_cells(situation, found[name], base) if name in found else waiting)]
        for name in working
    ]
    return ui.table([tr(heading) for heading in _HEADINGS], rows)


def _cells(situation: Situation, row: Fallback, base: Plan | None) -> list[Content]:
    if (plan := row.remedy.plan if row.remedy else row.plan) is None:
        return [ui.status(tr("None: the line would stand until the repair"), "bad"), "", "", ""]
    condition = (
        html.Div(ui.status(tr("Only with: {change}", change=row.remedy.description), "warn")) if row.remedy else None
    )
    per_unit = ui.money_change(plan.total_cost, base.total_cost, situation.line.currency) if base else ""
    in_all = (
        ui.money_change(cost_of(situation, plan), cost_of(situation, base), situation.line.currency) if base else ""
    )
    finish = wording.day(likely_day(situation, plan), situation.today)
    return [[structure_text(plan.structure, situation.line), condition], per_unit, in_all, finish]
