"""Importing the list of orders that an ERP exports."""

from datetime import date

from dashboard.components.imports.importer import Held, Importer
from dashboard.components.line_edits import Target
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import Snapshot, events_to_requeue
from dashboard.widgets import Content, fields, ui
from solver import wording
from solver.domain import NOW, Event, Order, OrderChange
from solver.files import FileImport, merged_queue, read_orders

_MOST_LISTED = 100
_KEYS = ("product", "quantity", "due", "start", "weight", "name")


def _read(screen: Screen, target: Target, data: bytes, file_import: FileImport) -> list[Order]:
    situation = screen.situation
    return read_orders(data, file_import, situation.line, (situation.order, *situation.queue), situation.today)


def _shown(value: object) -> str:
    return wording.moment(value) if isinstance(value, date) else fields.typed(value) or "none"


def _summary(screen: Screen, target: Target, orders: list[Order]) -> list[Content]:
    situation = screen.situation
    known = {order.id: order for order in (situation.order, *situation.queue)}
    rows = []
    for order in orders:
        if (old := known.get(order.id)) is None:
            units = f"{order.quantity:,} {order.product}" if order.product else f"{order.quantity:,} units"
            rows.append([order.id, "New", f"{units}, due {_shown(order.due)}"])
        elif old != order:
            keys = [key for key in _KEYS if getattr(old, key) != getattr(order, key)]
            changes = [f"{key} {_shown(getattr(old, key))} → {_shown(getattr(order, key))}" for key in keys]
            rows.append([order.id, "Changed", ", ".join(changes)])
    new = sum(order.id not in known for order in orders)
    counts = f"{new} new, {len(rows) - new} changed, {len(orders) - len(rows)} unchanged."
    listed = {order.id for order in orders}
    missing = [str(order.id) for order in situation.queue if order.id not in listed]
    question = f"Waiting, but not in this list: {wording.commas(*missing[:8], missing[8:] and '…')}"
    return [
        ui.note(wording.sentences(counts, new and "New orders join the end of the queue.")),
        fields.choices(question, "missing", {"keep": "Keep", "remove": "Remove"}, "keep") if missing else None,
        ui.table(["Order", "What happens", "Details"], rows[:_MOST_LISTED]) if rows else None,
        ui.caption(f"… and {len(rows) - _MOST_LISTED} more.") if len(rows) > _MOST_LISTED else None,
    ]


@action("supervisor")
def confirm(tap: Tap, held: Held) -> Done:
    orders = ORDERS.result(tap, held)

    def events(snapshot: Snapshot) -> list[Event]:
        situation, old = snapshot.situation, snapshot.situation.order
        present = next((order for order in orders if order.id == old.id), old)
        quantity = None if present.quantity == old.quantity else present.quantity
        due = None if present.due == old.due else present.due
        first = [OrderChange(type="order", at=NOW, quantity=quantity, due=due)] if quantity or due else []
        waiting = [order for order in orders if order is not present]
        queue = merged_queue(situation.queue, waiting, keep_others=tap.form.text("missing") != "remove")
        return events_to_requeue(situation, queue, first)

    return tap.record(events, f"{wording.count(len(orders), 'order')} imported")


ORDERS = Importer(
    name="orders",
    title="Import orders",
    read=_read,
    summary=_summary,
    confirm=confirm,
    confirm_label="Use these orders",
)


def button(screen: Screen) -> Content:
    return ORDERS.button("Import orders", enabled=screen.may("supervisor"))
