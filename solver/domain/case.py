"""A whole case: the line, its order, and what has happened so far."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from solver.domain.calendar import Calendar
from solver.domain.events import Event
from solver.domain.fields import AtMost, Model
from solver.domain.line import Line, no_machine
from solver.domain.order import Order, Queue, Requirements
from solver.errors import quoted, suggestion
from solver.language import tr
from solver.limits import MAX_EVENTS

FORMAT = 1


class Case(Model):
    format: Annotated[int, Field(strict=True)]
    line: Line
    order: Order
    calendar: Calendar = Calendar()
    requirements: Requirements = Requirements()
    queue: Queue = ()
    events: Annotated[tuple[Event, ...], AtMost(MAX_EVENTS, "events")] = ()

    @property
    def first_calendar(self) -> Calendar:
        """The case's calendar, with the first time zone that the case names, also in a later event."""
        later = (event.calendar for event in self.events if event.type == "line" and event.calendar)
        zone = self.calendar.time_zone or next((calendar.time_zone for calendar in later if calendar.time_zone), None)
        return self.calendar.model_copy(update={"time_zone": zone})

    @field_validator("format")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version != FORMAT:
            mend = tr("Upgrade Taktboard to open it") if version > FORMAT else tr("Write {value}", value=FORMAT)
            raise ValueError(
                tr("this version reads format {known}, not {given}. {mend}", known=FORMAT, given=version, mend=mend)
            )
        return version

    @model_validator(mode="after")
    def _pins_exist(self) -> Self:
        tables = {machine.id: machine.states for machine in self.line.machines}
        for machine, state in (self.requirements.pinned or {}).items():
            if machine not in tables:
                raise ValueError(no_machine("requirements.pinned", machine, tables))
            known = [known.id for known in tables[machine]]
            known += [own.id for product in self.line.products for own in product.states.get(machine) or ()]
            for event in self.events:
                if event.type == "states" and event.machine == machine:
                    known += [measured.id for measured in event.states]
            if state not in known:
                raise ValueError(
                    tr(
                        "{place}: {machine} has no setting {setting}. {mend}",
                        machine=self.line.label(machine),
                        setting=quoted(state),
                        mend=suggestion(state, known),
                        place="requirements.pinned",
                    )
                )
        return self

    @model_validator(mode="after")
    def _book_fits(self) -> Self:
        if problem := book_problem(self.line, self.first_calendar, self.order, self.queue):
            raise ValueError(problem)
        if problem := aim_problem(self.calendar, self.requirements):
            raise ValueError(problem)
        return self


def aim_problem(calendar: Calendar, requirements: Requirements) -> str | None:
    if requirements.minimise == "expected_cost" and not calendar.shifts:
        return tr(
            "{place}: {aim} needs a calendar with shifts. Give the calendar its shifts, or minimise {other}.",
            place="requirements.minimise",
            aim="expected_cost",
            other="order_cost",
        )
    return None


def book_problem(line: Line, calendar: Calendar, order: Order, queue: tuple[Order, ...]) -> str | None:
    """Why these orders do not fit this line, with the place and the mend, if they do not."""
    if queue and not calendar.shifts:
        return tr(
            "{place}: waiting orders need a calendar with shifts. Give the calendar its shifts, or empty the queue.",
            place="queue",
        )
    products = dict.fromkeys(product.id for product in line.products)
    places = {"order": order} | {f"queue[{index}] ({waiting.id})": waiting for index, waiting in enumerate(queue)}
    for place, each in places.items():
        if each.product is not None and each.product not in products:
            return tr(
                "{place}: the line has no product {product}. {mend}",
                place=place,
                product=quoted(each.product),
                mend=suggestion(each.product, products),
            )
        if not calendar.time_zone and any(getattr(when, "tzinfo", None) for when in (each.start, each.due)):
            return tr(
                "{place}: a time has an offset. Give the calendar a {key}, such as {example}.",
                place=place,
                key="time_zone",
                example="Europe/Warsaw",
            )
        if place != "order" and each.id == order.id:
            return tr("{place}: the present order has this id too. Give each order its own.", place=place)
    return None


def as_json(model: Model) -> dict[str, Any]:
    """A case, or any part of one, as it stands in a case file."""
    return model.model_dump(mode="json", exclude_defaults=True)
