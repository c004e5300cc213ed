"""An order book in words, for the screen and the command line."""

from collections.abc import Sequence
from datetime import date

from solver import wording
from solver.orders.book import BookedOrder, OrderBook, OvertimeOffer
from solver.plans import structure_text


def order_name(order: BookedOrder) -> str:
    return order.id or order.order.name or "the present order"


def order_names(orders: Sequence[BookedOrder], most: int = 3) -> str:
    """'1002, 1003 and 4 more'."""
    every = [order_name(each) for each in orders]
    return wording.listing(every if len(every) <= most else wording.first_few(every, most - 1))


def hours_text(amount: float) -> str:
    return f"{max(1, round(amount * 60))} min" if 0 < amount < 1 else f"{wording.number(amount)} h"


def lateness(order: BookedOrder) -> str:
    if not order.units:
        return "complete"
    if not order.late_h:
        return "on time" if order.on_time_chance is None else f"{wording.percent(order.on_time_chance)} on time"
    return f"{wording.count(order.days_late, 'day') if order.days_late else hours_text(order.late_h)} late"


def finish_text(order: BookedOrder, today: date | None = None) -> str:
    """The likely finish, where that is known."""
    when = wording.moment(order.shown_finish, today)
    return when if order.shown_finish == order.finish_at else f"about {when}"


def book_summary(book: OrderBook) -> str:
    late, count = book.late, len(book.orders)
    all_well = "The order is on time." if count == 1 else f"All {count} orders are on time."
    timing = (
        f"{len(late)} of {count} orders late, by {hours_text(book.late_h)} with their weights." if late else all_well
    )
    changeovers, overtime = hours_text(book.changeover_h), hours_text(book.overtime_h)
    return wording.sentences(
        timing,
        f"Cost {wording.money(book.cost)}, with {changeovers} of changeovers and {overtime} of overtime.",
        book.expected_cost is not None and f"With breakdowns and lateness, expect {wording.money(book.expected_cost)}.",
    )


def offer_text(offer: OvertimeOffer) -> str:
    days = offer.days_gained
    gain = f"{wording.number(days)} days" if days >= 1.05 else hours_text(days * 24)
    return (
        f"{hours_text(offer.overtime_h)} more overtime would cost {wording.money(offer.cost)}, "
        f"and bring the late orders forward by {gain} in all."
    )


def book_text(book: OrderBook) -> str:
    if not book.orders:
        return "\n".join(["There is no book.", *book.problems])
    rows = [["Order", "Product", "Changeover", "Start", "Finish", "Cycle", "", "States"]]
    for each in book.orders:
        plan = each.plan
        rows.append(
            [
                each.id or "(present)",
                each.order.product or "",
                f"{wording.number(each.changeover_h)} h" if each.changeover_h else "",
                wording.moment(each.shown_start),
                finish_text(each),
                f"{wording.number(plan.cycle_s)} s" if plan else "",
                lateness(each),
                " ".join(f"{name}={state}" for name, state in plan.states.items()) if plan else "",
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    overtime = [f"{wording.day(day)} {wording.number(hours, 2)} h" for day, hours in book.overtime.items()]
    covers = book.orders[0].plan and book.orders[0].plan.structure
    notes = [
        covers and f"For the present order, {structure_text(covers, None)}.",
        *(
            f"For order {each.id}, {structure_text(each.plan.structure, None)}."
            for each in book.orders[1:]
            if each.plan and each.plan.structure
        ),
        *book.problems,
        overtime and f"Overtime: {', '.join(overtime)}.",
        book.more_overtime and offer_text(book.more_overtime),
        *book.assumptions,
        "No book is better."
        if book.status == "optimal"
        else "This is the best book found in the time; it is not proven.",
    ]
    return "\n".join([book_summary(book), "", *table, "", *(note for note in notes if note)])
