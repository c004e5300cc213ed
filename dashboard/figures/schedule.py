"""The order on the calendar: a bar for each day's output, and a line for the total."""

from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any

from dashboard.figures import style
from dashboard.figures.style import Figure
from dashboard.service.snapshot import Snapshot
from solver import Plan, wording
from solver.analysis import progress
from solver.analysis.progress import ScheduleRow
from solver.analysis.safety import breakdown_risk
from solver.report import event_text
from solver.worktime.workdays import DAY

_MARKED = {"slowdown", "wear", "states", "failure", "repair", "price", "order", "hours"}
_SHORT = {"slowdown": "slower", "wear": "worn", "states": "measured", "failure": "failed", "repair": "repaired"}
_MOST_LABELS, _MOST_TICKS, _MOST_DAYS = 6, 36, 1300


def schedule(snapshot: Snapshot, plan: Plan | None, running: Plan | None, label: str) -> Figure:
    """`plan` is drawn from now on, under this label."""
    timeline, situation = snapshot.timeline, snapshot.situation
    order, rows = situation.order, progress.schedule(timeline, plan)[:_MOST_DAYS]
    unchanged = progress.if_nothing_changes(timeline, running) if situation.remaining and situation.run else []
    last = max([rows[-1].day, *(day for day, _ in unchanged)])
    made = [row for row in rows if row.made]
    start = [(made[-1].day if made else rows[0].day, situation.produced)]
    totals = {
        "Made, total": (
            [(rows[0].day, 0)] * (not rows[0].made) + [(r.day, r.cumulative - r.planned) for r in made],
            style.GREEN,
            "solid",
        ),
        f"{label}, total": (
            start + [(row.day, row.cumulative) for row in rows if row.planned] if plan else [],
            style.BLUE,
            "solid",
        ),
        "If nothing changes": (
            start + unchanged if unchanged else [],
            style.RED if not running or running.violations else style.MUTED,
            "dot",
        ),
    }
    data = [*_bars(rows, label), *_band(snapshot, plan)]
    for name, (points, colour, dash) in totals.items():
        if len(points) > 1:
            data.append(
                _line(
                    name,
                    _level_on_days_off(points),
                    line={"color": colour, "width": 2.5, "dash": dash},
                    hovertemplate="%{y:,}",
                    showlegend=dash != "solid",
                )
            )
    marks, labels = _disruptions(snapshot, rows[0].day)
    shapes, captions = _stretches(snapshot, plan, rows, label)
    shapes += [_strip(day, day + DAY, 0, 0.86, "rgba(82,96,109,0.09)") for day in (r.day for r in rows if not r.hours)]
    dashed = {"type": "line", "line": {"color": style.INK, "width": 1.3, "dash": "dash"}}
    shapes += [
        dashed | {"xref": "paper", "x0": 0, "x1": 1, "yref": "y2", "y0": order.quantity, "y1": order.quantity},
        dashed | {"x0": _edge(order.due + DAY), "x1": _edge(order.due + DAY), "yref": "paper", "y0": 0, "y1": 1},
    ]
    captions.append(
        _text(
            _edge(order.due + DAY),
            0.56,
            f"<b>Due</b><br>{wording.day(order.due)}",
            xanchor="right",
            align="right",
            xshift=-3,
        )
    )
    daily = (last - rows[0].day).days <= _MOST_TICKS
    ticks: Figure = {"dtick": 86_400_000, "tickformat": "%-d\n%b"} if daily else {"tickformat": "%a %-d %b"}
    tallest = max([row.made + row.planned for row in rows] + [1])
    return {
        "data": [*data, marks],
        "layout": style.layout(
            barmode="stack",
            bargap=0.25,
            hovermode="x unified",
            showlegend=True,
            legend={
                "orientation": "h",
                "x": 1,
                "xanchor": "right",
                "y": 1.01,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            margin={"l": 60, "r": 72, "t": 32, "b": 36},
            xaxis=style.axis(
                type="date",
                range=[_edge(rows[0].day), _edge(last + 2 * DAY)],
                showgrid=False,
                **ticks,
                hoverformat="%a %-d %b",
                tickangle=0,
                automargin=False,
            ),
            yaxis=style.axis(
                "Units a day",
                range=[0, tallest * 2.3],
                tickvals=[0, tallest],
                showgrid=False,
                fixedrange=True,
                tickformat=",",
            ),
            yaxis2=style.axis(
                "Units in all",
                range=[0, max(order.quantity, situation.produced) * 1.22],
                overlaying="y",
                side="right",
                fixedrange=True,
                tickformat=",",
                tickmode="array",
                tickvals=[0, order.quantity // 2, order.quantity],
            ),
            shapes=shapes,
            annotations=[*captions, *labels],
            uirevision=f"{snapshot.log.key} {order.start}",
        ),
    }


def _edge(day: date) -> str:
    """Where a day's column begins, since its bar is centred on the date."""
    return str(datetime(day.year, day.month, day.day) - timedelta(hours=12))


def _strip(first: date, end: date, bottom: float, top: float, colour: str) -> Figure:
    box = {"x0": _edge(first), "x1": _edge(end), "yref": "paper", "y0": bottom, "y1": top}
    return {"type": "rect", "layer": "below", "fillcolor": colour, "line": {"width": 0}, **box}


def _text(x: str, y: float, text: str, colour: str = style.INK, **more: Any) -> Figure:
    return {
        "x": x,
        "y": y,
        "yref": "paper",
        "yanchor": "middle",
        "text": text,
        "showarrow": False,
        "font": {"size": 12, "color": colour},
        **more,
    }


def _line(name: str, points: list[tuple[date, int]], **more: Any) -> Figure:
    days, units = [str(day) for day, _ in points], [units for _, units in points]
    return {"type": "scatter", "mode": "lines", "name": name, "x": days, "y": units, "yaxis": "y2", **more}


def _level_on_days_off(points: list[tuple[date, int]]) -> list[tuple[date, int]]:
    level = points[:1]
    for (before, units), (day, more) in pairwise(points):
        level += [(day - DAY, units)] * ((day - before).days > 1) + [(day, more)]
    return level


def _bars(rows: list[ScheduleRow], label: str) -> list[Figure]:
    # On a day with both, overtime follows the regular hours, so it is taken from the planned part first.
    series: dict[str, tuple[list[int], Figure]] = {
        "Made": ([row.made - max(0, row.overtime - row.planned) for row in rows], {"color": "#6cc39b"}),
        label: (
            [max(0, row.planned - row.overtime) for row in rows],
            {"color": "#dceafb", "line": {"color": style.BLUE, "width": 1}},
        ),
        "Overtime": ([row.overtime for row in rows], {"color": style.GOLD, "pattern": {"shape": "/", "size": 5}}),
    }
    days = [str(row.day) for row in rows]
    return [
        {
            "type": "bar",
            "name": name,
            "x": days,
            "y": [n or None for n in units],
            "marker": marker,
            "hovertemplate": "%{y:,}",
        }
        for name, (units, marker) in series.items()
        if any(units)
    ]


def _band(snapshot: Snapshot, plan: Plan | None) -> list[Figure]:
    risk = breakdown_risk(snapshot.situation, plan) if plan else None
    if risk is None:
        return []
    outline = [(day, low) for day, low, _ in risk.band] + [(day, high) for day, _, high in reversed(risk.band)]
    name = f"80% range; {risk.on_time:.0%} on time"
    return [_line(name, outline, fill="toself", fillcolor="rgba(11,99,206,0.2)", line={"width": 0}, hoverinfo="skip")]


def _stretches(
    snapshot: Snapshot, plan: Plan | None, rows: list[ScheduleRow], label: str
) -> tuple[list[Figure], list[Figure]]:
    """A ribbon along the top: which plan ran when."""
    situation = snapshot.situation
    starts = {
        situation.workdays.locate(s.since)[0]: f"{wording.number(s.plan.cycle_s)} s plan"
        for s in snapshot.timeline.ledger.stretches
    }
    end = max((row.day for row in rows if row.made or row.planned), default=situation.today) + DAY
    ahead = plan is not None and not (
        situation.run and plan.states == situation.run.states and plan.structure == situation.run.structure
    )
    if plan and ahead:
        starts[max(situation.today, situation.order.start)] = f"{label}: {wording.number(plan.cycle_s)} s"
    shapes, captions = [], []
    for number, ((first, text), until) in enumerate(zip(starts.items(), [*list(starts)[1:], end], strict=False)):
        colour = "#dceafb" if ahead and number == len(starts) - 1 else ("#d5efe2", "#e6f6ee")[number % 2]
        shapes.append(_strip(first, max(until, first), 0.88, 1, colour) | {"line": {"width": 2, "color": "white"}})
        if (until - first).days * 12 >= len(rows):
            captions.append(_text(_edge(first), 0.94, text, xanchor="left", xshift=4))
    return shapes, captions


def _disruptions(snapshot: Snapshot, since: date) -> tuple[Figure, list[Figure]]:
    workdays = snapshot.situation.workdays
    full: dict[date, list[str]] = {}
    short: dict[date, list[str]] = {}
    for event in snapshot.events:
        if event.type in _MARKED and (day := workdays.locate(workdays.instant(event.at))[0]) >= since:
            full.setdefault(day, []).append(style.plain(event_text(event)))
            brief = f"{getattr(event, 'machine', '')[:12]} {_SHORT[event.type]}" if event.type in _SHORT else event.type
            short.setdefault(day, []).append(style.plain(brief))
    height = snapshot.situation.order.quantity * 0.88
    marks = _line(
        "Disruption",
        [(day, round(height)) for day in full],
        text=["<br>".join(t[:8]) for t in full.values()],
        hovertemplate="%{text}<extra></extra>",
    )
    marks |= {
        "mode": "markers",
        "showlegend": False,
        "marker": {"symbol": "triangle-down", "size": 13, "color": style.RED},
    }
    # A label needs about three days of room to its left.
    roomy = [day for before, day in zip([date.min, *short], short, strict=False) if (day - before).days > 2][
        -_MOST_LABELS:
    ]
    texts = {day: ", ".join(dict.fromkeys(short[day][:2])) + (" …" if len(short[day]) > 2 else "") for day in roomy}
    sides = {day: ("left", 9) if (day - since).days < 4 else ("right", -9) for day in roomy}
    return marks, [
        _text(str(day), 0.72, text, style.RED, bgcolor="white", xanchor=sides[day][0], xshift=sides[day][1])
        for day, text in texts.items()
    ]
