"""What the order book adds to Dispatch. On a line without a queue, nothing."""

from datetime import timedelta

from dashboard.components import order_book
from dashboard.components.aside import Prompt
from dashboard.frame import Screen
from dashboard.service import GRACE, forecast
from dashboard.widgets import Content, ui
from solver import Plan
from solver.language import plural, tr
from solver.orders import BookedOrder, OrderBook, order_names


def _book(screen: Screen) -> OrderBook | None:
    """The accepted book, or None while it is worked out in the background."""
    return screen.follow("book", forecast, patience=0).latest if screen.situation.queue else None


def _not_yet_late(screen: Screen) -> list[BookedOrder]:
    """The waiting orders, but for those that a supervisor has accepted as late."""
    book, accepted = screen.once(_book), screen.situation.book_late
    return [each for each in book.orders[1:] if each.id not in accepted] if book else []


def _link(screen: Screen, label: str, query: str = "") -> Content:
    link = ui.link(label, f"/orders/{screen.log.key}{query}", "primary" if query else "plain")
    return ui.span("contents from-the-book", link)


def question(screen: Screen) -> Prompt | None:
    situation = screen.situation
    if not situation.queue:
        return None
    book = _link(screen, tr("Order book"))
    if not situation.remaining:
        return Prompt(tr("Next: order {order}.", order=order_book.described(situation, situation.queue[0])), [book])
    waiting, found = _not_yet_late(screen), screen.once(_book)
    optimise = _link(screen, tr("Look for a better book"), "?optimise=quick")
    if late := [each for each in waiting if timedelta(hours=each.late_h) > GRACE]:
        text = plural(
            len(late),
            "As things stand, order {orders} will be late.",
            "As things stand, orders {orders} will be late.",
            orders=order_names(late),
        )
        return Prompt(text, [optimise])
    if situation.minimises_expected_cost and (unsafe := [each for each in waiting if each.is_endangered]):
        text = plural(
            len(unsafe),
            "With the usual breakdowns, order {orders} may well be late.",
            "With the usual breakdowns, orders {orders} may well be late.",
            orders=order_names(unsafe),
        )
        return Prompt(text, [optimise])
    if lacking := [each.why for each in found.unplanned if each.order.id != situation.order.id] if found else []:
        return Prompt(lacking[0], [book])
    return None


def knock_on(screen: Screen, plan: Plan) -> str:
    """Which later orders would be late if this plan were applied, as 'makes 1004 late'; else empty."""
    if not screen.situation.queue:
        return ""
    finish = plan.finish_at
    late = [
        each
        for each in _not_yet_late(screen)
        if each.line_free_by and (finish is None or finish > each.line_free_by + GRACE)
    ]
    # Translators: what a plan does to later orders, given by their numbers.
    return tr("makes {orders} late", orders=order_names(late, 2)) if late else ""


def next_button(screen: Screen) -> Content:
    """What stands in Apply's place once the order is complete, if another is waiting."""
    return order_book.next_button(screen, css="apply") if screen.situation.queue else None
