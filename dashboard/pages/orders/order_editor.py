"""Adding, changing, moving and removing a waiting order by hand."""

from collections.abc import Callable
from datetime import datetime, timedelta

from dashboard.components import order_book
from dashboard.components.line_fields import made_field, made_in
from dashboard.errors import Conflict
from dashboard.frame import Done, Tap, action
from dashboard.service import Snapshot
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import wording
from solver.domain import Event, Order, date_of
from solver.errors import quoted
from solver.language import plural, tr, tr_as
from solver.limits import MAX_QUEUE
from solver.orders import events_to_requeue
from solver.plans import Situation

_OWN_TABLES = " "  # no id can be this


def blank(situation: Situation) -> Order:
    """A new order like the last, under the next number."""
    orders = (situation.order, *situation.queue)
    numbers = [int(order.id) for order in orders if order.id and order.id.isascii() and order.id.isdigit()]
    last, today = orders[-1], situation.today
    product = last.product or next((product.id for product in situation.line.products), None)
    name = str(max(numbers, default=0) + 1)[:100]
    return Order(id=name, product=product, quantity=last.quantity, start=today, due=today + timedelta(7))


def order_fields(situation: Situation, order: Order) -> Content:
    products = {each.id: wording.dotted(each.id, each.name) for each in situation.line.products}
    choices = products | {_OWN_TABLES: tr("None: the machines' own tables")}
    clock = f"{order.start:%H:%M}" if isinstance(order.start, datetime) else ""
    return fields.group(
        fields.field(tr("Order number"), "id", order.id, kind="text"),
        fields.select(tr("Product"), "product", choices, order.product or _OWN_TABLES) if products else None,
        fields.field(tr("Quantity"), "quantity", order.quantity),
        *fields.moment(tr("Due"), "due", order.due),
        fields.field(tr_as("importance", "Weight"), "weight", order.weight, hint=tr("What an hour late counts for")),
        fields.field(tr("Not before"), "start_day", date_of(order.start), kind="date"),
        fields.field(tr("Not before, time"), "start_time", clock, kind="text", hint=tr("Or empty for the first shift")),
        fields.field(tr("Name or customer"), "name", order.name, kind="text"),
        None if order.id in situation.paused else made_field(order),
    )


def order_in(form: Form, situation: Situation, replacing: str = "") -> Order:
    name = form.text("id", needed=True)
    if name != replacing and name in (order.id for order in (situation.order, *situation.queue)):
        raise form.refuse("id", tr("there is an order {id} already. Give this one its own number.", id=quoted(name)))
    if not replacing and len(situation.queue) >= MAX_QUEUE:
        raise Conflict(
            plural(
                MAX_QUEUE,
                "{count} order is waiting, which is the limit. Remove one first.",
                "{count} orders are waiting, which is the limit. Remove one first.",
            )
        )
    if (product := form.text("product") or None) and not situation.line.product(product):
        raise form.refuse(
            "product", tr("the line has no product {product} any more. Choose another.", product=quoted(product))
        )
    start, due = fields.moment_in(form, "start"), fields.moment_in(form, "due")
    if situation.workdays.end_of(due) < situation.workdays.instant(start):
        raise form.refuse("due_day", tr("lies before the day in Not before. Move one of them."))
    quantity, paused = form.count("quantity"), [each for each in situation.queue if each.id == replacing]
    made = paused[0].made if replacing in situation.paused else made_in(form, quantity)
    given = {"id": name, "name": form.text("name"), "product": product, "quantity": quantity, "made": made}
    return form.checked(Order, given | {"start": start, "due": due, "weight": form.number("weight")})


def _place_of(situation: Situation, name: str) -> int:
    if (place := next((n for n, order in enumerate(situation.queue) if order.id == name), None)) is None:
        raise Conflict(tr("Order {id} is not waiting any more. Look at the order book.", id=quoted(name)))
    return place


def _change(tap: Tap, toast: str, edit: Callable[[Situation, list[Order]], None]) -> Done:
    def events(snapshot: Snapshot) -> list[Event]:
        edit(snapshot.situation, queue := list(snapshot.situation.queue))
        return events_to_requeue(snapshot.situation, queue)

    return tap.record(events, toast)


@action("operator")
def ask(tap: Tap, name: str = "") -> Dialog:
    situation = tap.screen.situation
    place = _place_of(situation, name) if name else len(situation.queue)
    order = situation.queue[place] if name else blank(situation)
    where = fields.group(
        fields.field(tr("Place in the queue"), "place", place + 1, hint=tr("1 follows the present order"))
    )
    buttons = [ui.submit(tr("Save the order") if name else tr("Add the order"), save.id(name=name))]
    if name:
        others = [
            ui.button(tr("Remove"), remove.id(name=name), look="danger"),
            ui.button(tr("Start now"), order_book.ask.id(name=name)),
        ]
        buttons = others + buttons
    return Dialog(
        tr("Order {id}", id=name) if name else tr("Add an order"), [order_fields(situation, order), where], buttons
    )


@action("supervisor")
def save(tap: Tap, name: str) -> Done:
    form, number = tap.form, tap.form.text("id")

    def edit(situation: Situation, queue: list[Order]) -> None:
        order = order_in(form, situation, replacing=name)
        if name in situation.paused and order.id != name:
            raise form.refuse("id", tr("a paused order keeps its number, since its count is kept under it."))
        if name:
            del queue[_place_of(situation, name)]
        queue.insert(max(1, form.count("place")) - 1, order)

    return _change(tap, tr("Order {id} saved", id=number) if name else tr("Order {id} added", id=number), edit)


@action("supervisor")
def move(tap: Tap, name: str, by: int) -> Done:
    def edit(situation: Situation, queue: list[Order]) -> None:
        place = _place_of(situation, name)
        queue.insert(max(0, place + by), queue.pop(place))

    return _change(tap, tr("Order {id} moved up", id=name) if by < 0 else tr("Order {id} moved down", id=name), edit)


@action("supervisor")
def remove(tap: Tap, name: str) -> Done:

    def edit(situation: Situation, queue: list[Order]) -> None:
        del queue[_place_of(situation, name)]

    return _change(tap, tr("Order {id} removed", id=name), edit)
