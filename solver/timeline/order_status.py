"""Every order of a line, from waiting to its end, with what was promised and what came of it."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field, computed_field

from solver.account import EndedOrder, Ending, Ledger
from solver.domain import Order
from solver.results import Instant, Result
from solver.timeline.timeline import Timeline

OrderStatus = Literal["waiting", "running", "paused", Ending]


@dataclass(frozen=True)
class OrderLife(Result):
    id: str | None
    name: str
    product: str | None
    status: OrderStatus
    quantity: int
    made: int
    due_at: Annotated[Instant, Field(description="What was promised.")]
    ended_at: Annotated[Instant | None, Field(description="Its last unit, or when it was closed or cancelled.")]
    on_time: Annotated[bool | None, Field(description="Null unless it is finished.")]
    quoted_cost: Annotated[float | None, Field(description="The cost to finish of its first plan.")]
    cost: Annotated[float, Field(description="So far, on the same basis.")]


@dataclass(frozen=True)
class OrderLives(Result):
    """Those that have ended come first, in that order; then the present one and the queue."""

    orders: tuple[OrderLife, ...]

    @property
    def ended(self) -> list[OrderLife]:
        return [each for each in self.orders if each.ended_at]

    @computed_field(description="Of the finished orders. Null without any.")
    @property
    def on_time_share(self) -> float | None:
        judged = [each.on_time for each in self.orders if each.on_time is not None]
        return sum(judged) / len(judged) if judged else None


def order_lives(timeline: Timeline) -> OrderLives:
    situation, workdays = timeline.situation, timeline.situation.workdays

    def life(order: Order, status: OrderStatus, made: int, ledger: Ledger, end: EndedOrder | None = None) -> OrderLife:
        return OrderLife(
            order.id,
            order.name,
            order.product,
            status,
            order.quantity,
            made,
            due_at=workdays.clock.at(end.due) if end else workdays.end_of(order.due),
            ended_at=workdays.clock.at(end.at) if end else None,
            on_time=end.at <= end.due if end and status == "finished" else None,
            quoted_cost=ledger.forecast.cost if ledger.forecast else None,
            cost=ledger.total.cost + (end.cost_of_lateness if end else 0),
        )

    ended = [*timeline.ended, *([] if situation.remaining else [EndedOrder.of_the_present(situation, timeline.ledger)])]
    lives = [life(each.order, each.ending, each.made, each.ledger, each) for each in ended]
    if situation.remaining:
        lives.append(life(situation.order, "running", situation.produced, timeline.ledger))
    for order in situation.queue:
        ledger = timeline.paused.get(str(order.id))
        lives.append(
            life(order, "paused" if ledger else "waiting", situation.progress_of(order).units, ledger or Ledger())
        )
    return OrderLives(tuple(lives))
