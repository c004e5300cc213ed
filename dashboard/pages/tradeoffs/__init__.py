"""The supervisor's page: their first questions beside the spirals, plans side by side, and the rest on demand."""

from dash import html

from dashboard.components import signals, trial, verdict_bar
from dashboard.components.plans import schedule, spirals
from dashboard.frame import Page, Screen, add_page
from dashboard.pages.tradeoffs import comparison, grid, questions, space, what_if
from dashboard.widgets import Content, ui
from solver.language import marked, tr


def layout(screen: Screen) -> list[Content]:
    head = ui.div("choice-head", html.H2(tr("Plans to weigh")), *spirals.caption())
    weighing = ui.tag(html.Section, [head, ui.region("named", "options"), *spirals.layout()], "panel stack")
    costs = ui.caption(
        tr("The cheapest plan per unit, as one requirement moves and the others stay. A red × means no plan.")
    )
    return [
        ui.region("banner"),
        ui.region("verdict", "verdict-place"),
        ui.region("tried"),
        ui.div("weighing", ui.tag(html.Section, ui.region("answers", "answers"), "panel"), weighing),
        ui.region("comparison"),
        ui.region("what-if"),
        ui.on_demand(tr("Order schedule"), schedule.layout()),
        ui.on_demand(tr("What each requirement costs"), costs, ui.region("curves", "curves")),
        ui.on_demand(tr("Every trade-off, drawn"), *space.layout(screen)),
        ui.on_demand(tr("The best trade-offs, as a table"), *grid.layout(screen)),
    ]


add_page(
    Page(
        name="tradeoffs",
        title=marked("Trade-offs"),
        layout=layout,
        regions={
            "banner": trial.banner,
            "verdict": verdict_bar.bar,
            "tried": what_if.before_and_after,
            "what-if": what_if.panel,
            "answers": questions.answers,
            "named": comparison.named,
            "comparison": comparison.comparison,
            "set-tools": grid.tools,
            **space.REGIONS,
            **spirals.REGIONS,
        },
        charts={**spirals.CHARTS, **schedule.CHARTS, **space.CHARTS},
        grids={"plans": grid.rows},
        version=lambda screen: (what_if.saved_trials(screen), signals.version(screen)),
        shows_plans=True,
    )
)
