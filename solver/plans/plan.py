"""A plan with its figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated

from pydantic import GetPydanticSchema

from solver.domain import Structure
from solver.results import Instant, NotInJson, Result


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan(Result):
    """Costs and energy are per unit, but for `order_cost`: the money from now until the order is done.

    `finish` and `finish_at` are None beyond ten years, and `on_time_chance` where no failure rates are known.
    `overtime` and `expected_cost` are None without shifts. `likely_finish_at` is the median with breakdowns.
    """

    structure: Structure
    states: Mapping[str, str]
    cycle_s: float
    tool_cost: float
    energy_cost: float
    labour_cost: float
    fixed_cost: float
    total_cost: float
    units_per_day: int
    overtime_h: float
    finish: date | None
    energy_kwh: float
    power_kw: float
    changes: int
    order_cost: float = 0
    finish_at: Instant | None = None
    on_time_chance: float | None = None
    overtime: Mapping[date, float] | None = None
    expected_cost: float | None = None
    likely_finish_at: Instant | None = None
    violations: NotInJson[tuple[str, ...]] = ()
    broken: NotInJson[frozenset[str]] = frozenset()  # the rules behind those violations, by name
    as_booked: NotInJson[bool] = field(default=False, compare=False)  # with the running plan's overtime

    def same_as(self, other: "Plan | None") -> bool:
        """Whether both set the machines alike."""
        return other is not None and set(self.structure) == set(other.structure) and self.states == other.states


@dataclass(frozen=True, slots=True, kw_only=True)
class RunningPlan(Plan):
    """The JSON of the running plan, which alone lists the rules that it breaks."""

    violations: tuple[str, ...] = ()


WithViolations = Annotated[Plan, GetPydanticSchema(lambda _, handler: handler.generate_schema(RunningPlan))]


def overtime_hours(plan: Plan) -> float:
    """The overtime that people are asked for, in all."""
    return plan.overtime_h if plan.overtime is None else sum(plan.overtime.values())
