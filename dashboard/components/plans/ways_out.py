"""When no plan fits: the smallest changes of the requirements that would let one in."""

from typing import Annotated

from pydantic import Field

from dashboard.components.plans import rings
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver.analysis import Relaxation, events_for
from solver.answer import plan_text
from solver.language import tr, tr_as


def key_of(way: Relaxation) -> str:
    """In an address, beside the code of its plan."""
    return ",".join(way.change)


def chosen(screen: Screen) -> Relaxation | None:
    """The way out that would let in the plan of this address."""
    ways = [way for way in screen.results.ways_out if way.plan.same_as(screen.picked)]
    return next((way for way in ways if key_of(way) == screen.address.way), ways[0] if ways else None)


def allow_button(screen: Screen, way: Relaxation, label: str = "", look: ui.Look = "primary", css: str = "") -> Content:
    allowed = all(rings.may_move(screen, name) for name in way.change)
    # Translators: "It" is a change of the requirements.
    label = label or tr("Allow it")
    return ui.button(label, allow.id(change=dict(way.change)), look=look, enabled=allowed, css=css)


@action("viewer")
def show_all(tap: Tap) -> Dialog:
    screen = tap.screen
    rows = [
        [way.description, plan_text(way.plan, screen.situation), allow_button(screen, way)]
        for way in screen.results.ways_out
    ]
    said = ui.caption(tr("Each is the smallest change of its kind. The plan that it lets in still has to be applied."))
    return Dialog(tr("Ways out"), [said, ui.table([tr_as("noun", "Change"), tr("Then"), ""], rows)], size="xl")


@action("operator", in_trial=True)
def allow(tap: Tap, change: Annotated[dict[str, object], Field(min_length=1)]) -> Done:
    return tap.record(events_for(change), address={})
