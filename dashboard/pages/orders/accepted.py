"""The accepted book as things stand: its figures, its chart and its table."""

from datetime import date, datetime
from typing import TypeVar

from dashboard.charts import gantt, style
from dashboard.components import order_book
from dashboard.components.reports import report_order
from dashboard.errors import Conflict
from dashboard.frame import Screen, add_download, download_links, go
from dashboard.pages.orders import order_editor, searches
from dashboard.widgets import Content, ui
from solver import wording
from solver.domain import Order
from solver.files import ExportTable
from solver.language import marked, plural, tr
from solver.orders import BookedOrder, OrderBook, accepted_book, finish_text, hours_text, lateness, order_names
from solver.plans import Situation, structure_text

T = TypeVar("T")
_A_PAGE = 20  # orders


def figures(book: OrderBook, currency: str) -> dict[str, str]:
    """What a book is judged by. The names are not translated yet."""
    count, days = len(book.planned) + len(book.unplanned), sum(each.days_late for each in book.orders)
    hours = sum(each.late_h for each in book.orders)
    least = min((each.on_time_chance or 0 for each in with_a_chance(book)), default=None)
    return {
        marked("Orders on time"): tr("{part} of {whole}", part=len(book.planned) - len(book.late), whole=count),
        marked("Days late"): wording.whole(days),
        marked("Working hours late"): hours_text(hours),
        # Translators: of all orders, the lowest chance of being on time, and then the least time to spare.
        **({} if least is None else {marked("Least chance"): wording.percent(least)}),
        marked("Least time in hand"): hours_text(
            min((each.in_hand_h for each in book.orders if each.units), default=0)
        ),
        marked("Changeovers"): hours_text(book.changeover_h),
        marked("Overtime"): hours_text(book.overtime_h),
        **(
            {marked("Cost"): wording.amount(book.cost, currency)}
            if book.expected_cost is None
            else {marked("Expected cost"): wording.amount(book.expected_cost, currency)}
        ),
    }


def with_a_chance(book: OrderBook) -> list[BookedOrder]:
    return [each for each in book.orders if each.on_time_chance is not None]


def tone(order: BookedOrder) -> ui.Tone:
    return "bad" if order.late_h else "warn" if order.is_endangered else "calm"


def summary(screen: Screen) -> list[Content]:
    book = screen.once(searches.accepted)
    if book is None:
        return [ui.caption(tr("Working out when each order will be made…"))]
    problems: list[Content] = [
        ui.note("\n".join(book.problems), "bad", ui.link(tr("Dispatch"), f"/dispatch/{screen.log.key}"))
    ]
    if not book.orders:
        return problems
    if not screen.situation.queue:
        return [ui.note(tr("No order is waiting. Add one, or import the list that your ERP exports as CSV or Excel."))]
    named = figures(book, screen.situation.line.currency)
    stats = ui.div("stats", *(ui.stat(tr(name), value) for name, value in named.items()))
    notes = [*(problems if book.problems else ()), *(ui.note(text, "warn") for text in book.assumptions)]
    if book.late and not screen.once(searches.asked):
        is_news = any(each.id not in screen.situation.book_late for each in book.late)
        late = wording.capital(
            plural(len(book.late), "{orders} will be late.", "{orders} will be late.", orders=order_names(book.late, 6))
        )
        notes.append(ui.note(wording.sentences(late, is_news and tr("Optimise looks for a better book.")), "bad"))
    elif (endangered := [each for each in book.orders if each.is_endangered]) and not screen.once(searches.asked):
        risk = tr("A breakdown could well make {orders} late.", orders=order_names(endangered, 6))
        notes.append(ui.note(wording.sentences(risk, tr("Optimise looks for a better book.")), "warn"))
    return [stats, *notes]


def _first_shown(screen: Screen) -> int:
    return min(screen.address.number("from"), len(screen.situation.queue))


def on_this_page(screen: Screen, rows: tuple[T, ...]) -> tuple[T, ...]:
    return rows[(first := _first_shown(screen)) : first + _A_PAGE]


def period(screen: Screen) -> tuple[datetime, datetime]:
    """The accepted book and a proposal share one time axis."""
    books = [screen.once(searches.accepted), (proposal := screen.once(searches.proposal)) and proposal.book]
    orders = [each for book in books if book for each in on_this_page(screen, book.orders)]
    return gantt.period(orders, screen.situation.workdays)


def chart_of(screen: Screen, book: OrderBook | None, colour: str) -> style.Figure:
    if not book or not (orders := on_this_page(screen, book.orders)):
        return {"data": [], "layout": style.layout(xaxis={"visible": False}, yaxis={"visible": False})}
    return gantt.gantt(orders, screen.situation.workdays, screen.once(period), colour)


def figure(screen: Screen) -> style.Figure:
    return chart_of(screen, screen.once(searches.accepted), style.GREY)


