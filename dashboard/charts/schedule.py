"""The order on the calendar: a bar for each day, or for a short order each shift or hour, and a line for the total."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from itertools import accumulate, groupby, pairwise
from statistics import median
from typing import Literal, NamedTuple

from dashboard.charts import style
from dashboard.charts.style import Figure
from dashboard.service import Snapshot
from solver import Plan, wording
from solver.account import Spell, outputs
from solver.analysis import breakdown_risk
from solver.domain import Event
from solver.language import marked, tr
from solver.plans import Situation
from solver.timeline import (
    Timeline,
    daily_schedule,
    event_text,
    finish_text,
    if_nothing_changes,
    intervals_ahead,
    is_late,
    lacks_booked_overtime,
)
from solver.worktime import DAY, dates

_MARKED = {  # a word or two beside an event's mark
    "slowdown": marked("{machine} slower"),
    "wear": marked("{machine}: tool wear"),
    "states": marked("{machine} measured"),
    "failure": marked("{machine} failed"),
    "repair": marked("{machine} repaired"),
    "price": marked("prices"),
    "order": marked("order changed"),
    "hours": marked("working hours"),
    "stop": marked("planned stop"),
    "extra": marked("extra time"),
    "scrap": marked("scrap"),
}
_LABELS_ACROSS = 9
_NUMBERED_DAYS = range(15, 36)  # with this many columns, each has the number of its day
_BAR_HEIGHT, _LINE_HEIGHT, _MARK_HEIGHT = 0.5, 0.8, 0.9  # as shares of the plot's height
_PALE_BLUE, _PALE_GREY = "#dceafb", "#d5dbe1"
Point = tuple[datetime, int]
Grain = Literal["hour", "shift", "day"]
_HOUR = timedelta(hours=1)
_LONGEST: dict[Grain, timedelta] = {"hour": 36 * _HOUR, "shift": 8 * DAY}
_MOST_DAYS = 1300


class ScheduleBar(NamedTuple):
    """`start` and `end` are where it is drawn, in the plant's local time. By `until`, its units are made."""

    label: str
    start: datetime
    end: datetime
    until: datetime
    made: int
    planned: int
    overtime: int  # of both
    off: bool  # it has no regular time


def schedule(snapshot: Snapshot, timeline: Timeline, plan: Plan | None, running: Plan | None) -> Figure:
    """Draws `plan` from now on, in the situation of `timeline`: in grey if it is the running plan, else in blue."""
    situation = timeline.situation
    plan = plan if situation.remaining else None
    grain, parts = _bars_of(timeline, plan, running)
    proposed = plan is not None and not plan.same_as(running)
    label, colour = (marked("Proposal"), style.BLUE) if proposed else (marked("Running plan"), style.MUTED)
    axis = _TimeAxis(situation, grain, parts)
    marks, labels = _disruptions(snapshot, axis)
    totals = _totals(snapshot, axis, plan, running, colour)
    data = [*_bars(parts, label, colour), *_band(situation, plan, grain), *totals, marks]
    pauses = (list(group) for off, group in groupby(parts, key=lambda part: part.off) if off)
    shapes = [style.band(str(pause[0].start), str(pause[-1].end), "rgba(82,96,109,0.08)") for pause in pauses]
    due = axis.place(situation.due_at)
    if due <= axis.end:
        shapes.append(style.upright(str(due), color=style.INK, width=1.3, dash="dash"))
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
            return _wall(when)
        day, elapsed = workdays.locate(when)
        if not (shifts := workdays.day(day).shifts):
            return _wall(day) + DAY * float(elapsed / (workdays.begin(day + DAY) - workdays.begin(day)))
        first, last = shifts[0][1][0], shifts[-1][1][1]
        return _wall(day) + DAY * float(min(1, max(0, (workdays.clock.seconds(when) - first) / (last - first))))

    def layout(self) -> Figure:
        ticks: Figure = {"tickformat": style.day_format(), "ticklabelmode": "period", "tickangle": 0}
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
    when = wording.moment(situation.due_at if by_the_clock else situation.due_day, situation.today)
    text, due = tr("Due {when}", when=when), tr("due {when}", when=when)
    if situation.finished_at:
        text = wording.dotted(tr("Last unit {when}", when=wording.moment(situation.finished_at)), due)
    if plan:
        late, finish = is_late(situation, plan), finish_text(situation, plan)
        past_midnight = plan.finish_at and plan.finish_at.date() > situation.due_day
        if past_midnight and not (late or by_the_clock or situation.workdays.whole_days):
            # Translators: the night shift that starts on the due day still counts as that day.
            due = tr("due {when} with its night", when=when)
        ends = tr("Proposal ends {when}", when=finish) if proposed else tr("Running plan ends {when}", when=finish)
        ends = wording.commas(ends, late and tr("late"))
        text = wording.dotted(f'<span style="color:{style.RED if late else colour}">{ends}</span>', due)
    return _text(text, style.INK, x=1, xref="paper", xanchor="right", y=1, yanchor="bottom")


