"""Reading a line's order book, and replacing its queue."""

from dataclasses import dataclass

from dashboard.errors import Conflict
from dashboard.frame import person
from dashboard.installation import Services
from dashboard.service import events_to_requeue
from dashboard.web.api.route import KEY, LINE, Parameter, Recorded, Route, json_body, once, seen_entry
from solver.domain import Model, Order, Queue, as_json, parse
from solver.orders import OrderBook, accepted_book
from solver.results import NotInJson

_SEEN = Parameter(
    "query", "integer", "The book's `entry` when it was read. A change made since then is not overwritten."
)


class NewQueue(Model):
    queue: Queue


@dataclass(frozen=True, kw_only=True)
class AcceptedBook(OrderBook):
    """`orders` has the present order first. `queue` has the waiting orders as they were given."""

    entry: int
    queue: tuple[Order, ...]
    more_overtime: NotInJson[None] = None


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
    seen, new = seen_entry(), parse(NewQueue, json_body())
    [entry] = services.store.record(
        line, lambda now: events_to_requeue(now.situation, new.queue), person(), once(as_json(new)), seen
    )
    return Recorded(entry=entry)


ROUTES = [Route("get", f"{LINE}/book", book), Route("put", f"{LINE}/queue", queue, NewQueue, KEY | {"seen": _SEEN})]
