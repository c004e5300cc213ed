"""Who may do what."""

from dataclasses import dataclass
from typing import Literal, get_args

from dashboard.errors import Forbidden
from solver.domain import Event
from solver.language import marked, stock, tr

Role = Literal["viewer", "operator", "supervisor"]
ROLES: tuple[Role, ...] = get_args(Role)
_ROLE_NAMES = {"viewer": marked("viewer"), "operator": marked("operator"), "supervisor": marked("supervisor")}
DRAWN_RINGS = ("cycle_s", "energy_cost", "tool_cost")
_FLOOR_EVENTS = {
    "slowdown",
    "wear",
    "states",
    "failure",
    "repair",
    "hours",
    "count",
    "scrap",
    "plan",
    "stop",
    "extra",
    "switch",
}


@dataclass(frozen=True)
class Person:
    name: str
    role: Role

    def may(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def require(self, role: Role) -> None:
        if not self.may(role):
            raise NeedsRole(self, role)


class NeedsRole(Forbidden):
    def __init__(self, person: Person, role: Role) -> None:
        text = marked("This needs the role {needed}, and {name} has the role {role}. Ask someone who has it.")
        super().__init__(tr(text, needed=role_name(role), name=person.name, role=role_name(person.role)))


def role_name(role: Role) -> str:
    return tr(_ROLE_NAMES[role])


AT_THE_MACHINE = Person(stock("This computer"), "supervisor")  # on loopback, where nobody signs in


def role_for(event: Event, *, rings_locked: bool) -> Role:
    """The least role that may record this event, or undo it."""
    if event.type == "requirements":
        only_rings = event.requirements.model_fields_set <= set(DRAWN_RINGS)
        return "operator" if only_rings and not rings_locked else "supervisor"
    return "operator" if event.type in _FLOOR_EVENTS else "supervisor"
