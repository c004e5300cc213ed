"""What Dispatch and Orders share of the order book: starting a waiting order, and the address of a proposal."""

import json

from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import Snapshot
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.domain import Event, Order, as_json
from solver.language import marked, plural, tr, tr_as
from solver.orders import events_to_start, hours_text
from solver.plans import Situation

# The change of address that puts a proposal away.
CLOSED: dict[str, str | None] = dict.fromkeys(["optimise", "run", "in_hand", "enquiry", "answer"])
# Translators: what becomes of an order that is interrupted. To close it short is to end it unfinished.
_FATES = {"pause": marked("Pause it"), "close": marked("Close it short")}


def _units(order: Order, made: int) -> str:
    """What is left to make."""
    left, product = order.quantity - made, order.product
    if product:
        units = wording.whole(left)
        return tr("{units} more × {product}", units=units, product=product) if made else f"{units} × {product}"
    if made:
        return plural(left, "{count} more unit", "{count} more units")
    return plural(left, "{count} unit", "{count} units")


def described(situation: Situation, order: Order) -> str:
    """'1002, 800 × B, after a 2 h changeover'."""
    units = _units(order, situation.progress_of(order).units)
    hours = situation.line.changeover_hours(situation.order.product, order.product)
    return wording.commas(order.id, units, hours and tr("after a {time} changeover", time=hours_text(hours)))


def next_button(screen: Screen, css: str = "") -> Content:
    """For a line with a queue."""
    order = screen.situation.queue[0]
    paused = order.id in screen.situation.paused
    label = ui.span("clip", tr("Resume {order}", order=order.id) if paused else tr("Start {order}", order=order.id))
    allowed = screen.may("operator") and not screen.in_trial
    return ui.button(label, start_next.id(name=str(order.id)), look="primary", enabled=allowed, css=css)


@action("operator")
def start_next(tap: Tap, name: str) -> Done:
    def events(snapshot: Snapshot) -> list[Event]:
        situation = snapshot.situation
        if situation.remaining or [order.id for order in situation.queue[:1]] != [name]:
            raise Conflict(tr("Not started: this is not the next order any more, or the present one is not complete."))
        return events_to_start(situation, name)

    return tap.record(events, tr("Order {id} started. Set the machines as Dispatch shows.", id=name))


@action("operator")
def ask(tap: Tap, name: str = "") -> Dialog:
    situation = tap.screen.situation
    if not situation.queue:
        raise Conflict(tr("No order is waiting. Add one on the Orders page."))
    waiting = {str(order.id): described(situation, order) for order in situation.queue}
    body = [fields.group(fields.select(tr("Order to start"), "starts", waiting, name))]
    if situation.remaining:
        body += [
            fields.choices(
                tr("The present order"), "present", {key: tr(fate) for key, fate in _FATES.items()}, "pause"
            ),
            ui.caption(tr("A paused order goes to the head of the queue, and resumes with its count.")),
            fields.group(
                fields.field(tr("Made so far"), "made", situation.produced, hint=tr("Correct it if you have counted"))
            ),
        ]
    title, label = (
        (tr("Interrupt the present order?"), tr("Interrupt"))
        if situation.remaining
        else (tr("Start an order"), tr_as("verb", "Start"))
    )
    return Dialog(title, body, [ui.submit(label, start.id(estimate=situation.produced, seen=tap.screen.log.material))])


@action("supervisor")
def start(tap: Tap, estimate: int, seen: int) -> Done:
    name, made = tap.form.text("starts", needed=True), tap.form.whole("made")
    counted, close = None if made == estimate else made, tap.form.text("present") == "close"
    toast = tr("Order {id} started. Set the machines as Dispatch shows.", id=name)
    return tap.record(
        lambda snapshot: events_to_start(snapshot.situation, name, counted, close=close), toast, seen=seen
    )


def buttons(screen: Screen) -> list[Content]:
    """For the More dialog."""
    if not screen.situation.queue or screen.in_trial:
        return []
    return [ui.button(tr("Start another order"), ask.id(), enabled=screen.may("supervisor"))]


def address_for(order: Order) -> dict[str, str | None]:
    return CLOSED | {"enquiry": json.dumps(as_json(order), separators=(",", ":"))}
