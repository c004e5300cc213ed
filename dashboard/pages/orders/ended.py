"""The orders that have ended: what was promised, and what came of it."""

from datetime import timedelta

from dashboard.frame import Screen, add_download, download_links, go
from dashboard.widgets import Content, ui
from solver import wording
from solver.files import ExportTable
from solver.timeline import OrderLife, order_lives

_A_PAGE = 10
_ENDINGS = {"closed_short": "Closed short", "cancelled": "Cancelled"}


def card(screen: Screen) -> Content:
    lives = order_lives(screen.snapshot.timeline)
    if not (ended := lives.ended[::-1]):
        return None
    first = min(screen.address.number("ended"), len(ended) - 1)
    rows = [_row(screen, each) for each in ended[first : first + _A_PAGE]]
    paging = len(ended) > _A_PAGE and ui.row(
        ui.button("Newer", go.id(to={"ended": str(max(0, first - _A_PAGE))}), enabled=first > 0),
        ui.button("Older", go.id(to={"ended": str(first + _A_PAGE)}), enabled=first + _A_PAGE < len(ended)),
    )
    finished = [each for each in ended if each.on_time is not None]
    on_time = f"{sum(bool(each.on_time) for each in finished):,} of {len(finished):,}"
    return ui.card(
        "Finished orders",
        ui.stat("Delivered on time", wording.share(lives.on_time_share), on_time) if finished else None,
        ui.table(["Order", "Product", "Made", "Promised", "Ended", "Status", "Quoted cost", "Real cost"], rows),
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
        f"{order.made:,} of {order.quantity:,}",
        wording.moment(promised, situation.today),
        wording.moment(order.ended_at, situation.today),
        ui.status(_status(order), "bad" if order.on_time is False else "calm"),
        "–" if order.quoted_cost is None else wording.amount(order.quoted_cost),
        wording.amount(order.cost) if order.cost else "–",
    ]


def _status(order: OrderLife) -> str:
    return _ENDINGS.get(order.status) or ("On time" if order.on_time else "Late")


def download(screen: Screen) -> ExportTable:
    rows = [
        [
            *(each.id, each.name, each.product, _status(each), each.quantity, each.made),
            *(f"{at:%Y-%m-%d %H:%M}" for at in (each.due_at, each.ended_at)),
            *(None if cost is None else round(cost, 2) for cost in (each.quoted_cost, each.cost)),
        ]
        for each in order_lives(screen.snapshot.timeline).ended
    ]
    headings = ["Order", "Name", "Product", "Status", "Quantity", "Made", "Promised by", "Ended"]
    return ExportTable([*headings, "Quoted cost", "Real cost"], rows)


add_download("finished", download)
