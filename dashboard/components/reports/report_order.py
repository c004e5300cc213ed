"""The order's quantity or due date has changed, or the next order starts."""

from dashboard.components.line_fields import made_field, made_in
from dashboard.components.reports.common import annotated, report, submit, when_and_note
from dashboard.frame import Done, Tap, action
from dashboard.service import Snapshot
from dashboard.widgets import Dialog, fields, ui
from solver.domain import NOW, Event, NextOrder, Order, OrderChange
from solver.language import plural, tr, tr_as
from solver.orders import events_to_requeue
from solver.timeline import event_text


@action("operator", in_trial=True)
def ask(tap: Tap) -> Dialog:
    screen = tap.screen
    order = screen.situation.order
    body = fields.group(
        fields.field(tr("Quantity"), "quantity", order.quantity),
        *fields.moment(tr("Due"), "due", order.due),
        made_field(order),
    )
    buttons = [
        ui.button(tr("Start another order instead"), ask_next.id()),
        submit(screen, tr("Change the order"), change.id()),
    ]
    return Dialog(tr("Change the order"), [body, when_and_note(screen)], buttons)


@action("supervisor", in_trial=True)
def change(tap: Tap) -> Done:
    quantity, due = tap.form.count("quantity"), fields.moment_in(tap.form, "due")
    made = made_in(tap.form, quantity)
    new_due = None if due == tap.screen.situation.order.due else due
    event = annotated(tap, OrderChange(type="order", at=NOW, quantity=quantity, due=new_due))

    def events(snapshot: Snapshot) -> list[Event]:
        """A new due time ends the book's `need_by`, so that is worked out again."""
        situation = snapshot.situation
        changes = [event, *_already_made(snapshot, made, dated_back=not tap.screen.in_trial)]
        return events_to_requeue(situation, situation.queue, changes) if new_due and situation.need_by else changes

    return tap.record(events, event_text(event, tap.screen.situation.line))


def _already_made(snapshot: Snapshot, made: int, *, dated_back: bool) -> list[Event]:
    """It holds from the order's beginning, so that counts which include those units charge no shift with them."""
    ledger, situation = snapshot.timeline.ledger, snapshot.situation
    began = situation.workdays.clock.at(min([ledger.since, *(spell.start for spell in ledger.spells[:1])]))
    return (
        [] if made == situation.order.made else [OrderChange(type="order", at=began if dated_back else NOW, made=made)]
    )


@action("operator", in_trial=True)
def ask_next(tap: Tap) -> Dialog:
    situation = tap.screen.situation
    last, today = situation.order, situation.today
    order = fields.group(
        fields.field(tr("Order name"), "name", kind="text"),
        fields.field(tr("Quantity"), "quantity", last.quantity),
        fields.field(tr_as("noun", "Start"), "start", today, kind="date"),
        *fields.moment(tr("Due"), "due", today + (situation.due_day - situation.start_day)),
    )
    unfinished = plural(
        situation.remaining,
        "The present order still has {count} unit to go. It will be closed.",
        "The present order still has {count} units to go. It will be closed.",
    )
    body = [
        order,
        ui.caption(tr("The machines, prices, requirements and running plan stay as they are.")),
        ui.note(unfinished, "warn") if situation.remaining else None,
    ]
    return Dialog(tr("Start the next order"), body, [submit(tap.screen, tr("Start the order"), start_next.id())])


@action("supervisor", in_trial=True)
def start_next(tap: Tap) -> Done:
    form, product = tap.form, tap.screen.situation.order.product
    quantity, start, due = form.count("quantity"), form.day("start"), fields.moment_in(form, "due")
    order = Order(name=form.text("name"), product=product, quantity=quantity, start=start, due=due)
    return report(tap, NextOrder(type="next_order", at=NOW, order=order))
