"""Small charts: what a requirement costs, a machine's states, and a tool-life fit."""

from collections.abc import Sequence
from datetime import date

from dashboard.figures import style
from dashboard.figures.objectives import TITLES
from dashboard.figures.style import Figure
from dashboard.service.study import Curve
from solver.domain.line import State
from solver.taylor import ToolLifeFit


def curve_title(curve: Curve) -> str:
    if curve.requirement == "due":
        return "Due date"
    return f"{('Lower', 'Upper')[curve.side]} edge: {TITLES[curve.requirement].lower()}"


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


def states_figure(states: Sequence[State]) -> Figure:
    """Hollow points are estimates."""
    shown = style.evenly(states, 300)
    marker = {
        "color": [state.power_kw for state in shown],
        "colorscale": [[0, "#58a6e8"], [1, "#0a2a66"]],
        "colorbar": {"title": {"text": "kW"}, "thickness": 10, "outlinewidth": 0},
        "symbol": ["circle-open" if state.estimated else "circle" for state in shown],
        "size": 8,
        "line": {"width": 1.5, "color": "white"},
    }
    trace = {
        "type": "scatter",
        "mode": "markers",
        "x": [state.cycle_s for state in shown],
        "y": [state.tool_life for state in shown],
        "text": [style.plain(f"State {state.id}: {state.power_kw:g} kW. {state.note[:80]}") for state in shown],
        "hovertemplate": "%{text}<br>%{x} s, %{y} units a tool<extra></extra>",
        "marker": marker,
    }
    return {
        "data": [trace],
        "layout": style.layout(xaxis=style.axis("Cycle time, s"), yaxis=style.axis("Tool life, units")),
    }


def fit_figure(fit: ToolLifeFit, trials: Sequence[tuple[float, float, float]]) -> Figure:
    measured, fitted = [minutes for *_, minutes in trials], [fit.minutes(speed, feed) for speed, feed, _ in trials]
    ends = [min(measured + fitted), max(measured + fitted)]
    data = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": ends,
            "y": ends,
            "line": {"color": style.GREY, "dash": "dash"},
            "hoverinfo": "skip",
        },
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Trial",
            "x": fitted,
            "y": measured,
            "marker": {"color": style.BLUE, "size": 9},
        },
    ]
    axes = {
        "xaxis": style.axis("Fitted tool life, min", type="log", dtick="D2", minorloglabels="complete"),
        "yaxis": style.axis("Measured, min", type="log", dtick="D2", minorloglabels="complete"),
    }
    return {"data": data, "layout": style.layout(**axes)}
