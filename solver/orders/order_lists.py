"""An ERP's list of orders, merged into a running line or into a case."""

from collections.abc import Mapping
from pathlib import Path

from solver.domain import NOW, Case, Event, OrderChange
from solver.errors import CaseError
from solver.files import FileImport, KnownOrders, Merge, load, merge_order_list, parse_case
from solver.language import tr
from solver.orders.book_events import events_to_requeue
from solver.plans import Situation
from solver.timeline import Timeline

_ABOUT_ORDERS = ("order", "next_order", "queue", "switch")


def merged_list(timeline: Timeline, data: bytes, file_import: FileImport) -> Merge:
    """Raises CaseError for a list that is wrong, or that leaves a question open."""
    situation = timeline.situation
    if situation.workdays.whole_days:
        raise CaseError(tr("A list of orders needs a calendar with shifts. Give the line its shifts first."))
    present = {situation.order.id: situation.produced}
    made = present | {order.id: units for order in situation.queue if (units := situation.progress_of(order).units)}
    ended = {name: each.ending for each in timeline.ended if (name := each.order.id)}
    for order in (situation.order, *situation.queue):
        ended.pop(order.id or "", None)
    known = KnownOrders(situation.line, situation.today, situation.order, situation.queue, made, ended)
    return merge_order_list(data, file_import, known)


def events_to_merge(situation: Situation, merge: Merge) -> list[Event]:
    """There are none if the list changes nothing."""
    old, new = situation.order, merge.present
    quantity, due = None if new.quantity == old.quantity else new.quantity, None if new.due == old.due else new.due
    first = [OrderChange(type="order", at=NOW, quantity=quantity, due=due)] if quantity or due else []
    return events_to_requeue(situation, merge.queue, first)


def with_order_list(case: Case, data: bytes, file_import: FileImport) -> Case:
    """As of its last event. Unless events concern its orders, its own `queue` takes the list."""
    timeline = Timeline(case)
    merge, situation = merged_list(timeline, data, file_import), timeline.situation
    for row in merge.rows:
        if row.what in ("left_out", "removed"):
            file_import.remark(tr("Order {id}: {remark}", id=row.id, remark=row.why))
    if any(event.type in _ABOUT_ORDERS for event in case.events):
        events = events_to_merge(situation, merge)
    elif case.events:  # the past stays as it was
        case = case.model_copy(update={"queue": merge.queue})
        events = events_to_merge(Timeline(case).situation, merge)
    else:
        return parse_case(dict(case) | {"order": merge.present, "queue": merge.queue})
    return parse_case(dict(case) | {"events": (*case.events, *(event.dated(situation.now) for event in events))})


def load_case(
    path: str | Path,
    *,
    states: str | Path | None = None,
    assume: Mapping[str, str] | None = None,
    orders: str | Path | None = None,
) -> Case:
    """From a .json file or a workbook. A `states` table replaces those of the machines that it names.

    `orders` is an ERP's list, which is merged as the dashboard's import does. `assume` answers what a file leaves
    open, such as {"dates": "dmy"}; the CaseError says what can be answered.
    """
    return load_files(path, states, orders, FileImport(assume or {}))


def load_files(path: str | Path, states: str | Path | None, orders: str | Path | None, file_import: FileImport) -> Case:
    return load(path, states, file_import, (orders, with_order_list) if orders else None)
