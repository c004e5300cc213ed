"""An order book in words, for the screen and the command line."""

from collections.abc import Sequence
from datetime import date

from solver import wording
from solver.language import plural, tr
from solver.orders.book import BookedOrder, OrderBook, OvertimeOffer
from solver.plans import structure_text


def order_name(order: BookedOrder) -> str:
    # Translators: it stands in for the number of an order that has none, alone or in a list.
    return order.id or order.order.name or tr("the present order")


def order_names(orders: Sequence[BookedOrder], most: int = 3) -> str:
    """'1002, 1003 and 4 more'."""
    every = [order_name(each) for each in orders]
    return wording.listing(every if len(every) <= most else wording.first_few(every, most - 1))


def hours_text(amount: float) -> str:
    return f"{max(1, round(amount * 60))} min" if 0 < amount < 1 else f"{wording.number(amount)} h"


def lateness(order: BookedOrder) -> str:
    if not order.units:
        # Translators: this and the next say how an order stands.
        return tr("complete")
    if order.days_late and order.late_h:
        return plural(order.days_late, "{count} day late", "{count} days late")
    if order.late_h:
        return tr("{time} late", time=hours_text(order.late_h))
    if order.on_time_chance is None:
        return tr("on time")
    # Translators: the chance of being on time, as in "95 % on time".
    return tr("{chance} on time", chance=wording.percent(order.on_time_chance))


def finish_text(order: BookedOrder, today: date | None = None) -> str:
    """The likely finish, where that is known."""
    when = wording.moment(order.shown_finish, today)
    return when if order.shown_finish == order.finish_at else tr("about {when}", when=when)


def book_summary(book: OrderBook) -> str:
    """For the command line, as is `book_text`."""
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


def offer_text(offer: OvertimeOffer, currency: str = "") -> str:
    days, hours, cost = offer.days_gained, hours_text(offer.overtime_h), wording.amount(offer.cost, currency)
    if days < 1.05:
        return tr(
            "{hours} more overtime would cost {cost}, and bring the late orders forward by {time} in all.",
            hours=hours,
            cost=cost,
            time=hours_text(days * 24),
        )
    # Translators: {days} always has a decimal, as in 2.0 or 2.4.
    return tr(
        "{hours} more overtime would cost {cost}, and bring the late orders forward by {days} days in all.",
        hours=hours,
        cost=cost,
        days=wording.with_marks(f"{days:,.1f}"),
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
