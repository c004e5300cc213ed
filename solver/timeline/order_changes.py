"""The queue, and the change from one order or product to another."""

from dataclasses import replace

from solver.domain.case import book_problem
from solver.domain.events import QueueChange, Switch
from solver.domain.order import Order, Requirements
from solver.errors import CaseError, quoted, suggestion
from solver.plans.situation import Progress, Situation
from solver.timeline.plan_changes import with_overtime_booked
from solver.worktime.days import DAY
from solver.worktime.spans import seconds_in

_REMEMBERED = 7 * DAY  # of stops and extra time before an order begins


def checked(situation: Situation) -> Situation:
    """Raises CaseError unless the orders fit the line and its calendar."""
    if problem := book_problem(situation.line, situation.workdays.calendar, situation.order, situation.queue):
        raise CaseError(problem)
    return situation


def requiring(situation: Situation, changes: Requirements) -> Situation:
    """A ring that is the present product's own changes for that product."""
    situation = replace(situation, requirements=situation.requirements.replaced(changes))
    rings = {name: changes.ring(name) for name in changes.model_fields_set if name in situation.hidden_rings}
    if not rings:
        return situation
    products = tuple(
        product.model_copy(update={"requirements": product.requirements.model_copy(update=rings)})
        if product.id == situation.order.product
        else product
        for product in situation.line.products
    )
    return situation.with_line(products=products)


def new_queue(situation: Situation, event: QueueChange) -> Situation:
    waiting = {order.id for order in event.queue}
    situation = replace(
        situation,
        queue=event.queue,
        paused={name: made for name, made in situation.paused.items() if name in waiting},
        need_by=situation.workdays.end_of(event.need_by) if event.need_by else None,
        book_overtime=event.overtime or {},
        book_plans=event.plans or {},
        book_late=event.late,
    )
    return checked(situation) if event.overtime is None else with_overtime_booked(checked(situation))


def next_order(situation: Situation, order: Order) -> Situation:
    """The present order is closed, finished or not."""
    return with_overtime_booked(_started(situation, order))


def switched(situation: Situation, event: Switch) -> Situation:
    waiting = {str(order.id): order for order in situation.queue}
    if event.id == situation.order.id:
        raise CaseError(f"order {quoted(event.id)} is the present one already. Name a waiting order.")
    if event.id not in waiting:
        raise CaseError(f"no order {quoted(event.id)} is waiting. {suggestion(event.id, waiting)}")
    if situation.remaining:
        name = situation.order.id or _unused(situation.order.name[:90].replace("\n", " ").strip() or "paused", waiting)
        situation = replace(
            situation,
            queue=(situation.order.model_copy(update={"id": name}), *situation.queue),
            paused={**situation.paused, name: Progress(situation.produced, situation.part_made)},
        )
    need_by = situation.workdays.end_of(event.need_by) if event.need_by else None
    return with_overtime_booked(replace(_started(situation, waiting[event.id]), need_by=need_by))


def _unused(name: str, taken: dict[str, Order]) -> str:
    return next(each for each in (name, *(f"{name} {n + 2}" for n in range(len(taken)))) if each not in taken)


def _started(before: Situation, order: Order) -> Situation:
    """The plan and the pins stay unless the machines now need other tables."""
    situation = before.making(order)
    products = before.order.product, order.product
    changeover_s = seconds_in(before.line.changeover_hours(*products))
    situation = replace(
        situation,
        workdays=before.workdays.forgetting(min(before.today, situation.start_day) - _REMEMBERED),
        queue=tuple(waiting for waiting in before.queue if waiting.id != order.id),
        paused={name: made for name, made in before.paused.items() if name != order.id},
        changeover_left_s=before.changeover_left_s if products[0] == products[1] else changeover_s,
        book_overtime={day: hours for day, hours in before.book_overtime.items() if day >= before.today},
    )
    if checked(situation).product_line == before.product_line:
        return replace(situation, run=before.run, nominal=before.nominal)
    return situation.requiring(pinned=None)
