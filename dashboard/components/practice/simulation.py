"""Tells the demo line's simulated machines to slow down, fail or recover."""

from collections.abc import Hashable

from dash import html

from dashboard.errors import Missing
from dashboard.frame import Done, Screen, Tap, action
from dashboard.signals import Behaviour, Simulation
from dashboard.widgets import Content, Dialog, ui

_BEHAVIOURS: dict[Behaviour, str] = {"well": "Run as planned", "slow": "Slow down", "failed": "Fail"}
_TITLE = "Simulated machines"
_NOT_SIMULATED = "These machines are not simulated. Start Taktboard with: taktboard serve --demo"


def _simulation(screen: Screen) -> Simulation | None:
    simulation = screen.services.signals.simulation
    return simulation if simulation and simulation.line == screen.log.key else None


def version(screen: Screen) -> Hashable:
    return tuple(simulation.behaviours.items()) if (simulation := _simulation(screen)) else None


def card(screen: Screen) -> Content:
    simulation = _simulation(screen)
    return ui.card(_TITLE, *_controls(screen, simulation)) if simulation else None


@action("operator")
def ask(tap: Tap) -> Dialog:
    if (simulation := _simulation(tap.screen)) is None:
        raise Missing(_NOT_SIMULATED)
    return Dialog(_TITLE, _controls(tap.screen, simulation))


def _controls(screen: Screen, simulation: Simulation) -> list[Content]:
    allowed = screen.may("operator")
    rows = [
        ui.row(
            html.H3(machine),
            *(
                ui.button(
                    label, tell.id(machine=machine, behaviour=behaviour), pressed=behaviour == now, enabled=allowed
                )
                for behaviour, label in _BEHAVIOURS.items()
            ),
        )
        for machine, now in simulation.behaviours.items()
    ]
    said = "These machines are simulated, and report through MTConnect. Upset one, then watch Dispatch for a minute."
    return [ui.caption(said), ui.div("simulated", *rows)]


@action("operator")
def tell(tap: Tap, machine: str, behaviour: Behaviour) -> Done:
    if (simulation := _simulation(tap.screen)) is None or machine not in simulation.behaviours:
        raise Missing(_NOT_SIMULATED)
    simulation.behaviours[machine] = behaviour
    return Done(f"Simulated {machine}: {_BEHAVIOURS[behaviour].lower()}")
