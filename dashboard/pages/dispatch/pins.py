"""A pinned machine keeps its state in every new plan."""

from typing import Any

from dashboard.actions import Done, Tap, action
from dashboard.components import ui
from dashboard.pages.rings import require
from dashboard.screen import Screen
from solver.domain.order import Requirements


def button(screen: Screen, machine: str, look: ui.Look = "plain") -> Any:
    situation = screen.situation
    pinned = (situation.requirements.pinned or {}).get(machine)
    state = situation.run.states.get(machine) if situation.run else None
    label = (
        f"Unpin {machine} from state {pinned}" if pinned else f"Pin it at state {state}" if state else "Pin its state"
    )
    allowed = screen.may("supervisor") and bool(pinned or state)
    target = pin.id(machine=machine, state=None if pinned else state)
    return ui.button([ui.icon("pin-angle"), label], target, look=look, enabled=allowed)


@action("supervisor", in_trial=True)
def pin(tap: Tap, machine: str, state: str | None) -> Done:
    pins = {**(tap.screen.situation.requirements.pinned or {}), machine: state}
    return require(tap, Requirements(pinned={name: kept for name, kept in pins.items() if kept} or None))
