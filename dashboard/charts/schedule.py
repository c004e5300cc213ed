"""The order on the calendar: a bar for the output of each day, shift or hour, and a line for the total."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import accumulate, groupby
from statistics import median
from typing import Any

from dashboard.charts import style
from dashboard.charts.schedule_bars import Grain, ScheduleBar, columns, wall
from dashboard.charts.style import Figure
from dashboard.service import Snapshot
from solver import Plan, wording
from solver.analysis import breakdown_risk
from solver.domain import Event
from solver.plans import Situation
from solver.timeline import Timeline, event_text, finish_text, if_nothing_changes, is_late, lacks_booked_overtime
from solver.worktime import DAY

_MARKED = {"slowdown": "slower", "wear": "worn", "states": "measured", "failure": "failed", "repair": "repaired"}
_MARKED |= {"price": "prices", "order": "order", "hours": "hours", "stop": "stop", "extra": "extra", "scrap": "scrap"}
_LABELS_ACROSS = 9
_NUMBERED_DAYS = range(15, 36)  # with this many columns, each has the number of its day
_BAR_HEIGHT, _LINE_HEIGHT, _MARK_HEIGHT = 0.5, 0.8, 0.9  # as shares of the plot's height
_PALE_BLUE, _PALE_GREY = "#dceafb", "#d5dbe1"
Point = tuple[datetime, int]


def schedule(snapshot: Snapshot, timeline: Timeline, plan: Plan | None, running: Plan | None) -> Figure:
    """Draws `plan` from now on, in the situation of `timeline`: in grey if it is the running plan, else in blue."""
    situation = timeline.situation
    plan = plan if situation.remaining else None
    grain, parts = columns(timeline, plan, running)
    proposed = plan is not None and not plan.same_as(running)
    label, colour = ("Proposal", style.BLUE) if proposed else ("Running plan", style.MUTED)
    axis = _TimeAxis(situation, grain, parts)
    marks, labels = _disruptions(snapshot, axis)
    data = [
        *_bars(parts, label, colour),
        *_band(situation, plan, grain),
        *_totals(snapshot, axis, plan, running, colour),
        marks,
    ]
    shapes = [_shade(list(group)) for off, group in groupby(parts, key=lambda part: part.off) if off]
    due = axis.place(situation.due_at)
    if due <= axis.end:
        dashed = {"color": style.INK, "width": 1.3, "dash": "dash"}
        shapes.append(
            {"type": "line", "x0": str(due), "x1": str(due), "yref": "paper", "y0": 0, "y1": 1, "line": dashed}
        )
    heights = [height for part in parts if (height := part.made + part.planned)] or [1]
    tallest = min(max(heights), 4 * median(heights))  # one large count must not flatten the rest
    hidden = {"visible": False, "fixedrange": True}
    return {
        "data": data,
        "layout": style.layout(
            barmode="stack",
            hovermode="closest",
            margin={"l": 8, "r": 8, "t": 24, "b": 22},
            xaxis=axis.layout(),
            yaxis=hidden | {"range": [0, tallest / _BAR_HEIGHT]},
            yaxis2=hidden | {"range": [0, _top(situation)], "overlaying": "y"},
            shapes=shapes,
            annotations=[_caption(situation, plan, colour, proposed=proposed), *labels],
            uirevision=f"{snapshot.log.key} {situation.order.id} {situation.order.start} {grain}",
        ),
    }


class _TimeAxis:
    def __init__(self, situation: Situation, grain: Grain, parts: list[ScheduleBar]) -> None:
        self.situation, self.grain, self.parts = situation, grain, parts
        self.start, self.end = parts[0].start, parts[-1].end

    def place(self, when: datetime) -> datetime:
        """By day, a column stands for all the time that belongs to its date, a night shift's included."""
        workdays = self.situation.workdays
        if self.grain != "day":
            return wall(when)
        day, elapsed = workdays.locate(when)
        if not (shifts := workdays.day(day).shifts):
            return wall(day) + DAY * float(elapsed / (workdays.begin(day + DAY) - workdays.begin(day)))
        first, last = shifts[0][1][0], shifts[-1][1][1]
        return wall(day) + DAY * float(min(1, max(0, (workdays.clock.seconds(when) - first) / (last - first))))

    def layout(self) -> Figure:
        ticks: Figure = {"tickformat": "%a %-d %b", "ticklabelmode": "period", "tickangle": 0}
        if self.grain == "hour":
            ticks = {"tickformat": "%a %H:%M", "tickangle": 0}
        elif self.grain == "day" and len(self.parts) in _NUMBERED_DAYS:
            ticks = {"tickformat": "%-d", "ticklabelmode": "period", "dtick": 86_400_000, "tickangle": 0}
            ticks["ticklabeloverflow"] = "allow"  # or Plotly measures every label, which is most of a redraw
        span = [str(self.start), str(self.end + (self.end - self.start) / 200)]
        font = {"size": 12, "color": style.MUTED}
        return style.axis(type="date", range=span, showgrid=False, tickfont=font, automargin=False, **ticks)


