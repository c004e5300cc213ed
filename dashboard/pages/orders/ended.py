"""The orders that have ended: what was promised, and what came of it."""

from datetime import timedelta

from dashboard.frame import Screen, add_download, download_links, go
from dashboard.widgets import Content, ui
from solver import wording
from solver.files import ExportTable
from solver.language import marked, tr, tr_as
from solver.timeline import OrderLife, order_lives

_A_PAGE = 10
# Translators: an order is closed short when it is ended before its quantity is made.
_ENDINGS = {"closed_short": marked("Closed short"), "cancelled": marked("Cancelled")}


def card(screen: Screen) -> Content:
    lives = order_lives(screen.snapshot.timeline)
    if not (ended := lives.ended[::-1]):
        return None
    first = min(screen.address.number("ended"), len(ended) - 1)
    rows = [_row(screen, each) for each in ended[first : first + _A_PAGE]]
    paging = len(ended) > _A_PAGE and ui.row(
        ui.button(tr("Newer"), go.id(to={"ended": str(max(0, first - _A_PAGE))}), enabled=first > 0),
        ui.button(tr("Older"), go.id(to={"ended": str(first + _A_PAGE)}), enabled=first + _A_PAGE < len(ended)),
    )
    finished = [each for each in ended if each.on_time is not None]
    on_time = _part(sum(bool(each.on_time) for each in finished), len(finished))
    return ui.card(
        tr("Finished orders"),
        ui.stat(tr("Delivered on time"), wording.share(lives.on_time_share), on_time) if finished else None,
        ui.table(
            [
                tr("Order"),
                tr("Product") if screen.situation.line.products else None,
                tr("Made"),
                tr("Promised"),
                tr("Ended"),
                tr("Status"),
                tr("Quoted cost"),
                tr("Real cost"),
            ],
            rows,
            "stacking",
        ),
        ui.caption(tr("A quote allows for breakdowns and for lateness, also of the orders after it."))
        if screen.situation.minimises_expected_cost
        else None,
        paging,
        tools=download_links(screen, "finished"),
    )


def _row(screen: Screen, order: OrderLife) -> list[Content]:
    situation = screen.situation
    due_day = situation.workdays.date_of(order.due_at - timedelta(seconds=1))
    promised = due_day if situation.workdays.end_of(due_day) == order.due_at else order.due_at
    return [
        wording.dotted(order.id, order.name) or "–",
        order.product or "–",
        _part(order.made, order.quantity),
        wording.moment(promised, situation.today),
        wording.moment(order.ended_at, situation.today),
        ui.status(_status(order), "bad" if order.on_time is False else "calm"),
        "–" if order.quoted_cost is None else wording.amount(order.quoted_cost, situation.line.currency),
        wording.amount(order.cost, situation.line.currency) if order.cost else "–",
    ]


def _part(part: int, whole: int) -> str:
    return tr("{part} of {whole}", part=wording.whole(part), whole=wording.whole(whole))


def _status(order: OrderLife) -> str:
    if order.status in _ENDINGS:
        return tr(_ENDINGS[order.status])
    return tr("On time") if order.on_time else tr_as("after the due time", "Late")


def download(screen: Screen) -> ExportTable:
    rows = [
        [
            *(each.id, each.name, each.product, _status(each), each.quantity, each.made),
            *(f"{at:%Y-%m-%d %H:%M}" for at in (each.due_at, each.ended_at)),
            *(None if cost is None else round(cost, 2) for cost in (each.quoted_cost, each.cost)),
        ]
        for each in order_lives(screen.snapshot.timeline).ended
    ]
    headings = [
        tr("Order"),
        tr("Name"),
        tr("Product"),
        tr("Status"),
        tr("Quantity"),
        tr("Made"),
        tr("Promised by"),
        tr("Ended"),
    ]
    costs = (wording.remarked(name, screen.situation.line.currency) for name in (tr("Quoted cost"), tr("Real cost")))
    return ExportTable([*headings, *costs], rows)


add_download("finished", download)
