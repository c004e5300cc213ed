"""Reading a line's order book, and replacing its queue."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from dashboard.errors import Conflict
from dashboard.service.line_log import LineLog
from dashboard.service.order_book import requeued
from dashboard.service.services import Services
from dashboard.service.snapshot import Snapshot
from dashboard.web.access import person
from dashboard.web.api import models
from dashboard.web.api.route import KEY, LINE, Parameter, Route, number, once
from dashboard.web.bodies import json_body
from solver.domain.case import as_json
from solver.domain.events import Assignment
from solver.domain.fields import Model
from solver.domain.order import Order, Queue
from solver.domain.parsing import parse
from solver.orders.sequencing import accepted_book

_SEEN = Parameter(
    "query", "integer", "The book's `entry` when it was read. A change made since then is not overwritten."
)


class NewQueue(Model):
    queue: Queue


class OrderPlan(BaseModel):
    structure: list[Assignment]
    states: dict[str, str]
    cycle_s: float
    tool_cost: float
    energy_cost: float


class BookedOrder(BaseModel):
    id: str | None
    product: str | None
    changeover_h: float
    start_at: datetime
    finish_at: datetime
    late_h: float
    days_late: int
    plan: OrderPlan | None


class OrderBook(BaseModel):
    entry: int
    status: Literal["accepted", "infeasible"]
    late_h: float = Field(description="Weighted")
    cost: float
    overtime_h: float
    overtime: dict[date, float]
    orders: list[BookedOrder] = Field(description="The present order, then the waiting ones")
    queue: list[Order] = Field(description="The waiting orders as they were given")
    assumptions: list[str]
    problems: list[str]


def book(services: Services, line: str) -> Any:
    """The accepted order book, with each order's times as things stand."""
    log = services.plant.log(line)
    situation = services.plant.live(log).situation
    if situation.workdays.whole_days or not situation.line.machines:
        raise Conflict("An order book needs machines and shifts. Give this line both in Set-up.")
    figures = accepted_book(situation).to_dict()
    del figures["more_overtime"]
    return {"entry": log.head.number, **figures, "queue": [as_json(order) for order in situation.queue]}


def queue(services: Services, line: str) -> Any:
    """Replace the waiting orders. Booked overtime, and the accepted plans of the orders that stay, are kept."""
    person().require("supervisor")
    plant, seen, new = services.plant, number("seen"), parse(NewQueue, json_body())

    def events(log: LineLog) -> list[dict[str, Any]]:
        return requeued(Snapshot(log, plant.now(log)).situation, new.queue)

    [entry] = plant.record(line, events, person(), once(as_json(new)), None if seen is None else int(seen))
    return {"entry": entry}


ROUTES = [
    Route("get", f"{LINE}/book", book, OrderBook),
    Route("put", f"{LINE}/queue", queue, models.Recorded, NewQueue, KEY | {"seen": _SEEN}),
]
