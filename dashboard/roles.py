"""Who may do what."""

from dataclasses import dataclass
from typing import Literal, get_args

from dashboard.errors import Forbidden
from solver.domain import Event

Role = Literal["viewer", "operator", "supervisor"]
ROLES: tuple[Role, ...] = get_args(Role)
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
            raise Forbidden(
                f"This needs the role {role}, and {self.name} has the role {self.role}. Ask someone who has it."
            )


AT_THE_MACHINE = Person("This computer", "supervisor")  # on loopback, where nobody signs in


def role_for(event: Event, *, rings_locked: bool) -> Role:
    """The least role that may record this event, or undo it."""
    if event.type == "requirements":
        only_rings = event.requirements.model_fields_set <= set(DRAWN_RINGS)
        return "operator" if only_rings and not rings_locked else "supervisor"
    return "operator" if event.type in _FLOOR_EVENTS else "supervisor"
