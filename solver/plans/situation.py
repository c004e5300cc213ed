"""How things stand at one instant: all that planning needs to know of the past."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from fractions import Fraction
from typing import Any

from solver.domain.events import Assignment, Structure
from solver.domain.line import Line, State
from solver.domain.order import Order, Requirements
from solver.worktime.workdays import Workdays


@dataclass(frozen=True)
class Condition:
    """How a machine differs from its healthy self. Slowdown and wear are percentages."""

    slowdown: float = 0
    wear: float = 0
    measured: tuple[State, ...] | None = None
    failed: bool = False
    until: datetime | None = None


HEALTHY = Condition()


@dataclass(frozen=True)
class Run:
    """The last applied plan, and what is left of the change-over to it."""

    structure: Structure
    states: Mapping[str, str]
    since: datetime
    setup_left_s: Mapping[Assignment, Fraction] = field(default_factory=dict)
    lost_day_ahead: bool = False
    overtime_s: Mapping[date, Fraction] | None = field(default_factory=dict)  # None: a late plan, always at the cap


@dataclass(frozen=True)
class Situation:
    line: Line  # at today's prices, with the healthy tables
    order: Order
    workdays: Workdays
    requirements: Requirements
    now: datetime
    conditions: Mapping[str, Condition] = field(default_factory=dict)
    produced: int = 0
    part_made: Fraction = Fraction(0)  # of the unit in hand, in today's shift
    run: Run | None = None

    @property
    def remaining(self) -> int:
        return max(0, self.order.quantity - self.produced)

    @property
    def today(self) -> date:
        """The date of the present shift."""
        return self.workdays.locate(self.now)[0]

    @property
    def failed(self) -> list[str]:
        """The failed machines of the line itself, in line order."""
        return [machine.id for machine in self.line.machines if self.condition(machine.id).failed]

    def condition(self, machine: str) -> Condition:
        return self.conditions.get(machine, HEALTHY)

    def with_condition(self, machine: str, **changes: Any) -> "Situation":
        return replace(self, conditions={**self.conditions, machine: replace(self.condition(machine), **changes)})

    def requiring(self, **changes: Any) -> "Situation":
        return replace(self, requirements=self.requirements.model_copy(update=changes))

    def with_line(self, **changes: Any) -> "Situation":
        return replace(self, line=self.line.model_copy(update=changes))

    def with_order(self, **changes: Any) -> "Situation":
        return replace(self, order=self.order.model_copy(update=changes))

    def with_calendar(self, **changes: Any) -> "Situation":
        calendar = self.workdays.calendar.model_copy(update=changes)
        return replace(self, workdays=replace(self.workdays, calendar=calendar))
