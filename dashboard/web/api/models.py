"""What the HTTP API takes and gives. Its OpenAPI description is generated from these and from the case's models."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, Field, NaiveDatetime, RootModel, StrictBool

from dashboard.service.verdict import State
from solver.domain.events import Assignment, Event
from solver.domain.fields import Model, Moment, Note, Whole


class NewEvent(RootModel[Event]):
    """An event as in a case file. Without `at` it happens now."""


class NewCount(Model):
    produced: Whole
    at: Moment | None = None
    note: Note = ""
    confirmed: StrictBool = Field(False, description="A person has checked it, however far it is from the estimate.")


class Recorded(BaseModel):
    entry: int
    warnings: list[str] = Field([], exclude_if=lambda warnings: not warnings, description="Left out if there are none.")


class Refusal(BaseModel):
    error: str


class Health(BaseModel):
    status: Literal["ok"]


class Plan(BaseModel):
    structure: list[Assignment]
    states: dict[str, str]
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
    order_cost: float
    finish_at: str | None = Field(json_schema_extra={"format": "date-time"})
    on_time_chance: float | None


class RunningPlan(Plan):
    violations: list[str]


class Relaxation(BaseModel):
    change: dict[str, Any]
    description: str
    plan: Plan


class StructureChoice(BaseModel):
    structure: list[Assignment]
    plan: Plan | None
    ruled_out_by: str | None
    remedy: Relaxation | None


class Result(BaseModel):
    """As `taktboard solve --json` prints it."""

    status: Literal["optimal", "infeasible", "time_limit", "complete"]
    tolerance: float
    produced: int
    recommended: Plan | None
    pareto: list[Plan]
    current: RunningPlan | None
    relaxations: list[Relaxation]
    fewest_changes: Plan | None
    structures: list[StructureChoice]
    unfinished: list[str]
    cpsat: Literal["proven", "working", "unfinished"] | None
    cheapest_finish: Plan | None
    fastest: Plan | None
    safest: Plan | None
    notes: list[str]
    warnings: list[str]
    bound: float | None
    gap: float | None
    searched: float | None


class LineVerdict(BaseModel):
    """Keys that end in `_at` carry their offset, if the line has a time zone."""

    line: str
    name: str
    entry: int
    now: NaiveDatetime = Field(description="The plant's local time.", json_schema_extra={"format": "date-time-local"})
    now_at: datetime
    time_zone: str | None
    verdict: State
    headline: str
    reason: str
    produced: int
    quantity: int
    counted: bool = Field(description="False while some of `produced` is an estimate.")
    due: date
    due_at: datetime
    finish: date | None
    finish_at: datetime | None
    warnings: list[str]


class Lines(RootModel[list[LineVerdict]]):
    """Every line that is not archived."""


class ScheduleDay(BaseModel):
    day: date
    hours: float
    made: int
    planned: int
    overtime: int
    cumulative: int


class Schedule(RootModel[list[ScheduleDay]]):
    """What was made, then what the running plan would make."""
