"""Reading a line's order book, and changing its queue."""

import hashlib
import uuid
from dataclasses import dataclass
from urllib.parse import urlencode

from flask import request

from dashboard.errors import Conflict
from dashboard.frame import person
from dashboard.installation import Services
from dashboard.service import Snapshot, request_of
from dashboard.web.api.route import KEY, LINE, Parameter, Recorded, Route, json_body, once, seen_entry, uploaded_file
from solver import CaseError
from solver.domain import Event, Model, Order, Queue, as_json, parse
from solver.files import FileImport, Question, Unclear
from solver.orders import OrderBook, accepted_book, events_to_merge, events_to_requeue, merged_list
from solver.results import NotInJson, Result
from solver.timeline import OrderLives, order_lives

_SEEN = Parameter(
    "query", "integer", "The book's `entry` when it was read. A change made since then is not overwritten."
)
_PREVIEW = {"preview": Parameter("query", "boolean", "With true, only say what would change.")}


class NewQueue(Model):
    queue: Queue


@dataclass(frozen=True, kw_only=True)
class AcceptedBook(OrderBook):
    """`orders` has the present order first. `queue` has the waiting orders as they were given."""

    entry: int
    queue: tuple[Order, ...]
    more_overtime: NotInJson[None] = None


@dataclass(frozen=True)
class ListedOrder(Result):
    id: str
    what: str  # added, changed, unchanged, left_out, removed or kept
    why: str


@dataclass(frozen=True)
class ImportedList(Result):
    entry: int
    changed: bool
    orders: tuple[ListedOrder, ...]
    remarks: tuple[str, ...]


def book(services: Services, line: str) -> AcceptedBook:
    """The accepted order book, with each order's times as things stand."""
    log = services.store.log(line)
    situation = services.store.live(log).situation
    if situation.workdays.whole_days or not situation.line.machines:
        raise Conflict("An order book needs machines and shifts. Give this line both in Set-up.")
    return AcceptedBook(**vars(accepted_book(situation)), entry=log.head.number, queue=situation.queue)


def queue(services: Services, line: str) -> Recorded:
    """Replace the waiting orders. Booked overtime, and the accepted plans of the orders that stay, are kept."""
    person().require("supervisor")
    seen, new = seen_entry(), parse(NewQueue, json_body(large=True))
    entries = services.store.record(
        line, lambda now: events_to_requeue(now.situation, new.queue), person(), once(as_json(new)), seen
    )
    return Recorded(entry=_last(services, line, entries))


def orders(services: Services, line: str) -> OrderLives:
    """Every order with its status. Those that have ended have their real date and cost beside the promised."""
    return order_lives(services.store.live(services.store.log(line)).timeline)


def order_list(services: Services, line: str) -> ImportedList:
    """Merge an ERP's list of orders. The body is the file, and query parameters answer what it leaves open."""
    person().require("supervisor")
    answers, store = {key: value for key, value in request.args.items() if key != "preview"}, services.store
    data, file_import = uploaded_file(), FileImport(answers, services.remembered.get(f"mappings/{line}"))
    before = store.live(store.log(line))
    try:
        merge, entries = merged_list(before.timeline, data, file_import), []
    except Unclear as unclear:
        raise CaseError(*map(_as_parameter, unclear.questions), *unclear.others) from None

    def events(now: Snapshot) -> list[Event]:
        if (now.situation.order, now.situation.queue) != (before.situation.order, before.situation.queue):
            raise Conflict("The orders have changed at this very moment. Send the list again.")
        return events_to_merge(now.situation, merge)

    if request.args.get("preview", "false") == "false":
        content = [hashlib.sha256(data).hexdigest(), answers]
        entries = store.record(line, events, person(), once(content) or request_of(person(), uuid.uuid4().hex, content))
    rows = tuple(ListedOrder(*row) for row in merge.rows)
    return ImportedList(_last(services, line, entries), bool(entries), rows, tuple(file_import.remarks))


def _as_parameter(question: Question) -> str:
    options = "; ".join(f"{urlencode({question.key: key})} ({text})" for key, text in question.options.items())
    return f"{question.text} Say which with a query parameter: {options}."


def _last(services: Services, line: str, entries: list[int]) -> int:
    """The last of the new entries. If nothing had to change, the line's own last."""
    return entries[-1] if entries else services.store.log(line).head.number


ROUTES = [
    Route("get", f"{LINE}/book", book),
    Route("put", f"{LINE}/queue", queue, NewQueue, KEY | {"seen": _SEEN}),
    Route("get", f"{LINE}/orders", orders),
    Route("post", f"{LINE}/orders", order_list, parameters=KEY | _PREVIEW),
]
