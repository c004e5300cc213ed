"""What a dialog is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dashboard import ui
from dashboard.errors import Missing
from dashboard.forms import Form
from dashboard.screen import Screen
from solver.domain.line import Machine


@dataclass(frozen=True)
class Dialog:
    """A live dialog has no fields, and is drawn again when what it shows has changed."""

    title: str
    body: Sequence[Any]
    buttons: Sequence[Any] = ()
    size: str | None = "lg"
    live: bool = False


Builder = Callable[[Screen, Form], Dialog]  # the form holds the arguments that the dialog was opened with


def submit(label: str, name: str, *, enabled: bool = True, look: str = "primary", **arguments: Any) -> Any:
    return ui.button(label, look=f"{look} submit", enabled=enabled, do={"name": name, **arguments})


def machine_in(screen: Screen, arguments: Form) -> Machine:
    if (machine := screen.situation.line.by_id.get(arguments.text("machine"))) is None:
        raise Missing("This machine is no longer on the line.")
    return machine
