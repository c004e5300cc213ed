"""Everything that can happen to a line."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_serializer, model_validator

from solver.domain.fields import Day, Hours, Id, Model, Moment, Note, Quantity, Seconds, Share, Whole
from solver.domain.line import Line, States
from solver.domain.order import Calendar, Order, Requirements
from solver.limits import MAX_ORDER_DAYS


class Assignment(Model):
    """One cover in use. A structure is a tuple of these; the empty one is the nominal line."""

    machine: Id
    by: Id
    mode: Literal["second_shift", "merged", "spare", "wait"]


Structure = tuple[Assignment, ...]


class _Event(Model):
    at: Moment
    note: Note = ""


class Slowdown(_Event):
    type: Literal["slowdown"]
    machine: Id
    percent: Annotated[float, Field(strict=True, ge=0, le=10_000)]


class Wear(_Event):
    type: Literal["wear"]
    machine: Id
    percent: Annotated[float, Field(strict=True, ge=0, le=99.99)]


class NewStates(_Event):
    type: Literal["states"]
    machine: Id
    states: States


class Failure(_Event):
    type: Literal["failure"]
    machine: Id
    until: Moment | None = None


class Repair(_Event):
    type: Literal["repair"]
    machine: Id


class PriceChange(_Event):
    type: Literal["price"]
    of: Literal["energy", "tool", "labour"]
    percent: Annotated[float, Field(strict=True, ge=-100, le=100_000)]
    machine: Id | None = None


class OrderChange(_Event):
    type: Literal["order"]
    quantity: Quantity | None = None
    due: Day | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.quantity is None and self.due is None:
            raise ValueError("changes nothing. Give quantity, due or both")
        return self


class HoursChange(_Event):
    type: Literal["hours"]
    first: Day = Field(alias="from")
    last: Day = Field(alias="to")
    hours: Hours

    @model_validator(mode="after")
    def _span(self) -> Self:
        if self.last < self.first:
            raise ValueError(f"'to' ({self.last}) lies before 'from' ({self.first}). Swap them")
        if (self.last - self.first).days > MAX_ORDER_DAYS:
            raise ValueError("the range is over the limit of 3 years. Shorten it, or change the calendar's shift")
        return self


class Count(_Event):
    type: Literal["count"]
    produced: Whole


class RequirementsChange(_Event):
    type: Literal["requirements"]
    requirements: Requirements

    @field_serializer("requirements")
    def _named_only(self, requirements: Requirements) -> dict[str, Any]:
        # A null clears a requirement and an absent key keeps it, so the two must stay apart however this is dumped.
        return requirements.model_dump(mode="json", exclude_unset=True)


class PlanApplied(_Event):
    type: Literal["plan"]
    structure: Structure = ()
    states: dict[Id, Id]


class SettingsChange(_Event):
    """Changes the settings that it names. Dropping the margin altogether takes a `line` event."""

    type: Literal["settings"]
    sync_margin_s: Seconds | None = None
    max_overtime_h: Hours | None = None
    availability: Share | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.sync_margin_s is None and self.max_overtime_h is None and self.availability is None:
            raise ValueError("changes nothing. Give sync_margin_s, max_overtime_h or availability")
        return self


class LineEdit(_Event):
    """Replaces the line's set-up, prices included, or its calendar. Machines keep their condition."""

    type: Literal["line"]
    line: Line | None = None
    calendar: Calendar | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.line is None and self.calendar is None:
            raise ValueError("changes nothing. Give line, calendar or both")
        return self


class NextOrder(_Event):
    """Closes the present order and starts another, with the machines as they are."""

    type: Literal["next_order"]
    order: Order


Event = Annotated[
    Slowdown
    | Wear
    | NewStates
    | Failure
    | Repair
    | PriceChange
    | OrderChange
    | HoursChange
    | Count
    | RequirementsChange
    | PlanApplied
    | SettingsChange
    | LineEdit
    | NextOrder,
    Field(discriminator="type"),
]
