"""The three spirals. A plan's radius is its value, and its angle grows with the value."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.charts import style
from dashboard.charts.style import Figure
from dashboard.roles import DRAWN_RINGS
from dashboard.service import Results, code_of, is_inside
from solver import Plan, wording
from solver.domain import RINGS
from solver.language import tr

TURN = 700  # degrees from the least value to the greatest
MOST_INSIDE, MOST_OUTSIDE = 72, 36  # more would run into one another
_BEYOND = 1.3  # times an edge: plans further from the ring would squeeze together those that matter
_HOLE, _RIM = 0.25, 0.04  # shares of the scale left free inside and outside, so that an edge can pass every plan
_NOT_DRAWN = [ring for ring in RINGS if ring not in DRAWN_RINGS]

Scale = tuple[float, float]


class Spirals:
    """All three show the same plans in the same order, which assets/spirals.js relies on."""

    def __init__(self, results: Results, selected: Plan | None) -> None:
        self._currency = results.situation.line.currency
        answer, self._wanted = results.answer, results.situation.requirements
        running, situation = results.running, results.situation
        if running is None and situation.remaining and situation.run and (running := results.last_applied):
            running = replace(running, violations=("the line stands",))
        named = (results.starred, results.running)
        apart = selected if selected and not any(map(selected.same_as, named)) else None
        self.marks = {"recommended": results.starred, "running": running, "selected": apart}
        ringless = results.ringless_set.plans if results.ringless_set else answer.pareto
        self.is_bygone = bool(results.last_set) and not results.offered
        ringless = list(results.last_set) if self.is_bygone else ringless
        self.scales = {name: self._scale(name, ringless) for name in DRAWN_RINGS}
        outside = [plan for plan in ringless if self.is_bygone or not is_inside(plan, self._wanted)]
        outside = list(filter(self._is_on_every_scale, outside)) or outside
        shown = [
            *style.evenly(outside, MOST_INSIDE if self.is_bygone else MOST_OUTSIDE),
            *style.evenly(answer.pareto, MOST_INSIDE),
            *results.offered,
        ]
        self._plans = {code_of(plan): plan for plan in shown}
        self._barred = {code_of(way.plan) for way in results.ways_out if not set(way.change) <= set(DRAWN_RINGS)}
        self._barred |= {code for code, plan in self._plans.items() if not is_inside(plan, self._wanted, _NOT_DRAWN)}
        self._barred |= set(self._plans) if self.is_bygone else set()
        self._inside = [is_inside(p, self._wanted) and code not in self._barred for code, p in self._plans.items()]

    def _scale(self, name: str, ringless: Sequence[Plan]) -> Scale:
        """From the plans without any ring and this ring's own edges, so that no other ring changes it."""
        low, high = self._wanted.ring(name)
        every = [getattr(plan, name) for plan in ringless]
        least = min(low, max(every, default=0)) / _BEYOND if low else 0
        most = max(high, min(every, default=0)) * _BEYOND if high else math.inf
        running = [getattr(plan, name) for plan in filter(None, [self.marks["running"]])]
        return _rounded([*(min(max(value, least), most) for value in every), *running, *filter(None, (low, high))])

    def _is_on_every_scale(self, plan: Plan) -> bool:
        return all(low < getattr(plan, name) < high for name, (low, high) in self.scales.items())

    def figure(self, name: str) -> Figure:
        plans, (low, high) = self._plans.values(), self.scales[name]
        values = np.array([getattr(plan, name) for plan in plans])
        order = np.lexsort((np.array([plan.total_cost for plan in plans]), values))
        shares = np.clip((values - low) / (high - low), 0.2, 1)
        # Most of the angle sets the dots an even step apart along the path, which fans out plans that share a value.
        along = np.cumsum(1 / shares[order])[np.argsort(order)] / max(1, np.sum(1 / shares))
        angles = TURN * (0.8 * along + 0.2 * shares)
        dots = dict(zip(self._plans, zip(values.tolist(), angles.tolist(), strict=True), strict=True))

        def spot(plan: Plan) -> tuple[float, float]:
            """A mark beyond the scale rests on its rim. Its value stands under the spiral."""
            value = getattr(plan, name)
            dot_value, angle = dots.get(code_of(plan), (math.nan, 0))
            if not math.isclose(dot_value, value):
                angle = float(np.interp(value, values[order], angles[order])) if len(order) else TURN / 2
            return min(max(value, low), high), angle

        drawn = order[(low <= values[order]) & (values[order] <= high)]
        path = np.linspace(angles[drawn].min(), angles[drawn].max(), 120) if len(drawn) > 1 else np.empty(0)
        radii = np.interp(path, angles[drawn], values[drawn]) if len(path) else path
        thread = list(zip(radii.tolist(), path.tolist(), strict=True))
        running = self.marks["running"]
        looks = {
            "recommended": style.RECOMMENDED,
            "running": style.DISRUPTED if running and running.violations else style.RUNNING,
            "selected": style.SELECTED,
        }
        data = [
            _trace("thread", thread, mode="lines", line={"color": "#c3ccd5", "width": 1}),
            _trace("plans", list(dots.values()), marker=self._dots(), **self._about(name)),
            *(_trace(role, [spot(plan)] if plan else [], marker=looks[role]) for role, plan in self.marks.items()),
        ]
        return {"data": data, "layout": _layout((low, high))}

    def _dots(self) -> Figure:
        """Size differs as well as colour."""
        large = 9 if sum(self._inside) < 50 else 6.5
        colours = [style.BLUE if fits else style.GREY for fits in self._inside]
        sizes = [large if fits else 4 for fits in self._inside]
        return {"color": colours, "size": sizes, "opacity": 1, "line": {"width": 0}}

    def _about(self, name: str) -> Figure:
        """Sent with the first spiral only: each plan's code, its tooltip, and whether another rule bars it."""
        if name != DRAWN_RINGS[0]:
            return {}
        if self.is_bygone:
            return {"customdata": [["", "", True]] * len(self._plans)}
        return {"customdata": [[code, self._tooltip(plan), code in self._barred] for code, plan in self._plans.items()]}

    def _tooltip(self, plan: Plan) -> str:
        cost = tr("{cost} per unit", cost=wording.money(plan.total_cost, self._currency))
        return wording.dotted(f"{wording.number(plan.cycle_s)} s", cost)


