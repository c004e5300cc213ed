"""A shift by the hour, above each machine's stops. Both have the seconds since the shift began on their x axis."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dashboard.charts.style import FONT, GRID, INK, MUTED, RED, Figure, axis, layout, plain, upright
from solver import wording
from solver.account import Hour, PeriodAccount
from solver.language import marked, plural, tr

BEHIND = 0.9  # of the target; below this, and by more than a unit, a figure needs attention
_CALM, _AMBER, _LANE = "#9aa5b1", "#f0b44c", "#edf0f3"
_LARGE = FONT | {"size": 20}
_LONGEST_LANE, _LANE_ENDING = 24, 4  # letters
_STOPS = {  # from the top down, and each with a pattern of its own, so that colour is not alone
    "failure": (marked("Failure"), RED, ""),
    "fault": (marked("Fault signal"), "#e8867c", "x"),
    "pause": (marked("No work planned"), "white", ""),
    "idle": (marked("Stopped"), _AMBER, "/"),
    "silent": (marked("No signal"), "#cbd2d9", "."),
}


class Mark(NamedTuple):
    lane: str
    kind: str  # a key of _STOPS
    since: float
    until: float
    text: str = ""


def is_behind(made: float, due: float) -> bool:
    return made < min(BEHIND * due, due - 1.5)


def by_hour(account: PeriodAccount, lanes: Sequence[str]) -> Figure:
    hours = account.hours()
    past = [hour for hour in hours if hour.made is not None]
    made = {
        "name": "Made",
        "y": [max(0, hour.made or 0) for hour in past],
        "marker": {
            "color": [_AMBER if is_behind(hour.made or 0, hour.due) else _CALM for hour in past],
            "pattern": {"shape": ["" if hour.counted else "/" for hour in past], "solidity": 0.75},
        },
        "hovertext": list(map(_made_text, past)),
    }
    target = {
        "name": "Target",
        "y": [hour.target or None for hour in hours],
        "marker": {"color": "rgba(0,0,0,0)", "line": {"color": INK, "width": 2}},
        "hovertext": [tr("Target {units}", units=wording.whole(hour.target)) for hour in hours],
    }
    heights = [max(hour.target, hour.made or 0) for hour in hours]
    labels = {
        "type": "scatter",
        "mode": "text",
        "name": "Figures",
        "x": _bars(account, hours)["x"],
        "y": heights,
        "text": [_label(hour) for hour in hours],
        "textposition": "top center",
        "textfont": _LARGE | {"size": 24 if len(hours) <= 10 else 17},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    frame = layout(
        barmode="overlay",
        margin=_sides(lanes) | {"t": 56, "b": 34},
        xaxis=_time_axis(account, hours, tickfont=_LARGE),
        yaxis=axis(range=[0, max([1, *heights])], fixedrange=True, visible=False),
    )
    return {"data": [_bars(account, past) | made, _bars(account, hours) | target, labels], "layout": frame}


def _sides(lanes: Sequence[str]) -> Figure:
    """The same margins for both charts, so that their hours line up."""
    return {"l": 20 + 12 * min(_LONGEST_LANE, max([2, *map(len, lanes)])), "r": 12}


def _made_text(hour: Hour) -> str:
    made = plural(hour.made or 0, "{count} made", "{count} made")
    return wording.commas(made, not hour.counted and tr("estimated"))


def _label(hour: Hour) -> str:
    made, target = wording.whole(hour.made or 0), wording.whole(hour.target)
    if hour.made is None:
        return f"<sup>{target}</sup>" if hour.target else ""
    if not hour.target:
        return f"<b>{made}</b>" if hour.made else ""
    # Translators: under the units made in an hour, as in "58 of 60".
    sign, out_of = "▼" * is_behind(hour.made, hour.due), tr("of {target}", target=target)
    return f"{sign}<b>{made}</b><br><sup>{out_of}</sup>"


def _bars(account: PeriodAccount, hours: Sequence[Hour]) -> Figure:
    return {
        "type": "bar",
        "x": [(hour.start + hour.end) / 2 - account.since for hour in hours],
        "width": [(hour.end - hour.start) * 0.86 for hour in hours],
        "hoverinfo": "text",
    }


def stop_lanes(account: PeriodAccount, lanes: Sequence[str], marks: Sequence[Mark]) -> Figure:
    length = account.until - account.since
    lying = {"type": "bar", "orientation": "h", "width": 0.72}
    ground = {"y": list(range(len(lanes))), "x": [length] * len(lanes), "marker": {"color": _LANE}}
    data = [lying | ground | {"name": "Lanes", "showlegend": False, "hoverinfo": "skip"}]
    for kind, (name, colour, pattern) in reversed(_STOPS.items()):
        own = [mark for mark in marks if mark.kind == kind and mark.lane in lanes]
        spans = [(max(mark.since, account.since), min(mark.until, account.until)) for mark in own]
        trace = {
            "name": tr(name),
            "y": [lanes.index(mark.lane) for mark in own],
            "base": [since - account.since for since, _ in spans],
            "x": [max(until - since, length / 400) for since, until in spans],
            "marker": {"color": colour, "pattern": {"shape": pattern, "solidity": 0.3, "fillmode": "overlay"}},
            "text": [plain(mark.text) for mark in own],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "hovertext": [plain(f"{mark.text or tr(name)}, {_between(account, mark)}") for mark in own],
            "hoverinfo": "text",
            "showlegend": kind != "pause",
            "width": 0.8 if kind == "pause" else lying["width"],  # it hides the stops below it
        }
        data += [lying | trace] * bool(own)
    names = [plain(_lane_name(lane)) for lane in lanes]
    side: Figure = {"tickvals": list(range(len(lanes))), "ticktext": names, "tickfont": _LARGE, "ticklabelstandoff": 8}
    frame = layout(
        barmode="overlay",
        margin=_sides(lanes) | {"t": 0, "b": 32},
        showlegend=True,
        legend={"orientation": "h", "y": 0, "yanchor": "top", "traceorder": "reversed", "font": {"size": 16}},
        uniformtext={"mode": "hide", "minsize": 15},
        xaxis=_time_axis(account, account.hours(), showticklabels=False),
        yaxis=axis(range=[len(lanes) - 0.5, -0.5], showgrid=False, fixedrange=True, automargin=False, **side),
        shapes=_now_line(account),
    )
    return {"data": data, "layout": frame}


def _lane_name(lane: str) -> str:
    """A long one keeps its end, which tells machines of one kind apart."""
    return wording.shortened(lane[:-_LANE_ENDING], _LONGEST_LANE - _LANE_ENDING) + lane[-_LANE_ENDING:]


def _between(account: PeriodAccount, mark: Mark) -> str:
    since, until = account.clock.at(mark.since), account.clock.at(mark.until)
    return wording.span(wording.moment(since) if mark.since < account.since else f"{since:%H:%M}", f"{until:%H:%M}")


def _time_axis(account: PeriodAccount, hours: Sequence[Hour], **more: Any) -> Figure:
    starts = [hour.start for hour in hours][:: 1 + len(hours) // 14]
    return axis(
        range=[0, account.until - account.since],
        tickvals=[start - account.since for start in starts],
        ticktext=[f"{account.clock.at(start):%H:%M}" for start in starts],
        gridcolor=GRID,
        showgrid=True,
        fixedrange=True,
        **more,
    )


def _now_line(account: PeriodAccount) -> list[Figure]:
    x = (account.now - account.since) // 60 * 60
    line = upright(x, color=MUTED, width=2)
    return [line] if account.since < account.now < account.until else []
