"""The order book on a running line: its background searches, and the events that change it."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from dashboard.errors import Conflict
from dashboard.service.snapshot import Snapshot
from solver import CaseError
from solver.domain import NOW, Count, Event, Order, QueueChange, Switch, parse, plan_event
from solver.errors import quoted
from solver.orders import Booking, OrderBook, accepted_book, brought_up_to_date
from solver.plans import Situation
from solver.search import Budget
from solver.timeline import after_event

T = TypeVar("T")


def forecast(snapshot: Snapshot, budget: Budget) -> Iterator[OrderBook]:
    """The accepted book as things stand."""
    try:
        yield accepted_book(snapshot.situation)
    except CaseError as error:
        yield OrderBook(status="infeasible", problems=error.problems)


class Attempt(NamedTuple, Generic[T]):
    """A search that a person has asked for. Cancelling `budget` ends it with the best so far."""

    budget: Budget
    began: float
    best: T | None = None
    problems: Sequence[str] = ()


def attempt(
    search: Callable[[Situation, Budget], Iterator[T]], seconds: float, snapshot: Snapshot, outer: Budget
) -> Iterator[Attempt[T]]:
    """Runs a search for `seconds`, yielding its best so far. Stopping it early keeps that result."""
    so_far = Attempt[T](Budget(seconds), time.monotonic())
    outer.interrupt = so_far.budget.cancel
    outer.check()
    yield so_far
    try:
        for best in search(snapshot.situation, so_far.budget):
            yield so_far._replace(best=best)
    except CaseError as error:
        yield so_far._replace(problems=error.problems)


def events_to_requeue(situation: Situation, queue: Sequence[Order], first: Sequence[Event] = ()) -> list[Event]:
    """For a queue that was changed by hand, after the events in `first`.

    The booked overtime stays, and so do the accepted plans of the orders that stay.
    """
    if not queue:
        return [*first, _queue(queue)]
    situation = _after(situation, first)
    products = {order.id: order.product for order in situation.queue}
    kept = [situation.order.id, *(order.id for order in queue if products.get(order.id, "") == order.product)]
    booking = Booking(
        in_hand_h=situation.book_in_hand_h,
        plans={name: dict(states) for name, states in situation.book_plans.items() if name in kept},
        overtime={day.isoformat(): hours for day, hours in situation.book_overtime.items() if day >= situation.today},
    )
    book = accepted_book(changed := _after(situation, [_queue(queue, booking)]))
    late = [name for name in book.booking.get("late", ()) if name != changed.order.id or name in situation.book_late]
    need = _need(replace(changed, book_late=tuple(late)), book)
    return [*first, _queue(queue, booking | need | Booking(late=late))]


def events_to_accept(
    situation: Situation,
    book: OrderBook,
    *,
    more_overtime: bool = False,
    new: Order | None = None,
) -> list[Event]:
    """A proposal becomes the accepted book, and its first order gets its plan. `new` is an order that it adds."""
    first, *waiting = (each.order for each in book.orders)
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
    if as_shown.problems:
        raise Conflict(" ".join(["Not accepted.", *as_shown.problems]))
    return [*events, _queue(waiting, booking), *applied]


def events_to_start(situation: Situation, name: str, counted: int | None = None) -> list[Event]:
    """A waiting order starts, on the plan that the book has for it. `counted` corrects the present order's count."""
    if name not in (order.id for order in situation.queue):
        raise Conflict(f"Order {quoted(name)} is not waiting any more. Look at the order book.")
    events: list[Event] = [] if counted is None else [Count(type="count", at=NOW, produced=counted)]
    switched = _after(situation, [*events, Switch(type="switch", at=NOW, id=name)])
    accepted = name in situation.book_plans and not switched.failed
    book = accepted_book(replace(switched, run=None) if accepted else switched)
    events.append(parse(Switch, {"type": "switch", "at": NOW, "id": name, **_need(switched, book)}))
    # Which cover to use is for a person to choose, on Dispatch.
    if book.orders and (plan := book.orders[0].plan) and not switched.failed:
        events.append(plan_event(plan.structure, plan.states, {}))
    return events


def _need(situation: Situation, book: OrderBook) -> Booking:
    """When the book needs the present order. Nothing if it is late and nobody has accepted that."""
    if not book.orders or (book.orders[0].late_h and situation.order.id not in situation.book_late):
        return Booking()
    return Booking(need_by=book.booking["need_by"], need_weight=book.booking["need_weight"])


def _queue(queue: Sequence[Order], booking: Booking | None = None) -> QueueChange:
    return parse(QueueChange, {"type": "queue", "at": NOW, "queue": tuple(queue), **(booking or {})})


def _after(situation: Situation, events: Sequence[Event]) -> Situation:
    for event in events:
        situation = after_event(situation, event.dated(situation.now))
    return situation
