"""An order book as people read it: each order with its plan and its times."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from solver.domain.events import Structure
from solver.domain.order import Order
from solver.plans.plan import Plan

Status = Literal["optimal", "time_limit", "infeasible", "accepted"]


class OrderPlan(NamedTuple):
    """How the machines are set for an order. Costs are per unit."""

    structure: Structure
    states: Mapping[str, str]
    cycle_s: float
    tool_cost: float
    energy_cost: float

    @classmethod
    def of(cls, plan: Plan) -> "OrderPlan":
        return cls(plan.structure, plan.states, plan.cycle_s, plan.tool_cost, plan.energy_cost)

    def to_dict(self) -> dict[str, Any]:
        covers = [assignment.model_dump() for assignment in self.structure]
        return self._asdict() | {"structure": covers, "states": dict(self.states)}


@dataclass(frozen=True, kw_only=True)
class BookedOrder:
    order: Order
    units: float  # left to make
    plan: OrderPlan | None  # None for a present order that is complete
    changeover_h: float
    changeover_from: datetime
    changeover_to: datetime
    start_at: datetime  # of its first unit
    finish_at: datetime
    late_h: float  # working hours, not weighted
    in_hand_h: float  # working hours from its finish to its due time
    days_late: int  # on the calendar
    line_free_by: datetime | None  # it is late if the present order ends after this; None if it is late anyhow

    @property
    def id(self) -> str | None:
        return self.order.id

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "product": self.order.product,
            "changeover_h": self.changeover_h,
            "start_at": self.start_at.isoformat(),
            "finish_at": self.finish_at.isoformat(),
            "late_h": self.late_h,
            "days_late": self.days_late,
            "plan": self.plan and self.plan.to_dict(),
        }


@dataclass(frozen=True, kw_only=True)
class OvertimeOffer:
    """The same book with overtime after due times too. It is no less late in working hours, but ends sooner."""

    book: "OrderBook"
    overtime_h: float  # these two come on top of the book's own
    cost: float
    days_gained: float  # on the calendar, over all late orders

    def to_dict(self) -> dict[str, Any]:
        return {
            "overtime_h": self.overtime_h,
            "cost": self.cost,
            "days_gained": self.days_gained,
            "overtime": self.book.to_dict()["overtime"],
            "finish_at": {each.id: each.finish_at.isoformat() for each in self.book.late},
        }


@dataclass(frozen=True, kw_only=True)
class OrderBook:
    """`late_h` is weighted. `problems` says why a book that is `infeasible` has no orders."""

    status: Status
    late_h: float = 0
    cost: float = 0
    calm_cost: float = 0  # of every order on the cheapest plan that was looked at, without changeovers or overtime
    overtime_h: float = 0
    overtime: Mapping[date, float] = field(default_factory=dict)  # hours, from now on
    orders: tuple[BookedOrder, ...] = ()
    more_overtime: OvertimeOffer | None = None
    assumptions: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    booking: Mapping[str, Any] = field(default_factory=dict)  # what a `queue` event carries to accept this book

    @property
    def late(self) -> list[BookedOrder]:
        return [each for each in self.orders if each.late_h]

    @property
    def changeover_h(self) -> float:
        return sum(each.changeover_h for each in self.orders)

    def to_dict(self) -> dict[str, Any]:
        """The book as `taktboard sequence --json` prints it."""
        return {
            "status": self.status,
            "late_h": self.late_h,
            "cost": self.cost,
            "overtime_h": self.overtime_h,
            "overtime": {day.isoformat(): hours for day, hours in self.overtime.items()},
            "orders": [each.to_dict() for each in self.orders],
            "more_overtime": self.more_overtime and self.more_overtime.to_dict(),
            "assumptions": list(self.assumptions),
            "problems": list(self.problems),
        }
