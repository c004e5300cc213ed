"""The objective space, in three dimensions and from each side: the front against the plans that it beats."""

from dataclasses import dataclass

from dashboard.charts import style
from dashboard.charts.style import Figure
from dashboard.service import code_of
from solver import Plan
from solver.domain import Line
from solver.language import marked, tr, tr_as
from solver.plans import structure_text

MOST_DRAWN = 900
VIEWS = {
    "space": ("cycle_s", "tool_cost", "energy_cost"),
    "cycle-tool": ("cycle_s", "tool_cost"),
    "cycle-energy": ("cycle_s", "energy_cost"),
    "tool-energy": ("tool_cost", "energy_cost"),
}
VIEW_TITLES = {
    "space": marked("Plans by cycle time, tool cost and energy cost"),
    "cycle-tool": marked("Plans by cycle time and tool cost"),
    "cycle-energy": marked("Plans by cycle time and energy cost"),
    "tool-energy": marked("Plans by tool cost and energy cost"),
}
_TITLES = {
    "cycle_s": marked("Cycle time"),
    "tool_cost": marked("Tool cost per unit"),
    "energy_cost": marked("Energy cost per unit"),
}
_SHORT_TITLES = {
    "cycle_s": marked("Cycle time"),
    "tool_cost": marked("Tool cost"),
    "energy_cost": marked("Energy cost"),
}
_STRUCTURES = [
    ("#0072b2", "circle"),
    ("#d55e00", "square"),
    ("#009e73", "diamond"),
    ("#cc79a7", "cross"),
    ("#56565e", "x"),
]


@dataclass(frozen=True)
class Points:
    front: list[Plan]
    beaten: list[Plan]
    by_structure: bool
    under: float | None  # plans up to this total cost stand out
    line: Line


def objective_figure(view: str, points: Points, marks: dict[str, Plan | None]) -> Figure:
    names, solid = VIEWS[view], len(VIEWS[view]) == 3
    size = 0.5 if solid else 1
    currency = points.line.currency
    titles = {name: style.with_unit(tr(_TITLES[name]), name, currency) for name in names}
    data = [_mark(titles, role, plan) for role, plan in marks.items()]

    def dots(name: str, plans: list[Plan], marker: Figure, usual: float) -> Figure:
        if points.under is not None:
            cheap = [plan.total_cost <= points.under for plan in plans]
            marker |= {"size": [usual * size * (1.45 if fits else 0.55) for fits in cheap]}
        return _trace(titles, name, plans, {"size": usual * size, "opacity": 0.95, "line": {"width": 0}} | marker)

    cheap_beaten = [p for p in points.beaten if points.under is not None and p.total_cost <= points.under]
    dear_beaten = [p for p in points.beaten if points.under is None or p.total_cost > points.under]
    data.append(dots(tr("Beaten plans"), dear_beaten, {"color": style.GREY, "opacity": 0.4}, 5))
    data.append(dots(tr("Beaten, but under the cost"), cheap_beaten, {"color": style.INK, "opacity": 0.55}, 4))
    if points.by_structure:
        for number, structure in enumerate(dict.fromkeys(plan.structure for plan in points.front)):
            colour, symbol = _STRUCTURES[number % len(_STRUCTURES)]
            own = [plan for plan in points.front if plan.structure == structure]
            data.append(
                dots(style.plain(structure_text(structure, points.line)), own, {"color": colour, "symbol": symbol}, 9)
            )
    else:
        title = style.with_unit(tr("Total cost per unit"), "total_cost", currency)
        bar = {"title": {"text": title, "side": "right"}, "thickness": 12, "len": 0.7, "outlinewidth": 0}
        shade = {
            "color": [plan.total_cost for plan in points.front],
            "colorscale": "Viridis",
            "showscale": solid,
            "colorbar": bar,
        }
        data.append(dots(tr("Best trade-offs"), points.front, shade, 9))
    axes = {f"{letter}axis": style.axis(titles[name]) for letter, name in zip("xyz", names, strict=False)}
    if not solid:
        return {"data": data, "layout": style.layout(hovermode="closest", **axes)}
    scene: Figure = {
        axis: {"title": {"text": style.with_unit(tr(_SHORT_TITLES[name]), name, currency)}, "gridcolor": "#c3ccd5"}
        for axis, name in zip(axes, names, strict=True)
    }
    scene |= {"aspectmode": "cube", "camera": {"eye": {"x": -1.3, "y": -1.8, "z": 0.6}, "center": {"z": -0.15}}}
    return {
        "data": data,
        "layout": style.layout(
            scene=scene, showlegend=True, legend={"orientation": "h", "y": 0, "itemsizing": "constant"}
        ),
    }


def _mark(titles: dict[str, str], role: str, plan: Plan | None) -> Figure:
    broken = plan is not None and bool(plan.violations)
    marker: Figure = {"recommended": style.RECOMMENDED, "selected": style.SELECTED}.get(role) or (
        style.DISRUPTED if broken else style.RUNNING
    )
    if len(titles) == 3:  # few symbols exist in three dimensions
        symbol = {"recommended": "diamond", "selected": "diamond-open"}.get(role, "square")
        marker = {"symbol": symbol, "size": 13 if role == "selected" else 8, "color": marker["color"]}
    names = {"recommended": tr("Recommended"), "running": tr_as("plan", "Running"), "selected": tr("Selected")}
    trace = _trace(titles, names[role], [plan] if plan else [], marker)
    return trace if len(titles) == 3 else trace | {"zorder": 1}


def _trace(titles: dict[str, str], name: str, plans: list[Plan], marker: Figure) -> Figure:
    """`titles` are those of the axes, by figure."""
    axes = dict(zip("xyz", titles, strict=False))
    values = {letter: [float(f"{getattr(plan, key):.6g}") for plan in plans] for letter, key in axes.items()}
    hover = "<br>".join(f"{titles[key]}: %{{{letter}:,.4~r}}" for letter, key in axes.items()) + "<extra></extra>"
    about = {"name": name, "customdata": list(map(code_of, plans)), "hovertemplate": hover}
    return (
        {"type": "scatter3d" if len(titles) == 3 else "scatter", "mode": "markers", "marker": marker} | values | about
    )
