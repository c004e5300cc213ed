"""What Dispatch and Orders share of the order book: starting a waiting order, and the address of a proposal."""

import json

from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import Snapshot
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.domain import Event, Order, as_json
from solver.orders import events_to_start, hours_text
from solver.plans import Situation

# The change of address that puts a proposal away.
CLOSED: dict[str, str | None] = dict.fromkeys(["optimise", "run", "in_hand", "enquiry", "answer"])
_FATES = {"pause": "Pause it", "close": "Close it short"}


def units_of(order: Order, amount: int) -> str:
    return f"{amount:,} × {order.product}" if order.product else f"{amount:,} units"


def described(situation: Situation, order: Order) -> str:
    """'1002, 800 × B, after a 2 h changeover'."""
    units = units_of(order, order.quantity)
    if made := situation.progress_of(order).units:
        left = order.quantity - made
        units = f"{left:,} more × {order.product}" if order.product else f"{left:,} more units"
    hours = situation.line.changeover_hours(situation.order.product, order.product)
    return wording.commas(order.id, units, hours and f"after a {hours_text(hours)} changeover")


def next_button(screen: Screen, css: str = "") -> Content:
    """For a line with a queue."""
    order = screen.situation.queue[0]
    label = ui.span("clip", f"Resume {order.id}" if order.id in screen.situation.paused else f"Start {order.id}")
    allowed = screen.may("operator") and not screen.in_trial
    return ui.button(label, start_next.id(name=str(order.id)), look="primary", enabled=allowed, css=css)


@action("operator")
def start_next(tap: Tap, name: str) -> Done:
    def events(snapshot: Snapshot) -> list[Event]:
        situation = snapshot.situation
        if situation.remaining or [order.id for order in situation.queue[:1]] != [name]:
            raise Conflict("Not started: this is not the next order any more, or the present one is not complete.")
        return events_to_start(situation, name)

    return tap.record(events, f"Order {name} started. Set the machines as Dispatch shows.")


@action("supervisor")
def ask(tap: Tap, name: str = "") -> Dialog:
    situation = tap.screen.situation
    if not situation.queue:
        raise Conflict("No order is waiting. Add one on the Orders page.")
    waiting = {str(order.id): described(situation, order) for order in situation.queue}
    body = [fields.group(fields.select("Order to start", "starts", waiting, name))]
    if situation.remaining:
        body += [
            fields.choices("The present order", "present", _FATES, "pause"),
            ui.caption("A paused order goes to the head of the queue, and resumes with its count."),
            fields.group(
                fields.field("Made so far", "made", situation.produced, hint="Correct it if you have counted")
            ),
        ]
    title, label = ("Interrupt the present order?", "Interrupt") if situation.remaining else ("Start an order", "Start")
    return Dialog(title, body, [ui.submit(label, start.id(estimate=situation.produced, seen=tap.screen.log.material))])


@action("supervisor")
def start(tap: Tap, estimate: int, seen: int) -> Done:
    name, made = tap.form.text("starts", needed=True), tap.form.whole("made")
    counted, close = None if made == estimate else made, tap.form.text("present") == "close"
    toast = f"Order {name} started. Set the machines as Dispatch shows."
    return tap.record(
        lambda snapshot: events_to_start(snapshot.situation, name, counted, close=close), toast, seen=seen
    )


def buttons(screen: Screen) -> list[Content]:
    """For the More dialog."""
    if not screen.situation.queue or screen.in_trial:
        return []
    return [ui.button("Start another order", ask.id(), enabled=screen.may("supervisor"))]


def address_for(order: Order) -> dict[str, str | None]:
    return CLOSED | {"enquiry": json.dumps(as_json(order), separators=(",", ":"))}
