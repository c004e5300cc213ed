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
    data = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "x": [at(setting) for setting, _ in curve.points],
            "y": costs,
            "line": {"color": style.BLUE},
            "showlegend": False,
            "hovertemplate": "%{x}: %{y:,.4~r}<extra></extra>",
        },
        {
            "type": "scatter",
            "mode": "markers",
            "name": "No plan",
            "x": shut,
            "y": [max(known) + pad] * len(shut),
            "marker": {"symbol": "x", "color": style.RED, "size": 8},
            "hovertemplate": "%{x}: no plan<extra></extra>",
        },
    ]
    now = [] if curve.present is None else [at(curve.present)]
    dates = {"tickformat": "%-d %b", "hoverformat": "%a %-d %b"} if curve.requirement == "due" else {}
    layout = style.layout(
        xaxis=style.axis(curve_title(curve), nticks=6, **dates),
        yaxis=style.axis("Best total cost", range=[min(known) - pad, max(known) + 2 * pad]),
        shapes=[
            {
                "type": "line",
                "x0": x,
                "x1": x,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
                "line": {"dash": "dash", "width": 1.3},
            }
            for x in now
        ],
        annotations=[
            {"x": x, "y": 1, "yref": "paper", "yanchor": "bottom", "text": "now", "showarrow": False} for x in now
        ],
        margin={"l": 8, "r": 8, "t": 26, "b": 8},
    )
    return {"data": data, "layout": layout}
