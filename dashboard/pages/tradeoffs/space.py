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
from solver.language import marked, plural, tr

_UNDER = marked("Highlight total cost up to")


def layout(screen: Screen) -> list[Content]:
    field = dbc.Input(
        id="under", inputmode="decimal", placeholder=tr("no limit"), value=typed(screen.address.under), debounce=True
    )
    views = [ui.chart(view, tr(objectives.VIEW_TITLES[view])) for view in objectives.VIEWS]
    label = wording.remarked(tr(_UNDER), screen.situation.line.currency)
    tools = [ui.region("colours", "row-of"), html.Label([label, field], className="row-of joined highlight")]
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
    labels = {"total": tr("Colour by total cost"), "structure": tr("By who does what")}
    return [
        ui.button(text, go.id(to={"colour": name}), pressed=screen.address.colour == name)
        for name, text in labels.items()
    ]


def counted(screen: Screen) -> str:
    answer, under, found = screen.results.answer, screen.address.under, screen.once(studied)
    if found is None:
        return (
            tr("The order is complete.")
            if answer.status == "complete"
            else tr("Counting the plans that keep every rule…")
        )
    cloud, size = found.cloud, len(answer.pareto)
    sample, cheap = len(cloud.sample), sum(plan.total_cost <= (under or 0) for plan in answer.pareto)
    tolerance, cost = wording.number(100 * answer.tolerance), wording.money(under or 0, screen.situation.line.currency)
    return wording.sentences(
        _how_many(cloud, size),
        plural(
            size,
            "{count} is listed as the best trade-off, to within {percent} %.",
            "{count} are listed as the best trade-offs, to within {percent} %.",
            percent=tolerance,
        ),
        size > objectives.MOST_DRAWN and tr("Only a sample of them is drawn."),
        tr("The grey cloud is all the rest.")
        if sample == cloud.count
        else plural(
            sample,
            "The grey cloud is a random sample of {count} plan.",
            "The grey cloud is a random sample of {count} plans.",
        ),
        under is not None
        and plural(
            cheap,
            "{count} of the best trade-offs costs at most {cost} per unit.",
            "{count} of the best trade-offs cost at most {cost} per unit.",
            cost=cost,
        ),
    )


def _how_many(cloud: Cloud, at_least: int) -> str:
    """An estimate shows two digits. Counts can be far beyond a float's range, so the digits are cut as text."""
    count = max(cloud.count, at_least)
    digits = str(count)
    if cloud.exact and count < 10**18:
        amount = wording.whole(count)
    elif count < 10**9:
        amount = wording.whole(float(f"{count:.2g}"))
    else:
        amount = wording.with_marks(f"{digits[0]}.{digits[1]} × 10^{len(digits) - 1}")
    if cloud.exact:
        return tr("Plans that keep every rule: {amount}, counted exactly.", amount=amount)
    return tr("Plans that keep every rule: about {amount}, estimated from a sample.", amount=amount)


def cost_curves(screen: Screen) -> list[Content]:
    found, currency = screen.once(studied), screen.situation.line.currency
    return [
        ui.picture(curves.cost_curve(curve, currency), curves.curve_title(curve, currency))
        for curve in (found.curves if found else [])
    ]


@action("viewer", on=Input("under", "value"))
def highlight(tap: Tap, value: str | None) -> Done:
    return Done(address={"under": Form({"under": value}, {"under": tr(_UNDER)}).optional("under")})


@action("viewer", on=Input({"chart": ALL}, "clickData"))
def pick(tap: Tap, chart: str, value: dict[str, Any] | None) -> Done | None:
    points = (value or {}).get("points") or [{}]
    code = points[0].get("customdata") if chart in objectives.VIEWS else None
    return Done(address={"plan": code, "way": None}) if code else None


CHARTS = {view: partial(figure, view) for view in objectives.VIEWS}
REGIONS = {"colours": colours, "counted": counted, "curves": cost_curves}
