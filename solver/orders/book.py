"""An order book as people read it: each order with its plan and its times."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple, TypedDict

from pydantic import computed_field

from solver.domain import Order, Structure
from solver.plans import POOR_CHANCE, Plan
from solver.results import Instant, NotInJson, Result

BookStatus = Literal["optimal", "time_limit", "infeasible", "accepted"]


class Booking(TypedDict, total=False):
    """What a `queue` event carries to accept a book."""

    need_by: str | None
    need_weight: float | None
    in_hand_h: float
    overtime: dict[str, float]
    plans: dict[str, dict[str, str]]
    covers: dict[str, Structure]
    late: list[str]


class Unplanned(NamedTuple):
    order: Order
    why: str
    is_mistyped: bool = False  # it reaches beyond ten years


@dataclass(frozen=True)
class OrderPlan(Result):
    """How the machines are set for an order. Costs are per unit."""

    structure: Structure
    states: Mapping[str, str]
    cycle_s: float
    tool_cost: float
    energy_cost: float

    @classmethod
    def of(cls, plan: Plan) -> "OrderPlan":
        return cls(plan.structure, plan.states, plan.cycle_s, plan.tool_cost, plan.energy_cost)


@dataclass(frozen=True, kw_only=True)
class BookedOrder(Result):
    order: NotInJson[Order]
    units: NotInJson[float]  # left to make
    plan: OrderPlan | None  # None for a present order that is complete, or that has no plan
    changeover_h: float
    changeover_from: NotInJson[datetime]
    changeover_to: NotInJson[datetime]
    start_at: Instant  # of its first unit
    finish_at: Instant
    # With failure rates: the medians with breakdowns, and the chance of keeping its due time.
    likely_start_at: Instant | None = None
    likely_finish_at: Instant | None = None
    on_time_chance: float | None = None
    late_h: float  # working hours, not weighted
    in_hand_h: NotInJson[float]  # working hours from its finish to its due time
    days_late: int  # on the calendar
    line_free_by: NotInJson[datetime | None]  # it is late if the present order ends after this; None if late anyhow

    @property
    def is_endangered(self) -> bool:
        """Whether it is on time if nothing breaks, but with a poor chance."""
        return not self.late_h and self.on_time_chance is not None and self.on_time_chance < POOR_CHANCE

    @property
    def shown_start(self) -> datetime:
        return self.likely_start_at or self.start_at

    @property
    def shown_finish(self) -> datetime:
        """The finish that people see first."""
        return self.likely_finish_at or self.finish_at

    @computed_field
    @property
    def product(self) -> str | None:
        return self.order.product

    @computed_field
    @property
    def id(self) -> str | None:
        return self.order.id


@dataclass(frozen=True, kw_only=True)
class OvertimeOffer(Result):
    """The same book with overtime after due times too. It is no less late in working hours, but ends sooner."""

    book: NotInJson["OrderBook"]
    overtime_h: float  # these two come on top of the book's own
    cost: float
    days_gained: float  # on the calendar, over all late orders

    @computed_field
    @property
    def overtime(self) -> Mapping[date, float]:
        return self.book.overtime

    @computed_field
    @property
    def finish_at(self) -> dict[str, Instant]:
        """Of each late order, by its id. A present order without one goes by "null"."""
        return {each.id or "null": each.finish_at for each in self.book.late}


@dataclass(frozen=True, kw_only=True)
class OrderBook(Result):
    """`late_h` is weighted.

    A book is `infeasible` if some order has no plan: `problems` says why. A running line's book then has the others.
    """

    status: BookStatus
    late_h: float = 0
    cost: float = 0
    expected_cost: float | None = None  # with breakdowns, booked overtime and lateness, on a line that minimises it
    calm_cost: NotInJson[float] = 0  # of every order on its cheapest plan, without changeovers or overtime
    overtime_h: float = 0
    overtime: Mapping[date, float] = field(default_factory=dict)  # hours, from now on
    orders: tuple[BookedOrder, ...] = ()
    more_overtime: OvertimeOffer | None = None
    assumptions: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    unplanned: NotInJson[tuple[Unplanned, ...]] = ()
    booking: NotInJson[Booking] = field(default_factory=Booking)

    @property
    def planned(self) -> tuple[BookedOrder, ...]:
        """Without a present order that only holds its place."""
        return self.orders if self.can_be_accepted else self.orders[1:]

    @property
    def late(self) -> list[BookedOrder]:
        return [each for each in self.planned if each.late_h]

    @property
    def can_be_accepted(self) -> bool:
        """Whether the present order has its plan. Waiting orders without one stay at the end of the queue."""
        return bool(self.orders) and all(each.order is not self.orders[0].order for each in self.unplanned)

    @property
    def changeover_h(self) -> float:
        return sum(each.changeover_h for each in self.orders)