def table(screen: Screen) -> Content:
    situation = screen.situation
    if not searches.can_have_a_book(situation):
        return None
    book, first = screen.once(searches.accepted), _first_shown(screen)
    booked = {each.id: each for each in book.planned} if book else {}
    orders = (situation.order, *situation.queue)
    shown = enumerate(on_this_page(screen, orders), first)
    rows = [_row(screen, place, order, booked.get(order.id)) for place, order in shown]
    product = tr("Product") if situation.line.products else None
    headings = [tr("Order"), product, tr("Quantity"), tr("Due"), tr("Starts"), tr("Finishes"), tr("Status"), ""]
    paging = len(orders) > _A_PAGE and ui.row(
        ui.button(tr("Earlier"), go.id(to={"from": str(max(0, first - _A_PAGE))}), enabled=first > 0),
        ui.button(tr("Later"), go.id(to={"from": str(first + _A_PAGE)}), enabled=first + _A_PAGE < len(orders)),
        ui.caption(
            tr(
                "The charts and the table show orders {first} to {last} of {all}.",
                first=first + 1,
                last=first + len(rows),
                all=len(orders),
            )
        ),
    )
    overtime = book and [f"{wording.day(day)} {hours_text(hours)}" for day, hours in book.overtime.items()]
    return ui.card(
        tr("Orders, in the accepted sequence"),
        paging,
        ui.table(headings, rows, "orders stacking"),
        ui.caption(tr("Overtime booked: {days}.", days=wording.commas(*overtime))) if overtime else None,
        tools=download_links(screen, "orders"),
        css="charted" if booked else "",
    )


def _row(screen: Screen, place: int, order: Order, booked: BookedOrder | None) -> list[Content]:
    situation, today = screen.situation, screen.situation.today
    product, made = situation.line.product(order.product), _made(situation, order)
    state = tr("present order") if not place else tr("paused") if order.id in situation.paused else ""
    # Translators: how much the lateness of this order counts, not its mass.
    weight = tr("weight {weight}", weight=wording.number(order.weight, 2)) if order.weight != 1 else ""
    waits = situation.workdays.instant(order.start) > situation.now
    times: list[Content] = ["–", "–", ui.status(tr("No plan"), "bad") if screen.once(searches.accepted) else "–"]
    if booked:
        changeover = booked.changeover_h and tr("after a {time} changeover", time=hours_text(booked.changeover_h))
        times = [
            _noted(
                wording.moment(booked.shown_start, today) if place or made == order.made else tr("under way"),
                changeover,
            ),
            _noted(
                finish_text(booked, today),
                booked.plan and tr("{seconds} s cycle", seconds=wording.number(booked.plan.cycle_s)),
                booked.plan and booked.plan.structure and structure_text(booked.plan.structure, situation.line),
            ),
            ui.status(wording.capital(lateness(booked)), tone(booked)),
        ]
    return [
        _noted(order.id or "–", order.name, state, weight),
        _noted(order.product or "–", product and product.name),
        _noted(wording.whole(order.quantity), made and plural(made, "{count} made", "{count} made")),
        _noted(
            wording.moment(order.due, today), waits and tr("not before {when}", when=wording.moment(order.start, today))
        ),
        *times,
        ui.div("row-of joined", *_buttons(screen, place, order)),
    ]


def _noted(text: str, *remarks: object) -> list[Content]:
    said = wording.dotted(*remarks)
    return [text, *([ui.caption(said)] if said else [])]


def _made(situation: Situation, order: Order) -> int:
    return situation.produced if order is situation.order else situation.progress_of(order).units


def _buttons(screen: Screen, place: int, order: Order) -> list[Content]:
    situation, allowed, name = screen.situation, screen.may("supervisor"), str(order.id)
    if not place:
        if situation.queue and not situation.remaining:
            return [order_book.next_button(screen)]
        return [ui.button(tr("Edit"), report_order.ask.id(), enabled=allowed, hint=tr("Edit the present order"))]
    steps = (
        # Translators: to move this order up the queue.
        ("up", tr("Make {order} earlier", order=name), -1, place > 1),
        ("down", tr("Make {order} later", order=name), 1, place < len(situation.queue)),
    )
    return [
        *(
            ui.button(
                ui.icon(f"arrow-{way}"), order_editor.move.id(name=name, by=by), hint=hint, enabled=allowed and room
            )
            for way, hint, by, room in steps
        ),
        ui.button(tr("Edit"), order_editor.ask.id(name=name), enabled=allowed, hint=tr("Edit {order}", order=name)),
    ]


def download(screen: Screen) -> ExportTable:
    """Its first columns are those of an order list, so that it can be imported again. So it is not translated."""
    situation = screen.situation
    if not searches.can_have_a_book(situation):
        raise Conflict(tr("An order book needs machines and shifts. Give this line both in Set-up."))
    booked = {each.id: each for each in accepted_book(situation).planned}
    rows = []
    for order in (situation.order, *situation.queue):
        given = [order.id, order.name, order.product, order.quantity, *map(_text, (order.start, order.due))]
        times: list[object] = [None] * 5
        if each := booked.get(order.id):
            cycle = each.plan and each.plan.cycle_s
            times = [each.changeover_h, _text(each.shown_start), _text(each.shown_finish), round(each.late_h, 2), cycle]
        rows.append([*given, order.weight, _made(situation, order), *times])
    given_headings = ["Order", "Name", "Product", "Quantity", "Start", "Due", "Weight", "Made"]
    return ExportTable([*given_headings, "Changeover [h]", "First unit", "Last unit", "Late [h]", "Cycle [s]"], rows)


def _text(when: date) -> str:
    return f"{when:%Y-%m-%d %H:%M}" if isinstance(when, datetime) else when.isoformat()


add_download("orders", download)
