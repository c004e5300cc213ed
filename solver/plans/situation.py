"""How things stand at one instant: all that planning needs to know of the past."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from fractions import Fraction
from typing import Any, NamedTuple

from solver.domain import RINGS, Assignment, Line, Order, Requirements, State, Structure
from solver.lazy import lazy
from solver.plans.plan import Plan
from solver.worktime import Exact, Spans, Workdays


@dataclass(frozen=True)
class Condition:
    """How a machine differs from its healthy self. Slowdown and wear are percentages."""

    slowdown: float = 0
    wear: float = 0
    measured: tuple[State, ...] | None = None  # in place of its own table
    measured_for: Mapping[str, tuple[State, ...]] = field(default_factory=dict)  # in place of a product's
    down: int = 0  # of its count
    failed: bool = False  # all are down
    until: datetime | None = None
    reason: str = ""


HEALTHY = Condition()


class Decision(NamedTuple):
    """How the order has gone since a person chose the running plan."""

    produced: int  # then
    corrections: int = 0  # of the estimate, by all counts since


@dataclass(frozen=True)
class Run:
    """The last applied plan, and what is left of the set-up for it."""

    structure: Structure
    states: Mapping[str, str]
    since: datetime
    setup_left_s: Mapping[Assignment, Exact] = field(default_factory=dict)
    lost_left_s: Exact = 0  # of a second shift's lost day
    # Seconds from the end of each date's last shift. None: a late plan, always at the cap.
    overtime: Mapping[date, Spans] | None = field(default_factory=dict)
    chosen: Decision | None = None  # until an event other than a count


class Progress(NamedTuple):
    units: int = 0
    part: Fraction = Fraction(0)  # of the unit in hand


@dataclass(frozen=True)
class Situation:
    line: Line  # at today's prices, with the healthy tables
    order: Order
    workdays: Workdays
    requirements: Requirements  # with the rings of the present product
    now: datetime
    conditions: Mapping[str, Condition] = field(default_factory=dict)
    produced: int = 0
    part_made: Fraction = Fraction(0)  # of the unit in hand
    finished_at: datetime | None = None  # the order's last unit, or the count that completed it
    run: Run | None = None
    nominal: Mapping[str, str] | None = None  # the states of the last plan without a cover, where a bridge leads
    hidden_rings: Mapping[str, Any] = field(default_factory=dict)  # the case's own, where the product's replace them
    changeover_left_s: Exact = 0
    queue: tuple[Order, ...] = ()
    paused: Mapping[str, Progress] = field(default_factory=dict)  # by the id of a waiting order
    # From the accepted order book: when it needs the present order, its hours of overtime, and each order's states.
    need_by: datetime | None = None
    need_weight: float | None = None  # of the orders that would be late after that
    book_in_hand_h: float = 0
    book_overtime: Mapping[date, float] = field(default_factory=dict)
    book_plans: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    book_covers: Mapping[str, Structure] = field(default_factory=dict)  # of waiting orders, until the repair
    book_late: tuple[str, ...] = ()  # the orders that were accepted as late
    usual_overtime_h: float | None = None  # the cap that comes back with the next order
    may_be_late: bool = False  # for a search that sets the due date, the reserve days and the least chance aside

    @property
    def remaining(self) -> int:
        return max(0, self.order.quantity - self.produced)

    @property
    def units_left(self) -> float:
        """The units still to make, Q. With shifts, the unit in hand counts as far as it is made."""
        return self.remaining if self.workdays.whole_days else max(0, self.remaining - float(self.part_made))

    @lazy
    def evaluated(self) -> dict[Hashable, Plan | None]:
        """The plans that `evaluate` has worked out. One tap asks for the running plan several times."""
        return {}

    @lazy
    def today(self) -> date:
        """The date that the present belongs to."""
        return self.workdays.date_of(self.now)

    @lazy
    def start_at(self) -> datetime:
        return self.workdays.instant(self.order.start)

    @lazy
    def due_at(self) -> datetime:
        return self.workdays.end_of(self.order.due)

    @property
    def start_day(self) -> date:
        return self.workdays.date_of(self.order.start)

    @property
    def due_day(self) -> date:
        """The last date with any time before the due time."""
        return self.workdays.date_at(self.workdays.clock.seconds(self.due_at) - 1)

    @property
    def deadline(self) -> datetime:
        """What "on time" is judged by: the time at which the accepted book needs the order, else its due time."""
        return self.need_by or self.due_at

    @property
    def deadline_weight(self) -> float:
        return self.need_weight if self.need_by and self.need_weight is not None else self.order.weight

    @property
    def reserve_days(self) -> int:
        """The working days to keep free before the deadline. None are left to keep if the book gives that."""
        return 0 if self.need_by else self.requirements.reserve_days or 0

    @property
    def minimises_expected_cost(self) -> bool:
        return self.requirements.minimise == "expected_cost"

    @lazy
    def product_line(self) -> Line:
        """The line as the present product passes through it."""
        return self.line.making(self.order.product)

    @property
    def failed(self) -> list[str]:
        """The machines that the present product needs and that are all out, in line order."""
        return [machine.id for machine in self.product_line.machines if self.condition(machine.id).failed]

    def condition(self, machine: str) -> Condition:
        return self.conditions.get(machine, HEALTHY)

    def working(self, machine: str) -> int:
        """How many of its count work."""
        condition = self.condition(machine)
        return 0 if condition.failed else self.line.by_id[machine].count - condition.down

    def measured(self, machine: str) -> tuple[State, ...] | None:
        """Its newly measured table for the present product, if it has one."""
        product, condition = self.line.product(self.order.product), self.condition(machine)
        return condition.measured_for.get(product.id) if product and product.states.get(machine) else condition.measured

    def table(self, machine: str) -> Sequence[State]:
        """The states that it has now."""
        return self.measured(machine) or (self.product_line.by_id.get(machine) or self.line.by_id[machine]).states

    def with_condition(self, machine: str, **changes: Any) -> "Situation":
        return replace(self, conditions={**self.conditions, machine: replace(self.condition(machine), **changes)})

    def requiring(self, **changes: Any) -> "Situation":
        return replace(self, requirements=self.requirements.model_copy(update=changes))

    def with_line(self, **changes: Any) -> "Situation":
        return replace(self, line=self.line.model_copy(update=changes))

    def with_order(self, **changes: Any) -> "Situation":
        """With these fields of the order changed. A new due time replaces the one that the book gave."""
        need_by = None if "due" in changes else self.need_by
        return replace(self, order=self.order.model_copy(update=changes), need_by=need_by)

    def with_calendar(self, **changes: Any) -> "Situation":
        calendar = self.workdays.calendar.model_copy(update=changes)
        return replace(self, workdays=replace(self.workdays, calendar=calendar))

    def with_product_rings(self) -> "Situation":
        """With the present product's rings in place of the case's own."""
        own = self.requirements.model_copy(update=self.hidden_rings)
        product = self.line.product(self.order.product)
        rings = {str(name): ring for name in RINGS if product and (ring := getattr(product.requirements, name))}
        hidden = {name: getattr(own, name) for name in rings}
        return replace(self, requirements=own.model_copy(update=rings), hidden_rings=hidden)

    def progress_of(self, waiting: Order) -> Progress:
        return self.paused.get(waiting.id or "", Progress(waiting.made))

    def making(self, order: Order) -> "Situation":
        """With that order as the present one, with what it has made, and with no plan or changeover."""
        made = self.progress_of(order)
        return replace(
            self,
            order=order,
            produced=made.units,
            part_made=made.part,
            finished_at=None,
            run=None,
            nominal=None,
            changeover_left_s=0,
            need_by=None,
        ).with_product_rings()
