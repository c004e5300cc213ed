"""The order's quantity or due date has changed, or the next order starts."""

from dashboard.components.reports.common import annotated, report, submit, when_and_note
from dashboard.frame import Done, Tap, action
from dashboard.service import Snapshot, events_to_requeue
from dashboard.widgets import Dialog, fields, ui
from solver.domain import NOW, Event, NextOrder, Order, OrderChange


@action("supervisor", in_trial=True)
def ask(tap: Tap) -> Dialog:
    screen = tap.screen
    order = screen.situation.order
    body = fields.group(fields.field("Quantity", "quantity", order.quantity), *fields.moment("Due", "due", order.due))
    buttons = [ui.button("Start another order instead", ask_next.id()), submit(screen, "Change the order", change.id())]
    return Dialog("Change the order", [body, when_and_note(screen)], buttons)


@action("supervisor", in_trial=True)
def change(tap: Tap) -> Done:
    quantity, due = tap.form.count("quantity"), fields.moment_in(tap.form, "due")
    new_due = None if due == tap.screen.situation.order.due else due
    event = annotated(tap, OrderChange(type="order", at=NOW, quantity=quantity, due=new_due))

    def events(snapshot: Snapshot) -> list[Event]:
        """A new due time ends the book's `need_by`, so that is worked out again."""
        situation = snapshot.situation
        return events_to_requeue(situation, situation.queue, [event]) if new_due and situation.need_by else [event]

    return tap.record(events)


@action("supervisor", in_trial=True)
def ask_next(tap: Tap) -> Dialog:
    situation = tap.screen.situation
    last, today = situation.order, situation.today
    order = fields.group(
        fields.field("Order name", "name", kind="text"),
        fields.field("Quantity", "quantity", last.quantity),
        fields.field("Start", "start", today, kind="date"),
        *fields.moment("Due", "due", today + (situation.due_day - situation.start_day)),
    )
    unfinished = f"The present order still has {situation.remaining:,} units to go. It will be closed."
    body = [
        order,
        ui.caption("The machines, prices, requirements and running plan stay as they are."),
        ui.note(unfinished, "warn") if situation.remaining else None,
    ]
    return Dialog("Start the next order", body, [submit(tap.screen, "Start the order", start_next.id())])


@action("supervisor", in_trial=True)
def start_next(tap: Tap) -> Done:
    form, product = tap.form, tap.screen.situation.order.product
    quantity, start, due = form.count("quantity"), form.day("start"), fields.moment_in(form, "due")
    order = Order(name=form.text("name"), product=product, quantity=quantity, start=start, due=due)
    return report(tap, NextOrder(type="next_order", at=NOW, order=order))
