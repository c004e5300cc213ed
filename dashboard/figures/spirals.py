"""The three spirals. A plan's radius is its value, and its angle grows with the value.

The ring itself is drawn beneath the chart by assets/spirals.css, so that it follows a finger without a redraw.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.figures import style
from dashboard.figures.style import Figure
from dashboard.roles import DRAWN_RINGS
from dashboard.service.plan_codes import code_of
from dashboard.service.results import Results
from solver import Plan
from solver.domain.order import RINGS, Requirements
from solver.plans.rules import at_least, at_most

TURN = 560  # degrees from the least value to the greatest
MOST_INSIDE, MOST_OUTSIDE = 400, 260
_BEYOND = 1.5
_HOLE, _RIM = 0.3, 0.06  # shares of the scale left free inside and outside, so that an edge can pass every plan


@dataclass(frozen=True)
class Spirals:
    figures: dict[str, Figure]
    browser: dict[str, Any]  # what assets/spirals.js needs for dragging and picking


def is_inside(plan: Plan, requirements: Requirements) -> bool:
    rings = ((getattr(plan, name), *requirements.ring(name)) for name in RINGS)
    return all(at_least(low or 0) <= value and (high is None or value <= at_most(high)) for value, low, high in rings)


def spirals(results: Results, picked: Plan | None) -> Spirals:
    answer, wanted = results.answer, results.situation.requirements
    grey = [
        plan for plan in (results.ringless_set.plans if results.ringless_set else ()) if not is_inside(plan, wanted)
    ]
    reach = {name: _reach(name, results) for name in DRAWN_RINGS}

    def near(plans: list[Plan]) -> list[Plan]:
        return [plan for plan in plans if all(getattr(plan, name) <= limit for name, limit in reach.items())]

    offered = results.offered if answer.status == "infeasible" else near(results.offered)
    shown = [*style.evenly(near(grey), MOST_OUTSIDE), *style.evenly(answer.pareto, MOST_INSIDE), *offered]
    points = {code_of(plan): plan for plan in shown}
    inside = [is_inside(plan, wanted) for plan in points.values()]
    stretches = results.snapshot.timeline.ledger.stretches
    was = stretches[-1].plan if stretches and answer.current else None
    if was and all(math.isclose(getattr(was, name), getattr(answer.current, name)) for name in DRAWN_RINGS):
        was = None
    marks = {"recommended": answer.recommended, "selected": picked, "running": answer.current, "was": was}
    figures, rings = {}, {}
    for name in DRAWN_RINGS:
        values = [getattr(plan, name) for plan in (*shown, *filter(None, marks.values()))]
        scale = _scale(values + [edge for edge in wanted.ring(name) if edge])
        figures[name] = _figure(name, points, inside, marks, scale)
        step = 10.0 ** math.floor(math.log10((scale[1] - scale[0]) / 30))
        rings[name] = {"scale": scale, "step": max(step, 0.1) if name == "cycle_s" else step}
    every = {name: [getattr(plan, name) for plan in points.values()] for name in RINGS}
    edges = {name: wanted.ring(name) for name in RINGS}
    looks = {"inside": _dots([True]), "outside": _dots([False])}
    return Spirals(figures, {"codes": list(points), "values": every, "edges": edges, "rings": rings, "looks": looks})


def _reach(name: str, results: Results) -> float:
    """Plans far beyond a ring are left out: they would squeeze the ones that matter into the centre."""
    admissible = [getattr(plan, name) for plan in (*results.answer.pareto, results.answer.recommended) if plan]
    return (
        float(_BEYOND * max(results.situation.requirements.ring(name)[1] or 0, *admissible)) if admissible else math.inf
    )


def _scale(values: list[float]) -> tuple[float, float]:
    low, high = (min(values), max(values)) if values else (0, 1)
    span = max(high - low, 0.25 * high) or 1
    step = 10.0 ** math.floor(math.log10(span / 6))
    inner, outer = low - span * _HOLE, high + max(span * _RIM, 0.06 * high)
    return float(f"{max(0, math.floor(inner / step)) * step:.12g}"), float(f"{math.ceil(outer / step) * step:.12g}")


def _ticks(scale: tuple[float, float]) -> list[float]:
    """Round values, clear of the handle that rests at the centre and of the rim."""
    low, span = scale[0], scale[1] - scale[0]
    step = next(s for size in (1, 2, 5, 10) if (s := size * 10.0 ** math.floor(math.log10(span / 6))) >= span / 6)
    counts = range(math.ceil((low + 0.2 * span) / step), math.floor((low + 0.96 * span) / step) + 1)
    return [float(f"{count * step:.12g}") for count in counts]


def _dots(inside: list[bool]) -> Figure:
    """Size differs as well as colour."""
    return {
        "color": [style.BLUE if fits else style.GREY for fits in inside],
        "size": [9 if fits else 5 for fits in inside],
    }


def _figure(
    name: str, points: dict[str, Plan], inside: list[bool], marks: dict[str, Plan | None], scale: tuple[float, float]
) -> Figure:
    values = np.array([getattr(plan, name) for plan in points.values()])
    order = np.lexsort((np.array([plan.total_cost for plan in points.values()]), values))
    # Half of the angle follows the rank, which fans out the plans that share a value.
    rank = np.argsort(order) / max(1, len(order) - 1)
    angles = TURN * (rank + (values - scale[0]) / (scale[1] - scale[0])) / 2
    by_code = dict(zip(points, zip(values.tolist(), angles.tolist(), strict=True), strict=True))

    def spot(plan: Plan) -> tuple[float, float]:
        value = getattr(plan, name)
        known_value, known_angle = by_code.get(code_of(plan), (math.nan, 0))
        if math.isclose(known_value, value):
            return value, known_angle
        ranked = np.interp(value, values[order], rank[order]) if len(order) else 0.5
        return value, float(TURN * (ranked + (value - scale[0]) / (scale[1] - scale[0])) / 2)

    def trace(role: str, spots: list[tuple[float, float]], mode: str = "markers", **more: Any) -> Figure:
        radii, theta = [r for r, _ in spots], [round(angle, 2) for _, angle in spots]
        return {"type": "scatterpolar", "name": role, "mode": mode, "r": radii, "theta": theta, **more}

    spots = {role: [spot(plan)] if plan else [] for role, plan in marks.items()}
    running = marks["running"]
    path = np.linspace(angles.min(), angles.max(), 160) if len(order) > 1 else np.empty(0)
    thread = (
        zip(np.interp(path, angles[order], values[order]).tolist(), path.tolist(), strict=True) if len(path) else ()
    )
    data = [
        trace("thread", list(thread), "lines", line={"color": "#c3ccd5", "width": 1}),
        trace(
            "plans",
            list(by_code.values()),
            marker=_dots(inside) | {"opacity": 1, "line": {"color": "white", "width": 0.6}},
        ),
        trace(
            "moved",
            spots["was"] and spots["was"] + spots["running"],
            "lines",
            line={"color": style.RED, "width": 2, "dash": "dot"},
        ),
        trace(
            "was", spots["was"], marker={"symbol": "square-open", "size": 11, "color": style.RED, "line": {"width": 2}}
        ),
        trace("recommended", spots["recommended"], marker=style.RECOMMENDED),
        trace(
            "running",
            spots["running"],
            marker=style.DISRUPTED if spots["was"] or (running and running.violations) else style.RUNNING,
        ),
        trace("selected", spots["selected"], marker=style.SELECTED),
    ]
    radial = {
        "range": scale,
        "angle": 90,
        "tickangle": 90,
        "tickvals": _ticks(scale),
        "showline": False,
        "ticks": "",
        "gridcolor": style.GRID,
    }
    polar = {
        "bgcolor": style.CLEAR,
        "radialaxis": radial | {"tickfont": {"size": 12, "color": style.MUTED}, "layer": "below traces"},
        "angularaxis": {"visible": False, "direction": "clockwise", "rotation": 90},
    }
    margin = dict.fromkeys("lrtb", 0)
    return {"data": data, "layout": style.layout(polar=polar, margin=margin, uirevision=None)}