def _top(situation: Situation) -> float:
    return max(situation.order.quantity, situation.produced) / _LINE_HEIGHT


def _caption(situation: Situation, plan: Plan | None, colour: str, *, proposed: bool) -> Figure:
    by_the_clock = isinstance(situation.order.due, datetime)
    when = wording.finish(situation.due_at if by_the_clock else situation.due_day, situation.today)
    text, due = f"Due {when}", f"due {when}"
    if situation.finished_at:
        text = wording.dotted(f"Last unit {wording.moment(situation.finished_at)}", due)
    if plan:
        late, finish = is_late(situation, plan), finish_text(situation, plan)
        past_midnight = plan.finish_at and plan.finish_at.date() > situation.due_day
        if past_midnight and not (late or by_the_clock or situation.workdays.whole_days):
            due = f"due {when} with its night"
        ends = wording.commas(f"Proposal ends {finish}" if proposed else f"Running plan ends {finish}", late and "late")
        text = wording.dotted(f'<span style="color:{style.RED if late else colour}">{ends}</span>', due)
    return _text(text, style.INK, x=1, xref="paper", xanchor="right", y=1, yanchor="bottom")


def _text(text: str, colour: str, **place: Any) -> Figure:
    return {"text": text, "showarrow": False, "font": {"size": 12, "color": colour}, "yref": "paper", **place}


