"""Everything that can happen to a line. An event that is yet to be recorded may have `NOW` as its time."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, field_serializer, model_validator

from solver.domain.calendar import Calendar
from solver.domain.fields import (
    NOW,
    Amount,
    AtMost,
    Day,
    Hours,
    Id,
    Model,
    Moment,
    Name,
    Note,
    Quantity,
    Seconds,
    Share,
    StateIds,
    Whole,
    date_of,
    lies_before,
)
from solver.domain.line import Line, Parallel, States
from solver.domain.order import Order, Queue, Requirements
from solver.language import tr
from solver.limits import MAX_CLOSED_DAYS, MAX_MACHINES, MAX_ORDER_DAYS, MAX_QUEUE


class Assignment(Model):
    """One cover in use. A structure is a tuple of these; the empty one is the nominal line."""

    machine: Id
    by: Id
    mode: Literal["second_shift", "merged", "spare", "wait"]


Structure = tuple[Assignment, ...]


class _Event(Model):
    at: Moment
    note: Note = ""

    def dated(self, now: datetime) -> Self:
        """The same event, at this time if it was to happen `NOW`."""
        return self.model_copy(update={"at": now}) if self.at == NOW else self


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
    """`down` is how many of the machine's `count` are out. A later failure replaces this one."""

    type: Literal["failure"]
    machine: Id
    until: Moment | None = None
    down: Parallel = 1
    reason: Name = ""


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
    made: Whole | None = None
    due: Moment | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.quantity is None and self.due is None and self.made is None:
            raise ValueError(
                tr("changes nothing. Give {quantity}, {due} or {made}", quantity="quantity", due="due", made="made")
            )
        return self


class _Window(_Event):
    """An event about a range of time. Between plain dates, it takes in all the time that belongs to them."""

    first: Moment = Field(alias="from")
    last: Moment = Field(alias="to")

    @model_validator(mode="after")
    def _span(self) -> Self:
        if lies_before(self.last, self.first):
            raise ValueError(
                tr(
                    "{to_key} ({last}) lies before {from_key} ({first}). Swap them",
                    last=self.last,
                    first=self.first,
                    to_key="'to'",
                    from_key="'from'",
                )
            )
        if (date_of(self.last) - date_of(self.first)).days > MAX_ORDER_DAYS:
            raise ValueError(tr("the range is over the limit of 3 years. Shorten it, or change the calendar"))
        return self


class HoursChange(_Window):
    type: Literal["hours"]
    first: Day = Field(alias="from")
    last: Day = Field(alias="to")
    hours: Hours


class Stop(_Window):
    """Takes its window out of regular time and overtime."""

    type: Literal["stop"]


class Extra(_Window):
    """Adds its window as regular time."""

    type: Literal["extra"]


class Scrap(_Event):
    """Units that were counted as good are not, and are made again. `made_at` says which shift is charged."""

    type: Literal["scrap"]
    units: Quantity
    machine: Id | None = None
    reason: Name = ""
    made_at: Moment | None = None


class Count(_Event):
    """`confirmed`: a person has said that it is right, however far it is from the estimate."""

    type: Literal["count"]
    produced: Whole
    confirmed: Annotated[bool, Field(strict=True)] = False


class RequirementsChange(_Event):
    type: Literal["requirements"]
    requirements: Requirements

    @field_serializer("requirements")
    def _named_only(self, requirements: Requirements) -> dict[str, Any]:
        # A null clears a requirement and an absent key keeps it, so the two must stay apart however this is dumped.
        return requirements.model_dump(mode="json", exclude_unset=True)


class PlanApplied(_Event):
    """`overtime` is in hours by date, from the event on. `chosen` marks a person's decision against the advice."""

    type: Literal["plan"]
    structure: Annotated[Structure, AtMost(MAX_MACHINES, "covers")] = ()
    states: StateIds
    overtime: Annotated[dict[Day, Hours], AtMost(MAX_CLOSED_DAYS, "dates")] | None = None
    chosen: Annotated[bool, Field(strict=True)] = False


def plan_event(
    structure: Structure,
    states: Mapping[str, str],
    overtime: Mapping[date, float] | None = None,
    *,
    chosen: bool = False,
) -> PlanApplied:
    booked = None if overtime is None else dict(overtime)
    return PlanApplied(type="plan", at=NOW, structure=structure, states=dict(states), overtime=booked, chosen=chosen)


class SettingsChange(_Event):
    """Changes the settings that it names. Dropping the margin altogether takes a `line` event."""

    type: Literal["settings"]
    sync_margin_s: Seconds | None = None
    max_overtime_h: Hours | None = None
    availability: Share | None = None
    this_order: Annotated[bool, Field(strict=True)] = False  # the cap goes back when the next order starts

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.sync_margin_s is None and self.max_overtime_h is None and self.availability is None:
            raise ValueError(
                tr(
                    "changes nothing. Give {first}, {second} or {third}",
                    first="sync_margin_s",
                    second="max_overtime_h",
                    third="availability",
                )
            )
        if self.this_order and self.max_overtime_h is None:
            raise ValueError(
                tr(
                    "{key} concerns the cap on overtime alone. Give {other}, or leave it out",
                    key="this_order",
                    other="max_overtime_h",
                )
            )
        return self


class LineEdit(_Event):
    """Replaces the line's set-up, prices included, or its calendar. Machines keep their condition."""

    type: Literal["line"]
    line: Line | None = None
    calendar: Calendar | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.line is None and self.calendar is None:
            raise ValueError(tr("changes nothing. Give {line}, {calendar} or both", line="line", calendar="calendar"))
        return self


class NextOrder(_Event):
    """Closes the present order and starts another, with the machines as they are."""

    type: Literal["next_order"]
    order: Order


class QueueChange(_Event):
    """Replaces the waiting orders. An accepted book adds when it needs the present order, its overtime and plans."""

    type: Literal["queue"]
    queue: Queue
    need_by: Moment | None = None
    need_weight: Amount | None = None  # of the orders that would be late after `need_by`
    in_hand_h: Amount = 0  # that the book keeps free before each due time
    overtime: Annotated[dict[Day, Hours], AtMost(MAX_CLOSED_DAYS, "dates")] | None = None
    plans: Annotated[dict[Id, StateIds], AtMost(MAX_QUEUE + 1, "plans")] | None = None
    # How waiting orders get round the machines that are out: their covers, and the repairs that they wait for.
    covers: (
        Annotated[dict[Id, Annotated[Structure, AtMost(MAX_MACHINES, "covers")]], AtMost(MAX_QUEUE, "orders")] | None
    ) = None
    late: Annotated[tuple[Id, ...], AtMost(MAX_QUEUE + 1, "orders")] = ()  # those accepted as late


class Switch(_Event):
    """Starts a waiting order. An unfinished one goes back to the head of the queue, unless `close` ends it."""

    type: Literal["switch"]
    id: Id
    close: Annotated[bool, Field(strict=True)] = False
    need_by: Moment | None = None
    need_weight: Amount | None = None


Event = Annotated[
    Slowdown
    | Wear
    | NewStates
    | Failure
    | Repair
    | PriceChange
    | OrderChange
    | HoursChange
    | Stop
    | Extra
    | Scrap
    | Count
    | RequirementsChange
    | PlanApplied
    | SettingsChange
    | LineEdit
    | NextOrder
    | QueueChange
    | Switch,
    Field(discriminator="type"),
]


EVENT_TYPES: dict[str, type[Model]] = {
    get_args(model.model_fields["type"].annotation)[0]: model for model in get_args(get_args(Event)[0])
}
