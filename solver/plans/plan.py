"""A plan with its figures."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date, datetime
from typing import Any

from solver.domain.events import Structure


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """Costs and energy are per unit, but for `order_cost`: the money from now until the order is done.

    `finish` and `finish_at` are None beyond ten years, and `on_time_chance` where no failure rates are known.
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
    finish_at: datetime | None = None
    on_time_chance: float | None = None
    violations: tuple[str, ...] = ()

    def same_as(self, other: "Plan | None") -> bool:
        """Whether both set the machines alike."""
        return other is not None and set(self.structure) == set(other.structure) and self.states == other.states

    def to_dict(self) -> dict[str, Any]:
        """The plan as it stands in a JSON result."""
        return {
            **{field.name: getattr(self, field.name) for field in fields(self) if field.name != "violations"},
            "structure": [assignment.model_dump() for assignment in self.structure],
            "states": dict(self.states),
            "finish": self.finish and self.finish.isoformat(),
            "finish_at": self.finish_at and self.finish_at.isoformat(),
        }