def _text(text: str, colour: str, **place: object) -> Figure:
    return {"text": text, "showarrow": False, "font": {"size": 12, "color": colour}, "yref": "paper", **place}


def _bars(parts: list[ScheduleBar], label: str, colour: str) -> list[Figure]:
    # In a column with both, overtime follows the regular hours, so it is taken from the planned part first.
    ahead = {"color": _PALE_BLUE if colour == style.BLUE else _PALE_GREY, "line": {"color": colour, "width": 1}}
    hatched = {
        "color": "white",
        "line": {"color": colour, "width": 1},
        "pattern": {"shape": "/", "size": 4, "fgcolor": colour, "bgcolor": "white"},
    }
    series: dict[str, tuple[list[int], Figure]] = {
        marked("Made"): ([part.made - max(0, part.overtime - part.planned) for part in parts], {"color": style.GREY}),
        label: ([max(0, part.planned - part.overtime) for part in parts], ahead),
        marked("Overtime"): ([part.overtime for part in parts], hatched),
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
                    "hovertemplate": "%{customdata}<br>" + tr(name) + ": %{y:,}<extra></extra>",
                }
            )
    return bars


def _line(name: str, points: Iterable[Point], **more: object) -> Figure:
    """`name` is `marked`. It stays the trace's key, and the hover text has its translation."""
    times, units = zip(*points, strict=True)
    tip = tr(name) + ": %{y:,}<extra></extra>"
    return style.scatter(map(str, times), units, "lines", name=name, yaxis="y2", hovertemplate=tip) | more


def _totals(snapshot: Snapshot, axis: _TimeAxis, plan: Plan | None, running: Plan | None, colour: str) -> list[Figure]:
    situation, parts = snapshot.situation, axis.parts
    now = min(axis.end, max(axis.start, axis.place(situation.finished_at or situation.now)))
    here = (now, situation.produced)
    made = zip(parts, accumulate(part.made for part in parts), strict=True)
    before = situation.produced - sum(part.made for part in parts)
    past = [(axis.start, before), *((part.end, before + total) for part, total in made if part.end < now), here]
    lines = [_line(marked("Made in all"), past, line={"color": style.INK, "width": 2})]
    ahead = [part for part in parts if part.end > now]
    if plan:
        totals = zip(parts, accumulate(part.planned for part in parts), strict=True)
        finish = axis.place(plan.finish_at) if plan.finish_at else axis.end
        points = [(part.end, situation.produced + total) for part, total in totals if now < part.end < finish]
        points += [(finish, situation.order.quantity)] if finish <= axis.end and plan.finish_at else []
        lines.append(_line(marked("Planned in all"), [here, *points], line={"color": colour, "width": 2}))
    differs = not (plan and plan.same_as(running)) or lacks_booked_overtime(snapshot.situation, running)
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
    return _line(marked("If nothing changes"), [here, *points], line=dotted)


def _band(situation: Situation, plan: Plan | None, grain: Grain) -> list[Figure]:
    """Where the total lies eight times in ten, if machines fail as often as they have."""
    risk = breakdown_risk(situation, plan) if plan and grain == "day" else None
    if risk is None or not risk.band:
        return []
    outline = [(day, low) for day, low, _ in risk.band] + [(day, high) for day, _, high in reversed(risk.band)]
    shaded = {"fill": "toself", "fillcolor": "rgba(82,96,109,0.18)", "line": {"width": 0}}
    points = [(_wall(day + DAY), units) for day, units in outline]
    return [_line(marked("Likely range"), points, hoverinfo="skip", hovertemplate=None, **shaded)]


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
        "text": [
            "<br>".join(style.plain(event_text(event, situation.line)) for _, event in group[-8:]) for group in groups
        ],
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
            machine = situation.line.label(getattr(event, "machine", None) or "")
            brief = tr(_MARKED[event.type], machine=wording.shortened(machine, 16))
            labels.append(_text(style.plain(brief), colour, x=str(at), y=_MARK_HEIGHT, yanchor="middle", **side))
    return marks, labels


