"""Tells the demo line's simulated machines to slow down, fail or recover."""

from collections.abc import Hashable

from dash import html

from dashboard.errors import Missing
from dashboard.frame import Done, Screen, Tap, action
from dashboard.signals import Behaviour, Simulation
from dashboard.widgets import Content, Dialog, ui
from solver.language import marked, tr

_BEHAVIOURS: dict[Behaviour, tuple[str, str]] = {  # the button, and what is said after a tap on it
    "well": (marked("Run as planned"), marked("Simulated: {machine} runs as planned")),
    "slow": (marked("Slow down"), marked("Simulated: {machine} slows down")),
    # Translators: "Fail" is a button that makes a simulated machine break down.
    "failed": (marked("Fail"), marked("Simulated: {machine} fails")),
}
_TITLE = marked("Simulated machines")
_NOT_SIMULATED = marked("These machines are not simulated. Start Taktboard with: taktboard serve --demo")


def _simulation(screen: Screen) -> Simulation | None:
    simulation = screen.services.signals.simulation
    return simulation if simulation and simulation.line == screen.log.key else None


def version(screen: Screen) -> Hashable:
    return tuple(simulation.behaviours.items()) if (simulation := _simulation(screen)) else None


def card(screen: Screen) -> Content:
    simulation = _simulation(screen)
    return ui.card(tr(_TITLE), *_controls(screen, simulation)) if simulation else None


@action("operator")
def ask(tap: Tap) -> Dialog:
    if (simulation := _simulation(tap.screen)) is None:
        raise Missing(tr(_NOT_SIMULATED))
    return Dialog(tr(_TITLE), _controls(tap.screen, simulation))


def _controls(screen: Screen, simulation: Simulation) -> list[Content]:
    allowed = screen.may("operator")
    rows = [
        ui.row(
            html.H3(screen.situation.line.label(machine)),
            *(
                ui.button(
                    tr(label), tell.id(machine=machine, behaviour=behaviour), pressed=behaviour == now, enabled=allowed
                )
                for behaviour, (label, _) in _BEHAVIOURS.items()
            ),
        )
        for machine, now in simulation.behaviours.items()
    ]
    said = tr(
        "These machines are simulated, and report through MTConnect. Upset one, then watch Dispatch for a minute."
    )
    return [ui.caption(said), ui.div("simulated", *rows)]


@action("operator")
def tell(tap: Tap, machine: str, behaviour: Behaviour) -> Done:
    if (simulation := _simulation(tap.screen)) is None or machine not in simulation.behaviours:
        raise Missing(tr(_NOT_SIMULATED))
    simulation.behaviours[machine] = behaviour
    return Done(tr(_BEHAVIOURS[behaviour][1], machine=tap.screen.situation.line.label(machine)))
