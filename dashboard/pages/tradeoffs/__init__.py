"""The supervisor's page: a few named plans and the spirals, then the whole space, and what requirements cost."""

from dash import html

from dashboard.components import signals, trial, verdict_bar
from dashboard.components.plans import schedule, spirals
from dashboard.frame import Page, Screen, add_page
from dashboard.pages.tradeoffs import comparison, grid, space, what_if
from dashboard.widgets import Content, ui


def layout(screen: Screen) -> list[Content]:
    head = ui.div("choice-head", html.H2("Plans to weigh"), *spirals.caption())
    weighing = ui.tag(html.Section, [head, ui.region("named", "options"), *spirals.layout()], "panel stack")
    costs = ui.caption("The cheapest plan as one requirement moves and the others stay. A red × means no plan.")
    return [
        ui.region("banner"),
        ui.region("verdict", "verdict-place"),
        ui.region("what-if"),
        weighing,
        schedule.layout(),
        space.layout(screen),
        ui.div("halves", grid.layout(), ui.region("comparison")),
        ui.card("What each requirement costs", costs, ui.region("curves", "curves")),
    ]


add_page(
    Page(
        name="tradeoffs",
        title="Trade-offs",
        layout=layout,
        regions={
            "banner": trial.banner,
            "verdict": verdict_bar.bar,
            "what-if": what_if.panel,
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