def _trace(name: str, spots: list[tuple[float, float]], **more: object) -> Figure:
    radii, angles = [float(f"{radius:.7g}") for radius, _ in spots], [round(angle, 1) for _, angle in spots]
    return {"type": "scatterpolar", "name": name, "mode": "markers", "r": radii, "theta": angles} | more


def _layout(scale: Scale) -> Figure:
    labels = {"tickvals": _ticks(scale), "tickangle": 90, "tickfont": {"size": 11, "color": style.MUTED}, "ticks": ""}
    radial = {"range": scale, "angle": 90, "showline": False, "showgrid": False, "layer": "below traces"}
    angular = {"visible": False, "direction": "clockwise", "rotation": 90}
    polar = {"bgcolor": style.CLEAR, "radialaxis": radial | labels, "angularaxis": angular}
    return style.layout(polar=polar, margin=dict.fromkeys("lrtb", 0), uirevision=None)


def _rounded(values: list[float]) -> Scale:
    low, high = (min(values), max(values)) if values else (0, 1)
    span = max(high - low, 0.25 * high) or 1
    step = 10.0 ** math.floor(math.log10(span / 12))
    inner, outer = low - span * _HOLE, high + max(span * _RIM, 0.03 * high)
    return float(f"{max(0, math.floor(inner / step)) * step:.12g}"), float(f"{math.ceil(outer / step) * step:.12g}")


def _ticks(scale: Scale) -> list[float]:
    """A few round values, clear of the centre and the rim."""
    low, span = scale[0], scale[1] - scale[0]
    step = next(s for size in (1, 2, 5, 10) if (s := size * 10.0 ** math.floor(math.log10(span / 5))) >= span / 5)
    counts = range(math.ceil((low + 0.15 * span) / step), math.floor((low + 0.94 * span) / step) + 1)
    return [float(f"{count * step:.12g}") for count in counts]
