"""A whole case: the line, its order, and what has happened so far."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from solver.domain.events import Event
from solver.domain.fields import Model
from solver.domain.line import Line
from solver.domain.order import Calendar, Order, Requirements
from solver.errors import quoted, suggestion
from solver.limits import MAX_EVENTS

FORMAT = 1


class Case(Model):
    format: Annotated[int, Field(strict=True)]
    line: Line
    order: Order
    calendar: Calendar = Calendar()
    requirements: Requirements = Requirements()
    events: Annotated[tuple[Event, ...], Field(max_length=MAX_EVENTS)] = ()

    @field_validator("format")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version != FORMAT:
            mend = "Upgrade Taktboard to open it" if version > FORMAT else f"Write {FORMAT}"
            raise ValueError(f"this version reads format {FORMAT}, not {version}. {mend}")
        return version

    @model_validator(mode="after")
    def _pins_exist(self) -> Self:
        tables = {machine.id: machine.states for machine in self.line.machines}
        for machine, state in (self.requirements.pinned or {}).items():
            if machine not in tables:
                raise ValueError(f"requirements.pinned: no machine {quoted(machine)}. {suggestion(machine, tables)}")
            known = [known.id for known in tables[machine]]
            for event in self.events:
                if event.type == "states" and event.machine == machine:
                    known += [measured.id for measured in event.states]
            if state not in known:
                raise ValueError(
                    f"requirements.pinned: {machine} has no state {quoted(state)}. {suggestion(state, known)}"
                )
        return self


def as_json(model: Model) -> dict[str, Any]:
    """A case, or any part of one, as it stands in a case file."""
    return model.model_dump(mode="json", exclude_defaults=True)
