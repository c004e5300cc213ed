"""A machine's states, and how well a tool-life law fits its trials."""

from collections.abc import Sequence

from dashboard.charts import style
from dashboard.charts.style import Figure
from solver import wording
from solver.domain import State
from solver.language import plural, tr, tr_as
from solver.tooling import ToolLifeFit, ToolTrial


def states_figure(states: Sequence[State]) -> Figure:
    """Hollow points are estimates, and diamonds are those to try first."""
    shown = style.evenly(states, 300)
    marker = {
        "color": [state.power_kw for state in shown],
        "colorscale": [[0, "#58a6e8"], [1, "#0a2a66"]],
        "colorbar": {"title": {"text": "kW"}, "thickness": 10, "outlinewidth": 0},
        "symbol": [("diamond" if s.try_first else "circle") + "-open" * s.estimated for s in shown],
        "size": [9 if state.estimated else 12 for state in shown],
        "line": {"width": 1.5, "color": "white"},
    }
    hover = {"text": list(map(_tip, shown)), "hovertemplate": "%{text}<extra></extra>"}
    trace = style.scatter([s.cycle_s for s in shown], [s.tool_life for s in shown], marker=marker) | hover
    axes = {"xaxis": style.axis(tr("Cycle time, s")), "yaxis": style.axis(tr("Tool life, units"), rangemode="tozero")}
    return {"data": [trace], "layout": style.layout(**axes)}


def _tip(state: State) -> str:
    setting = wording.dotted(tr("Setting {id}", id=state.id), state.note and wording.setting(state.id, state.note))
    life = plural(max(1, round(state.tool_life)), "{count} unit a tool", "{count} units a tool")
    figures = wording.dotted(f"{wording.number(state.cycle_s)} s", f"{wording.number(state.power_kw, 2)} kW", life)
    return f"{style.plain(setting)}<br>{figures}"


def fit_figure(fit: ToolLifeFit, trials: Sequence[ToolTrial]) -> Figure:
    measured, fitted = [minutes for *_, minutes in trials], [fit.minutes(speed, feed) for speed, feed, _ in trials]
    ends = [min(measured + fitted), max(measured + fitted)]
    data = [
        style.scatter(ends, ends, "lines", line={"color": style.GREY, "dash": "dash"}, hoverinfo="skip"),
        style.scatter(fitted, measured, name=tr_as("of a tool", "Trial"), marker={"color": style.BLUE, "size": 9}),
    ]
    axes = {
        "xaxis": style.axis(tr("Fitted tool life, min"), type="log", dtick="D2", minorloglabels="complete"),
        "yaxis": style.axis(tr("Measured, min"), type="log", dtick="D2", minorloglabels="complete"),
    }
    return {"data": data, "layout": style.layout(**axes)}
