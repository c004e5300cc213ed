"""The supervisor's page: a few named plans first, then the whole space, the table, and what requirements cost."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Patch, html

from dashboard import ui
from dashboard.figures import objectives, small, style
from dashboard.pages import charts
from dashboard.pages.page import Heavy, Page, Parts
from dashboard.pages.tradeoffs import comparing, what_if
from dashboard.pages.tradeoffs.grid import grid, grid_rows
from dashboard.screen import Screen
from dashboard.service.study import Study, study
from solver import wording


def _frame() -> list[Any]:
    under = ui.tag(
        html.Label,
        [
            "Highlight total cost up to",
            ui.span(
                "edge", dbc.Input(id="under", inputmode="decimal", placeholder="none", value=""), data_param="under"
            ),
        ],
        "row-of limit",
    )
    views = [
        ui.graph(name=view, label="Plans by " + wording.listing([wording.CRITERIA[n] for n in names]))
        for view, names in objectives.VIEWS.items()
    ]
    return [
        ui.slot("what-if", "stack"),
        ui.slot("named"),
        ui.card(
            "Every trade-off",
            ui.slot("counted", "caption"),
            ui.div("objectives", *views),
            tools=[ui.slot("colours", "row-of"), under],
        ),
        ui.div(
            "halves",
            ui.card("The Pareto set", grid(), tools=[ui.slot("set-tools", "row-of")], css="with-grid"),
            ui.slot("comparison"),
        ),
        ui.card(
            "What each requirement costs",
            ui.div("caption", "The cheapest plan as one requirement moves and the others stay. A red × means no plan."),
            ui.slot("curves", "curves"),
        ),
        *charts.frame(),
    ]


def _draw(screen: Screen) -> Parts:
    results, view = screen.results, screen.view
    answer, found = results.answer, None
    if "pareto" not in answer.unfinished and answer.status != "complete":  # so that it never holds up the dispatch
        task = screen.follow("study", study)
        task.wait(0.4, lambda _: True)
        found = screen.latest("study", task)
    drawn = (results.snapshot.variant, results.snapshot.identity, len(answer.pareto), answer.recommended is None)
    front = style.evenly(answer.pareto, objectives.MOST_DRAWN)
    listed = {(plan.cycle_s, plan.tool_cost, plan.energy_cost) for plan in answer.pareto}
    beaten = [p for p in (found.cloud.sample if found else []) if (p.cycle_s, p.tool_cost, p.energy_cost) not in listed]
    points = objectives.Points(front, beaten, view.colour == "structure", view.under)
    marks = {"recommended": answer.recommended, "running": answer.current, "selected": screen.picked}

    def figure(name: str) -> Heavy:
        patch = Patch()
        for place, role in enumerate(objectives.MARKS):
            patch["data"][place] = objectives.mark_trace(name, role, marks[role])
        key = (drawn, len(beaten), view.colour, view.under)
        return Heavy(key, lambda: objectives.objective_figure(name, points, marks), patch, later=name == "space")

    curves = found.curves if found else []
    colours = {"total": "Colour by total cost", "structure": "By structure"}
    return {
        **charts.draw(screen),
        **{name: figure(name) for name in objectives.VIEWS},
        "what-if": what_if.panel(screen),
        "named": comparing.named(screen, found.cheapest if found else None),
        "counted": _counted(screen, found),
        "colours": [
            ui.button(text, pressed=view.colour == name, go={"colour": name}) for name, text in colours.items()
        ],
        "plans": Heavy(drawn, lambda: grid_rows(results)),
        "set-tools": comparing.downloads(screen, "set") + comparing.downloads(screen, "schedule", "Schedule: "),
        "comparison": comparing.comparison(screen),
        "curves": [ui.graph(small.cost_curve(curve), label=small.curve_title(curve)) for curve in curves],
    }


def _counted(screen: Screen, found: Study | None) -> str:
    answer, under = screen.results.answer, screen.view.under
    if found is None:
        return "The order is complete." if answer.status == "complete" else "Counting the admissible plans…"
    cloud, size = found.cloud, len(answer.pareto)
    count = max(cloud.count, size)
    # An estimate shows two digits. Counts can be far beyond a float's range, so the digits are cut as text.
    digits = str(count)
    amount = (
        f"{count:,}"
        if cloud.exact and count < 10**18
        else f"{digits[0]}.{digits[1]} × 10^{len(digits) - 1}"
        if count >= 10**9
        else f"{int(float(f'{count:.2g}')):,}"
    )
    said = (
        f"{amount} admissible plans, counted exactly"
        if cloud.exact
        else f"About {amount} admissible plans, estimated from a sample"
    )
    said += f". The Pareto set lists {size:,}, to a tolerance of {answer.tolerance:.1%}"
    said += " (a sample is drawn)" * (size > objectives.MOST_DRAWN)
    said += ". The grey cloud is " + (
        "all the rest." if len(cloud.sample) == cloud.count else f"a random sample of {len(cloud.sample):,}."
    )
    if under is not None:
        said += (
            f" {sum(plan.total_cost <= under for plan in answer.pareto):,} "
            f"of the set cost at most {wording.money(under)}."
        )
    return said


PAGE = Page("Trade-offs", _frame, _draw)
