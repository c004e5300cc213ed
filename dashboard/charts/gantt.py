"""An order book on the real calendar: a row for each order, with its changeover, its due mark and any lateness."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from dashboard.charts import style
from dashboard.charts.style import Figure, plain
from solver import wording
from solver.language import tr, tr_as
from solver.orders import BookedOrder, hours_text, lateness, order_name
from solver.worktime import Workdays

_FEWEST_ROWS = 8  # so that a short book has no fat bars
_LONGEST_SHADED = timedelta(days=120)
_SHORTEST_PAUSE = timedelta(hours=3)
_LONGEST_LABEL = 22

Pause = tuple[datetime, datetime]
Bar = tuple[int, datetime, datetime, str]  # row, from, to, tooltip


def period(orders: Sequence[BookedOrder], workdays: Workdays) -> tuple[datetime, datetime]:
    """From the first work to the last, and on to due times that lie no further off than that takes."""
    first, last = min(each.changeover_from for each in orders), max(each.shown_finish for each in orders)
    reach = max(last - first, timedelta(days=2))
    dues = [due for each in orders if first - reach < (due := workdays.end_of(each.order.due)) < last + reach]
    first, last = min([first, *dues]), max([last, *dues])
    margin = max((last - first) / 40, timedelta(hours=1))
    return first - margin, last + margin


def gantt(orders: Sequence[BookedOrder], workdays: Workdays, shown: tuple[datetime, datetime], colour: str) -> Figure:
    on_time: list[Bar] = []
    late: list[Bar] = []
    changeovers: list[Bar] = []
    dues = [workdays.end_of(each.order.due) for each in orders]
    for row, (each, due) in enumerate(zip(orders, dues, strict=True)):
        tip = f"<b>{plain(_label(each))}</b>: {lateness(each)}<br>{_span(each.shown_start, each.shown_finish)}"
        turn = max(due, each.shown_start) if each.units and each.shown_finish > due else each.shown_finish
        if each.shown_start < turn:
            on_time.append((row, each.shown_start, turn, tip))
        if each.shown_finish > turn:
            late.append((row, turn, each.shown_finish, tip))
        if each.changeover_h:
            span = _span(each.changeover_from, each.changeover_to)
            said = wording.commas(tr("Changeover"), hours_text(each.changeover_h)) + f"<br>{span}"
            changeovers.append((row, each.changeover_from, each.changeover_to, said))
    diamond = {"symbol": "diamond", "size": 11, "color": style.INK, "line": {"color": "white", "width": 1.5}}
    tips = [
        tr("{order} is due {when}", order=plain(order_name(each)), when=wording.moment(each.order.due))
        for each in orders
    ]
    marks = style.scatter(
        map(_local, dues), range(len(dues)), name=tr("Due"), marker=diamond, hovertext=tips, hoverinfo="text"
    )
    outlined = {"color": "white", "line": {"color": style.INK, "width": 1.5}}
    hatched = {"color": style.RED, "pattern": {"shape": "/", "fgcolor": "white", "fillmode": "overlay"}}
    closed, nights = _pauses(workdays, *shown, with_overtime=True), _pauses(workdays, *shown, with_overtime=False)
    weekends = [(since, till) for since, till in closed if till - since >= timedelta(days=1)]
    traces = [
        # Translators: the time in which an order is being made.
        _bars(tr("Making"), _without(on_time, weekends), {"color": colour}),
        _bars(tr("Changeover"), _without(changeovers, closed), outlined),
        _bars(tr_as("after the due time", "Late"), _without(late, weekends), hatched),
        marks,
    ]
    rows = style.axis(
        tickvals=list(range(len(orders))),
        ticktext=[plain(_label(each)) + " ✖" * bool(each.late_h) for each in orders],
        range=[max(len(orders), _FEWEST_ROWS) - 0.4, -0.6],
        fixedrange=True,
        ticklabelstandoff=6,
    )
    formats = [
        {"dtickrange": [None, 86_399_999], "value": "%a %H:%M"},
        {"dtickrange": [86_400_000, None], "value": style.day_format()},
    ]
    layout = style.layout(
        barmode="overlay",
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False},
        xaxis=style.axis(type="date", range=list(map(_local, shown)), tickformatstops=formats, showgrid=False),
        yaxis=rows,
        shapes=[style.band(_local(since), _local(till), "#eef1f4") for since, till in nights],
    )
    return {"data": traces, "layout": layout}


def _bars(name: str, bars: list[Bar], marker: Figure) -> Figure:
    return {
        "type": "bar",
        "name": name,
        "orientation": "h",
        "width": 0.62,
        "y": [row for row, *_ in bars],
        "base": [_local(start) for _, start, _, _ in bars],
        "x": [
            (end.replace(tzinfo=None) - start.replace(tzinfo=None)).total_seconds() * 1000 for _, start, end, _ in bars
        ],
        "marker": marker,
        "hovertext": [tip for *_, tip in bars],
        "hoverinfo": "text",
    }


def _pauses(workdays: Workdays, first: datetime, last: datetime, *, with_overtime: bool) -> list[Pause]:
    """Nights, weekends and stops. `with_overtime` leaves out the time in which overtime may be worked."""
    if last - first > _LONGEST_SHADED:
        return []
    worked = [(each.start, each.end) for each in workdays.periods(first, last) if with_overtime or not each.overtime]
    gaps = ((since, till) for (_, since), (till, _) in pairwise([(first, first), *worked, (last, last)]))
    return [(since, till) for since, till in gaps if till - since >= _SHORTEST_PAUSE]


def _without(bars: list[Bar], pauses: list[Pause]) -> list[Bar]:
    """So that two hours around a weekend do not look like three days."""
    pieces = []
    for row, start, end, tip in bars:
        within = [pause for pause in pauses if start < pause[1] and pause[0] < end]
        edges = pairwise([(start, start), *within, (end, end)])
        pieces += [(row, since, till, tip) for (_, since), (till, _) in edges if since < till]
    return pieces


def _label(order: BookedOrder) -> str:
    return wording.shortened(
        wording.dotted(order.id or tr_as("the order that is being made", "Present"), order.order.product),
        _LONGEST_LABEL,
    )


def _span(start: datetime, end: datetime) -> str:
    return wording.span(wording.moment(start), wording.moment(end))


def _local(when: datetime) -> str:
    """Plotly knows no time zones, so it gets what the plant's clock shows."""
    return when.replace(tzinfo=None).isoformat(timespec="seconds")
