"""The events that change a running line's order book: by hand, by accepting a proposal, and by starting an order."""

from collections.abc import Sequence
from dataclasses import replace

from solver.domain import NOW, Count, Event, Order, QueueChange, Switch, as_json, parse, plan_event
from solver.errors import CaseError, quoted
from solver.language import tr
from solver.orders.book import Booking, OrderBook, OrderPlan
from solver.orders.sequencing import accepted_book, brought_up_to_date
from solver.plans import Situation, evaluate
from solver.timeline import after_event


def events_to_requeue(situation: Situation, queue: Sequence[Order], first: Sequence[Event] = ()) -> list[Event]:
    """For a queue that was changed by hand, after the events in `first`. There are none if nothing changes.

    The booked overtime stays, and so do the accepted plans of the orders that stay. No lateness is accepted by it.
    """
    needed = situation.need_by
    situation = _after(situation, first)
    if tuple(queue) == situation.queue and needed == situation.need_by:
        return list(first)
    if not queue:
        return [*first, _queue(queue)]
    before = {order.id: order for order in situation.queue}
    kept = [situation.order.id, *(o.id for o in queue if o.id in before and before[o.id].product == o.product)]
    booking = Booking(
        in_hand_h=situation.book_in_hand_h,
        plans={name: dict(states) for name, states in situation.book_plans.items() if name in kept},
        overtime={day.isoformat(): hours for day, hours in situation.book_overtime.items() if day >= situation.today},
        late=[name for name in situation.book_late if name in kept],
    )
    if covers := {name: each for name, each in situation.book_covers.items() if name in kept[1:]}:
        booking["covers"] = covers
    book = accepted_book(changed := _after(situation, [_queue(queue, booking)]))
    if wrong := [each.why for each in book.unplanned if each.is_mistyped and each.order not in situation.queue]:
        raise CaseError(*wrong)
    need = _need(changed, book)
    if needed is None and not first and situation.queue and need == _need(situation, accepted_book(situation)):
        need = Booking()  # the edit has no bearing on the present order, so it leaves that as it was
    is_behind = not book.can_be_accepted or any(each.id not in changed.book_late for each in book.late)
    if is_behind and situation.need_by:  # the edit must not hand the present order the time that it has lost
        deadline = _after(situation, [_queue(queue, booking | need)]).deadline
        if situation.need_by < deadline:
            need = Booking(need_by=situation.need_by.isoformat(), need_weight=situation.need_weight)
    return [*first, _queue(queue, booking | need)]


def events_to_accept(
    situation: Situation,
    book: OrderBook,
    *,
    more_overtime: bool = False,
    new: Order | None = None,
) -> list[Event]:
    """A proposal becomes the accepted book, and its first order gets its plan. `new` is an order that it adds."""
    first, *waiting = *(each.order for each in book.orders), *(each.order for each in book.unplanned)
    events: list[Event] = []
    if new and new.id and new.id == first.id:
        events += [_queue([*situation.queue, new]), Switch(type="switch", at=NOW, id=new.id)]
    situation = _after(situation, events)
    if more_overtime and book.more_overtime:
        book = book.more_overtime.book
    plan = book.orders[0].plan
    applied = [plan_event(plan.structure, plan.states, {}, chosen=True)] if plan else []
    booking, as_shown = book.booking, accepted_book(_after(situation, [_queue(waiting, book.booking), *applied]))
    if {each.id for each in as_shown.late} - {each.id for each in book.late}:  # the clock has moved on since
        as_shown = brought_up_to_date(replace(situation, queue=tuple(waiting)), book)
        booking = as_shown.booking
    if not as_shown.can_be_accepted:
        raise CaseError(" ".join([tr("Not accepted."), *as_shown.problems]))
    return [*events, _queue(waiting, booking), *applied]


def events_to_start(situation: Situation, name: str, counted: int | None = None, *, close: bool = False) -> list[Event]:
    """A waiting order starts, on the plan that the book shows for it.

    `counted` corrects the present order's count. If that is not complete, it is paused, or with `close` closed short.
    """
    if name not in (order.id for order in situation.queue):
        raise CaseError(tr("Order {id} is not waiting any more. Look at the order book.", id=quoted(name)))
    events: list[Event] = [] if counted is None else [Count(type="count", at=NOW, produced=counted)]
    situation = _after(situation, events)
    switch = Switch(type="switch", at=NOW, id=name, close=close)
    switched = _after(situation, [switch])
    plan = _plan_to_start(situation, switched, name)
    applied = [plan_event(plan.structure, plan.states, {})] if plan else []
    need = _need(switched, accepted_book(_after(switched, applied)))
    return [*events, parse(Switch, as_json(switch) | {"at": NOW, **need}), *applied]


def _plan_to_start(situation: Situation, switched: Situation, name: str) -> OrderPlan | None:
    """None if it would have to wait for a repair: how to go on is then for a person to choose, on Dispatch."""
    if situation.remaining or situation.queue[0].id != name:  # the book has it in another place
        done = replace(situation, produced=situation.order.quantity, finished_at=situation.now)
        situation = replace(
            done, queue=(switched.order, *switched.queue), paused={**situation.paused, **switched.paused}
        )
    shown = next((each.plan for each in accepted_book(situation).orders[1:2] if each.id == name), None)
    return shown if shown and evaluate(switched, shown.structure, shown.states) else None


def _need(situation: Situation, book: OrderBook) -> Booking:
    """When the book needs the present order. Nothing if it is late and nobody has accepted that."""
    if not book.can_be_accepted or (book.orders[0].late_h and situation.order.id not in situation.book_late):
        return Booking()
    return Booking(need_by=book.booking["need_by"], need_weight=book.booking["need_weight"])


def _queue(queue: Sequence[Order], booking: Booking | None = None) -> QueueChange:
    return parse(QueueChange, {"type": "queue", "at": NOW, "queue": tuple(queue), **(booking or {})})


def _after(situation: Situation, events: Sequence[Event]) -> Situation:
    for event in events:
        situation = after_event(situation, event.dated(situation.now))
    return situation
