"""What a requirement costs: the cheapest plan as it moves."""

from datetime import date

from dashboard.charts import style
from dashboard.charts.style import Figure
from dashboard.service import Curve
from solver import wording
from solver.language import marked, tr

_LIMITS = {  # the lower, and the upper
    "cycle_s": (marked("Lower limit on cycle time"), marked("Upper limit on cycle time")),
    "tool_cost": (marked("Lower limit on tool cost"), marked("Upper limit on tool cost")),
    "energy_cost": (marked("Lower limit on energy cost"), marked("Upper limit on energy cost")),
}


def curve_title(curve: Curve, currency: str) -> str:
    if curve.requirement == "due":
        return tr("Due date")
    return wording.commas(
        tr(_LIMITS[curve.requirement][curve.side]), "s" if curve.requirement == "cycle_s" else currency
    )


def cost_curve(curve: Curve, currency: str) -> Figure:
    def at(setting: float | date) -> float | str:
        return str(setting) if isinstance(setting, date) else setting

    costs = [plan.total_cost if plan else None for _, plan in curve.points]
    known = [cost for cost in costs if cost is not None] or [1]
    pad = max(max(known) - min(known), 0.04 * max(known)) * 0.2
    shut = [at(setting) for setting, plan in curve.points if plan is None]
    settings, cross = [at(setting) for setting, _ in curve.points], {"symbol": "x", "color": style.RED, "size": 8}
    per_unit = tr("{cost} per unit", cost=wording.sentences("%{y:,.4~r}", style.plain(currency)))
    tips = ["%{x}: " + text + "<extra></extra>" for text in (per_unit, tr("no plan"))]
    data = [
        style.scatter(settings, costs, "lines+markers", line={"color": style.BLUE}, hovertemplate=tips[0]),
        style.scatter(shut, [max(known) + pad] * len(shut), name="No plan", marker=cross, hovertemplate=tips[1]),
    ]
    now = [] if curve.present is None else [at(curve.present)]
    dates = (
        {"tickformat": tr("{day} {month}", day="%-d", month="%b"), "hoverformat": style.day_format()}
        if curve.requirement == "due"
        else {}
    )
    layout = style.layout(
        xaxis=style.axis(style.plain(curve_title(curve, currency)), nticks=6, **dates),
        yaxis=style.axis(
            style.with_unit(tr("Cost per unit"), "total_cost", currency),
            range=[min(known) - pad, max(known) + 2 * pad],
        ),
        shapes=[style.upright(x, dash="dash", width=1.3) for x in now],
        annotations=[
            {"x": x, "y": 1, "yref": "paper", "yanchor": "bottom", "text": tr("now"), "showarrow": False} for x in now
        ],
        margin={"l": 8, "r": 8, "t": 26, "b": 8},
    )
    return {"data": data, "layout": layout}
