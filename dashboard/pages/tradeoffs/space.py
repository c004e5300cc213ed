"""Every trade-off: the set against the plans that it beats, and what each requirement costs."""

from functools import partial
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Input, html

from dashboard.charts import curves, objectives, style
from dashboard.charts.style import Figure
from dashboard.frame import Costly, Done, Screen, Tap, action, go
from dashboard.service import Study, study
from dashboard.widgets import Content, Form, typed, ui
from solver import wording
from solver.analysis import Cloud

_UNDER = "Highlight total cost up to"


def layout(screen: Screen) -> list[Content]:
    field = dbc.Input(
        id="under", inputmode="decimal", placeholder="none", value=typed(screen.address.under), debounce=True
    )
    views = [
        ui.chart(view, f"Plans by {wording.listing([wording.criterion(name) for name in names])}")
        for view, names in objectives.VIEWS.items()
    ]
    tools = [ui.region("colours", "row-of"), html.Label([_UNDER, field], className="row-of joined highlight")]
    return [ui.row(*tools), ui.region("counted", "caption"), ui.div("objectives", *views)]


def studied(screen: Screen) -> Study | None:
    """The slower analyses, or None until they are ready. They start after the set, so Dispatch never waits."""
    results = screen.results
    return screen.follow("study", study, patience=0).latest if results.drawable and screen.situation.remaining else None


def figure(view: str, screen: Screen) -> Costly:
    results, address, found = screen.results, screen.address, screen.once(studied)
    answer = results.answer
    marks = {"recommended": screen.results.starred, "running": screen.results.running, "selected": screen.picked}

    def build() -> Figure:
        listed = {(plan.cycle_s, plan.tool_cost, plan.energy_cost) for plan in answer.pareto}
        sample = found.cloud.sample if found else []
        beaten = [plan for plan in sample if (plan.cycle_s, plan.tool_cost, plan.energy_cost) not in listed]
        front = style.evenly(answer.pareto, objectives.MOST_DRAWN)
        points = objectives.Points(front, beaten, address.colour == "structure", address.under, results.situation.line)
        return objectives.objective_figure(view, points, marks)

    return Costly((results.version, found is None, address.colour, address.under, address.plan), build)


def colours(screen: Screen) -> list[Content]:
    labels = {"total": "Colour by total cost", "structure": "By structure"}
    return [
        ui.button(text, go.id(to={"colour": name}), pressed=screen.address.colour == name)
        for name, text in labels.items()
    ]


def counted(screen: Screen) -> str:
    answer, under, found = screen.results.answer, screen.address.under, screen.once(studied)
    if found is None:
        return "The order is complete." if answer.status == "complete" else "Counting the admissible plans…"
    cloud, size = found.cloud, len(answer.pareto)
    listed = f"The Pareto set lists {size:,}, to a tolerance of {answer.tolerance:.1%}"
    sample, cheap = len(cloud.sample), sum(plan.total_cost <= (under or 0) for plan in answer.pareto)
    return wording.sentences(
        _how_many(cloud, size),
        wording.remarked(listed, size > objectives.MOST_DRAWN and "a sample is drawn") + ".",
        "The grey cloud is all the rest."
        if sample == cloud.count
        else f"The grey cloud is a random sample of {sample:,}.",
        under is not None and f"{cheap:,} of the set cost at most {wording.money(under)}.",
    )


def _how_many(cloud: Cloud, at_least: int) -> str:
    """An estimate shows two digits. Counts can be far beyond a float's range, so the digits are cut as text."""
    count = max(cloud.count, at_least)
    digits = str(count)
    if cloud.exact and count < 10**18:
        amount = f"{count:,}"
    elif count < 10**9:
        amount = f"{int(float(f'{count:.2g}')):,}"
    else:
        amount = f"{digits[0]}.{digits[1]} × 10^{len(digits) - 1}"
    if cloud.exact:
        return f"{amount} admissible plans, counted exactly."
    return f"About {amount} admissible plans, estimated from a sample."


def cost_curves(screen: Screen) -> list[Content]:
    found = screen.once(studied)
    return [
        ui.picture(curves.cost_curve(curve), curves.curve_title(curve)) for curve in (found.curves if found else [])
    ]


@action("viewer", on=Input("under", "value"))
def highlight(tap: Tap, value: str | None) -> Done:
    return Done(address={"under": Form({"under": value}, {"under": _UNDER}).optional("under")})


@action("viewer", on=Input({"chart": ALL}, "clickData"))
def pick(tap: Tap, chart: str, value: dict[str, Any] | None) -> Done | None:
    points = (value or {}).get("points") or [{}]
    code = points[0].get("customdata") if chart in objectives.VIEWS else None
    return Done(address={"plan": code, "way": None}) if code else None


CHARTS = {view: partial(figure, view) for view in objectives.VIEWS}
REGIONS = {"colours": colours, "counted": counted, "curves": cost_curves}
