"""What a requirement costs: the cheapest plan as it moves."""

from datetime import date

from dashboard.charts import style
from dashboard.charts.objectives import TITLES
from dashboard.charts.style import Figure
from dashboard.service import Curve


def curve_title(curve: Curve) -> str:
    if curve.requirement == "due":
        return "Due date"
    figure = TITLES[curve.requirement].lower()
    return f"Upper edge: {figure}" if curve.side else f"Lower edge: {figure}"


def cost_curve(curve: Curve) -> Figure:
    def at(setting: float | date) -> float | str:
        return str(setting) if isinstance(setting, date) else setting

    costs = [plan.total_cost if plan else None for _, plan in curve.points]
    known = [cost for cost in costs if cost is not None] or [1]
    pad = max(max(known) - min(known), 0.04 * max(known)) * 0.2
    shut = [at(setting) for setting, plan in curve.points if plan is None]
    settings, cross = [at(setting) for setting, _ in curve.points], {"symbol": "x", "color": style.RED, "size": 8}
    tips = "%{x}: %{y:,.4~r}<extra></extra>", "%{x}: no plan<extra></extra>"
    data = [
        style.scatter(settings, costs, "lines+markers", line={"color": style.BLUE}, hovertemplate=tips[0]),
        style.scatter(shut, [max(known) + pad] * len(shut), name="No plan", marker=cross, hovertemplate=tips[1]),
    ]
    now = [] if curve.present is None else [at(curve.present)]
    dates = {"tickformat": "%-d %b", "hoverformat": "%a %-d %b"} if curve.requirement == "due" else {}
    layout = style.layout(
        xaxis=style.axis(curve_title(curve), nticks=6, **dates),
        yaxis=style.axis("Best total cost", range=[min(known) - pad, max(known) + 2 * pad]),
        shapes=[style.upright(x, dash="dash", width=1.3) for x in now],
        annotations=[
            {"x": x, "y": 1, "yref": "paper", "yanchor": "bottom", "text": "now", "showarrow": False} for x in now
        ],
        margin={"l": 8, "r": 8, "t": 26, "b": 8},
    )
    return {"data": data, "layout": layout}
