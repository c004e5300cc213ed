"""What is to be made, and what a plan must meet."""

from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from solver import wording
from solver.domain.fields import (
    Amount,
    AtMost,
    Id,
    Model,
    Moment,
    Name,
    Quantity,
    Share,
    StateIds,
    Whole,
    date_of,
    lies_before,
    require_unique,
)
from solver.language import marked, tr
from solver.limits import MAX_ORDER_DAYS, MAX_QUEUE

Criterion = Literal["cycle_s", "tool_cost", "energy_cost", "total_cost"]
Objective = Literal[Criterion, "order_cost", "expected_cost"]
RINGS: tuple[Criterion, ...] = get_args(Criterion)


class Order(Model):
    """`start` and `due` are dates or instants. `weight` is what an hour late counts for in the order book.

    `made` is the part of `quantity` that was made before the order came to this line's account.
    """

    id: Id | None = None
    name: Name = ""
    product: Id | None = None
    quantity: Quantity
    made: Whole = 0
    start: Moment
    due: Moment
    weight: Annotated[float, Field(strict=True, ge=0, le=1e6)] = 1

    @model_validator(mode="after")
    def _span(self) -> Self:
        if lies_before(self.due, self.start):
            raise ValueError(
                tr("due ({due}) lies before start ({start}). Move one of them", due=self.due, start=self.start)
            )
        if (date_of(self.due) - date_of(self.start)).days > MAX_ORDER_DAYS:
            raise ValueError(tr("from start to due is over the limit of 3 years. Split the order"))
        if self.made >= self.quantity:
            raise ValueError(
                tr(
                    "made ({made}) leaves nothing of quantity ({quantity}) to make. "
                    "Give the whole order's quantity, and the part of it that is made already",
                    made=wording.whole(self.made),
                    quantity=wording.whole(self.quantity),
                )
            )
        return self


def _identified(orders: tuple[Order, ...]) -> tuple[Order, ...]:
    for index, order in enumerate(orders):
        if order.id is None:
            raise ValueError(tr("waiting order number {number} has no id. Give each its own", number=index + 1))
    require_unique(
        (str(order.id) for order in orders), marked("the order id {id} is used more than once. Give each its own")
    )
    return orders


Queue = Annotated[tuple[Order, ...], AtMost(MAX_QUEUE, "waiting orders"), AfterValidator(_identified)]


def _ordered(ring: tuple[float | None, float | None]) -> tuple[float | None, float | None]:
    low, high = ring
    if low is not None and high is not None and low > high:
        raise ValueError(
            tr(
                "the lower limit ({low}) is above the upper limit ({high}). Swap them, or change one",
                low=wording.with_marks(f"{low:g}"),
                high=wording.with_marks(f"{high:g}"),
            )
        )
    return ring


Ring = Annotated[tuple[Amount | None, Amount | None], AfterValidator(_ordered)]


class Rings(Model):
    cycle_s: Ring | None = None
    tool_cost: Ring | None = None
    energy_cost: Ring | None = None
    total_cost: Ring | None = None

    def ring(self, criterion: str) -> tuple[float | None, float | None]:
        """Open at both ends where none is set, as for `order_cost`, which has no ring."""
        return getattr(self, criterion, None) or (None, None)


class Requirements(Rings):
    """Every requirement is optional, and None means that it is not set."""

    minimise: Objective | None = None
    pinned: StateIds | None = None
    max_changes: Whole | None = None
    max_power_kw: Amount | None = None
    reserve_days: Whole | None = None
    min_on_time: Share | None = None

    def replaced(self, changes: "Requirements") -> "Requirements":
        """These requirements, with those that `changes` names put in their place."""
        return self.model_copy(update={name: getattr(changes, name) for name in changes.model_fields_set})