def _shade(parts: list[ScheduleBar]) -> Figure:
    box = {"x0": str(parts[0].start), "x1": str(parts[-1].end), "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "rect", "layer": "below", "fillcolor": "rgba(82,96,109,0.08)", "line": {"width": 0}, **box}


def _bars(parts: list[ScheduleBar], label: str, colour: str) -> list[Figure]:
    # In a column with both, overtime follows the regular hours, so it is taken from the planned part first.
    ahead = {"color": _PALE_BLUE if colour == style.BLUE else _PALE_GREY, "line": {"color": colour, "width": 1}}
    hatched = {
        "color": "white",
        "line": {"color": colour, "width": 1},
        "pattern": {"shape": "/", "size": 4, "fgcolor": colour, "bgcolor": "white"},
    }
    series: dict[str, tuple[list[int], Figure]] = {
        "Made": ([part.made - max(0, part.overtime - part.planned) for part in parts], {"color": style.GREY}),
        label: ([max(0, part.planned - part.overtime) for part in parts], ahead),
        "Overtime": ([part.overtime for part in parts], hatched),
    }
    bars = []
    for name, (units, marker) in series.items():
        if drawn := [(part, amount) for part, amount in zip(parts, units, strict=True) if amount]:
            bars.append(
                {
                    "type": "bar",
                    "name": name,
                    "x": [str(part.start + (part.end - part.start) / 2) for part, _ in drawn],
                    "y": [amount for _, amount in drawn],
                    "width": [(part.end - part.start) / timedelta(milliseconds=1) * 0.8 for part, _ in drawn],
                    "customdata": [style.plain(part.label) for part, _ in drawn],
                    "marker": marker,
                    "hovertemplate": "%{customdata}<br>" + name + ": %{y:,}<extra></extra>",
                }
            )
    return bars


def _line(name: str, points: Iterable[Point], **more: Any) -> Figure:
    times, units = zip(*points, strict=True)
    drawn = {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": list(map(str, times)),
        "y": list(units),
        "yaxis": "y2",
    }
    return drawn | {"hovertemplate": name + ": %{y:,}<extra></extra>"} | more


def _totals(snapshot: Snapshot, axis: _TimeAxis, plan: Plan | None, running: Plan | None, colour: str) -> list[Figure]:
    situation, parts = snapshot.situation, axis.parts
    now = min(axis.end, max(axis.start, axis.place(situation.finished_at or situation.now)))
    here = (now, situation.produced)
    made = zip(parts, accumulate(part.made for part in parts), strict=True)
    past = [(axis.start, 0), *((part.end, total) for part, total in made if part.end < now), here]
    lines = [_line("Made in all", past, line={"color": style.INK, "width": 2})]
    ahead = [part for part in parts if part.end > now]
    if plan:
        totals = zip(parts, accumulate(part.planned for part in parts), strict=True)
        finish = axis.place(plan.finish_at) if plan.finish_at else axis.end
        points = [(part.end, situation.produced + total) for part, total in totals if now < part.end < finish]
        points += [(finish, situation.order.quantity)] if finish <= axis.end and plan.finish_at else []
        lines.append(_line("Planned in all", [here, *points], line={"color": colour, "width": 2}))
    differs = not (plan and plan.same_as(running)) or lacks_booked_overtime(snapshot.timeline, running)
    if situation.remaining and situation.run and ahead and differs:
        lines.append(_unchanged(snapshot, axis, running, here, ahead))
    return lines


def _unchanged(
    snapshot: Snapshot, axis: _TimeAxis, running: Plan | None, here: Point, ahead: list[ScheduleBar]
) -> Figure:
    """Red if the line stands, or the order would be late."""
    situation, quantity = snapshot.situation, snapshot.situation.order.quantity
    totals = if_nothing_changes(snapshot.timeline, running, [part.until for part in ahead])
    points = [(part.end, units) for part, units in zip(ahead, totals, strict=False)]
    finish = running and running.finish_at and axis.place(running.finish_at)
    if finish and totals[-1] >= quantity and ahead[len(totals) - 1].start < finish < points[-1][0]:
        points[-1] = (finish, quantity)
    late = if_nothing_changes(snapshot.timeline, running, [situation.due_at])[0] < quantity
    dotted = {"color": style.RED if late else style.MUTED, "width": 2, "dash": "dot"}
    return _line("If nothing changes", [here, *points], line=dotted)


def _band(situation: Situation, plan: Plan | None, grain: Grain) -> list[Figure]:
    """Where the total lies eight times in ten, if machines fail as often as they have."""
    risk = breakdown_risk(situation, plan) if plan and grain == "day" else None
    if risk is None or not risk.band:
        return []
    outline = [(day, low) for day, low, _ in risk.band] + [(day, high) for day, _, high in reversed(risk.band)]
    shaded = {"fill": "toself", "fillcolor": "rgba(82,96,109,0.18)", "line": {"width": 0}}
    points = [(wall(day + DAY), units) for day, units in outline]
    return [_line("Likely range", points, hoverinfo="skip", hovertemplate=None, **shaded)]


def _disruptions(snapshot: Snapshot, axis: _TimeAxis) -> tuple[Figure, list[Figure]]:
    """A mark for each column in which something happened, and words for the latest that have room."""
    situation = snapshot.situation
    instant, happened = situation.workdays.instant, list[tuple[datetime, Event]]()
    for event in snapshot.events:
        if event.type in _MARKED and (at := instant(getattr(event, "first", event.at))) >= situation.start_at:
            happened.append((axis.place(at), event))
    span = axis.end - axis.start
    inside = sorted((entry for entry in happened if entry[0] <= axis.end), key=lambda entry: entry[0])
    groups = [list(group) for _, group in groupby(inside, key=lambda entry: (entry[0] - axis.start) * 80 // span)]
    latest = [group[-1][1] for group in groups]
    colours = [style.RED if e.type == "failure" and e.machine in situation.failed else style.MUTED for e in latest]
    marks = {
        "type": "scatter",
        "mode": "markers",
        "name": "Disruption",
        "x": [str(group[-1][0]) for group in groups],
        "y": [_top(situation) * _MARK_HEIGHT] * len(groups),
        "yaxis": "y2",
        "text": ["<br>".join(style.plain(event_text(event)) for _, event in group[-8:]) for group in groups],
        "hovertemplate": "%{text}<extra></extra>",
        "marker": {"symbol": "triangle-down", "size": 10, "color": colours},
        "cliponaxis": False,
    }
    labels, room = [], span / _LABELS_ACROSS
    places = [axis.start, *(group[-1][0] for group in groups), axis.end]
    for before, at, after, event, colour in zip(places, places[1:], places[2:], latest, colours, strict=False):
        to_the_left = at - before >= room and (at - axis.start >= 2 * room or after - at < 2 * room)
        if to_the_left or after - at >= 2 * room:
            side = {"xanchor": "right", "xshift": -6} if to_the_left else {"xanchor": "left", "xshift": 6}
            brief = f"{(getattr(event, 'machine', None) or '')[:12]} {_MARKED[event.type]}".strip()
            labels.append(_text(style.plain(brief), colour, x=str(at), y=_MARK_HEIGHT, yanchor="middle", **side))
    return marks, labels