def _wall(when: date) -> datetime:
    return when.replace(tzinfo=None) if isinstance(when, datetime) else datetime.combine(when, time())


def _bars_of(timeline: Timeline, plan: Plan | None, running: Plan | None) -> tuple[Grain, list[ScheduleBar]]:
    """They reach to the due time too, unless that would leave a short order no room."""
    situation = timeline.situation
    grains: list[Grain] = ["hour", "shift"] if len(situation.workdays.calendar.shifts or ()) > 1 else ["hour"]
    if span := _span_of_work(timeline, [each for each in (plan, running) if each]):
        first, last = span
        for grain in grains:
            if last - first <= (longest := _LONGEST[grain]):
                due_fits = situation.due_at - first <= longest * 1.25
                last = max(last, situation.due_at) if due_fits else last + longest / 16
                return grain, _by_the_clock(timeline, plan, _edges(situation, grain, first, last))
    return "day", _by_day(timeline, plan, running)


def _span_of_work(timeline: Timeline, plans: list[Plan]) -> tuple[datetime, datetime] | None:
    """From the first unit to the last. None on the article's calendar, which knows whole days only."""
    situation, workdays = timeline.situation, timeline.situation.workdays
    began = next((spell.start for spell in timeline.ledger.spells if spell.progress or spell.units), None)
    first = workdays.next_working(situation.start_at) if began is None else workdays.clock.at(began)
    if workdays.whole_days or first is None:
        return None
    if situation.finished_at:
        return first, max(first, situation.finished_at)
    finishes = [plan.finish_at for plan in plans] or [situation.due_at]
    return None if None in finishes else (first, max([first, situation.now, *filter(None, finishes)]))


def _by_day(timeline: Timeline, plan: Plan | None, running: Plan | None) -> list[ScheduleBar]:
    situation, workdays = timeline.situation, timeline.situation.workdays
    rows = {row.day: row for row in daily_schedule(timeline, plan)[:_MOST_DAYS]}
    first, last = min(rows), max(rows)
    if running and running.finish and situation.remaining:  # a very late one would squeeze the rest
        last = max(last, min(running.finish, last + (last - first) / 2))
    return [
        ScheduleBar(
            wording.day(day, situation.today),
            _wall(day),
            _wall(day + DAY),
            workdays.end_of(day),
            *((row.made, row.planned, row.overtime) if (row := rows.get(day)) else (0, 0, 0)),
            off=not workdays.hours(day),
        )
        for day in dates(first, last)
    ]


def _edges(situation: Situation, grain: Grain, first: datetime, last: datetime) -> list[tuple[datetime, str]]:
    """Where each column begins, with its label, and where the last one ends."""
    workdays = situation.workdays
    if grain == "hour":
        start = first.replace(minute=0, second=0)
        hours = (workdays.instant(start + number * _HOUR) for number in range(-((start - last) // _HOUR) + 2))
        return [(hour, wording.moment(hour)) for hour in hours]
    edges = {first: "", workdays.instant(last + _HOUR): ""}
    for shift in workdays.shifts_between(first, last):
        edges[shift.start] = wording.commas(wording.day(shift.day), wording.shift(shift.name))
        edges.setdefault(shift.end, tr("{day}, after the shift", day=wording.day(shift.day)))
    for period in workdays.periods(first, last):
        if period.overtime:
            edges.setdefault(period.end, "")
    begun = [label for at, label in sorted(edges.items()) if at <= first and label]
    edges[first] = begun[-1] if begun else ""
    return sorted((at, label) for at, label in edges.items() if at >= first)


def _by_the_clock(timeline: Timeline, plan: Plan | None, edges: list[tuple[datetime, str]]) -> list[ScheduleBar]:
    situation, workdays = timeline.situation, timeline.situation.workdays
    ahead = list(map(Spell.of, intervals_ahead(situation, plan))) if plan else []
    cuts = [workdays.clock.seconds(at) for at, _ in edges[1:-1]]
    made, planned = outputs(timeline.ledger.spells, timeline.ledger.scrap, cuts), outputs(ahead, (), cuts)
    return [
        ScheduleBar(
            label,
            _wall(start),
            _wall(start) + (end - start),
            end,
            made[i].units,
            planned[i].units,
            made[i].overtime + planned[i].overtime,
            off=not workdays.regular_seconds(start, end),
        )
        for i, ((start, label), (end, _)) in enumerate(pairwise(edges))
    ]
