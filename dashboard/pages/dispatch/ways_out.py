"""When no plan fits: the smallest changes of the requirements that would let one in."""

from typing import Any

from dashboard.actions import Done, Tap, action
from dashboard.components import ui
from dashboard.components.dialog import Dialog
from dashboard.pages import rings
from dashboard.screen import Screen
from solver import CaseError
from solver.analysis.relaxations import Relaxation
from solver.report import plan_text

_OWN_EVENT = {"due": "order", "sync_margin_s": "settings", "max_overtime_h": "settings"}  # the rest are requirements


def key_of(way: Relaxation) -> str:
    """In an address, beside the code of its plan."""
    return ",".join(way.change)


def chosen(screen: Screen) -> Relaxation | None:
    """The way out that would let in the plan of this address."""
    ways = [way for way in screen.results.ways_out if way.plan.same_as(screen.picked)]
    return next((way for way in ways if key_of(way) == screen.address.way), ways[0] if ways else None)


def allow_button(
    screen: Screen, way: Relaxation, label: str = "Allow it", look: ui.Look = "primary", css: str = ""
) -> Any:
    allowed = all(rings.may_move(screen, name) for name in way.change)
    label = label if allowed or not screen.may("operator") else "Needs a supervisor"
    return ui.button(label, allow.id(change=way.to_dict()["change"]), look=look, enabled=allowed, css=css)


@action("viewer")
def show_all(tap: Tap) -> Dialog:
    screen = tap.screen
    rows = [
        [way.description, plan_text(way.plan, screen.situation), allow_button(screen, way)]
        for way in screen.results.ways_out
    ]
    said = ui.caption("Each is the smallest change of its kind. The plan that it lets in still has to be applied.")
    return Dialog("Ways out", [said, ui.table(["Change", "Then", ""], rows)], size="xl")


@action("operator", in_trial=True)
def allow(tap: Tap) -> Done:
    if not (change := tap.form.mapping("change")):
        raise CaseError("This way out is not complete. Reload the page.")
    events = [{"type": _OWN_EVENT[key], key: value} for key, value in change.items() if key in _OWN_EVENT]
    if wanted := {key: value for key, value in change.items() if key not in _OWN_EVENT}:
        events.append({"type": "requirements", "requirements": wanted})
    return tap.record(events, keep_plan=True)
