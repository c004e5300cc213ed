"""Changing the requirement rings: by dragging an edge, or by typing."""

import uuid
from typing import Any

from dash import Input, html, set_props

from dashboard.actions import Done, Tap, action, go
from dashboard.components import fields, ui
from dashboard.components.dialog import Dialog
from dashboard.roles import DRAWN_RINGS
from dashboard.screen import Data, Screen
from solver import CaseError, wording
from solver.domain.order import RINGS, Requirements
from solver.search.best import any_plan
from solver.search.budget import Budget, OutOfTime
from solver.search.space import Space

Edges = tuple[float | None, float | None]
_SECONDS_TO_CHECK = 2


def may_move(screen: Screen, ring: str) -> bool:
    return screen.may("operator" if ring in DRAWN_RINGS and not screen.log.locked else "supervisor")


def edges_text(ring: str, edges: Edges) -> str:
    low, high = (edge and (wording.number(edge) if ring == "cycle_s" else wording.money(edge)) for edge in edges)
    said = f"{low} to {high}" if low and high else f"from {low}" if low else f"up to {high}" if high else ""
    return said + " s" * (ring == "cycle_s") if said else "no limit"


def require(tap: Tap, changes: Data, *more: Data) -> Done:
    """Records the requirements that differ, so that History says what changed, and then any further events."""
    present, wanted = tap.screen.situation.requirements, tap.form.checked(Requirements, changes)
    differing = {name: value for name, value in changes.items() if getattr(wanted, name) != getattr(present, name)}
    events = [{"type": "requirements", "requirements": differing}] if differing else []
    return tap.record([*events, *more], keep_plan=True) if events or more else Done()


def require_or_ask(tap: Tap, changes: Data, *more: Data) -> Done | Dialog:
    """A change that takes away the last plan is asked about first."""
    screen, wanted = tap.screen, tap.form.checked(Requirements, changes)
    if screen.in_trial or not _leaves_no_plan(screen, {name: getattr(wanted, name) for name in changes}):
        return require(tap, changes, *more)
    rings = [f"{wording.CRITERIA[name]} {edges_text(name, wanted.ring(name))}" for name in changes if name in RINGS]
    text = f"With {wording.listing(rings) or 'these rules'}, no plan fits. The line would have nothing to apply."
    anyway = ui.button("Change it anyway", require_anyway.id(changes=changes, more=more), look="danger")
    return Dialog("This leaves no plan", [html.P(text)], [anyway, ui.submit("Keep it as it was", go.id())], None)


def _leaves_no_plan(screen: Screen, changes: Data) -> bool:
    situation = screen.situation
    if not situation.remaining or not situation.line.machines or screen.results.answer.recommended is None:
        return False
    if screen.results.has_plan_within(changes):
        return False
    try:
        return any_plan(Space(situation.requiring(**changes), Budget(_SECONDS_TO_CHECK))) is None
    except OutOfTime:
        return False


@action("operator", in_trial=True)
def require_anyway(tap: Tap) -> Done:
    return require(tap, tap.form.mapping("changes"), *(e for e in tap.form.several("more") if isinstance(e, dict)))


def _ring(low: float | None, high: float | None) -> Edges | None:
    return None if low is None and high is None else (low, high)


@action("operator", in_trial=True, on=Input("ring-moved", "data"))
def drag(tap: Tap) -> Done | Dialog:
    """Sets one edge, and keeps the other as the log has it, which may be newer than the screen."""
    set_props("ring-settled", {"data": uuid.uuid4().hex})
    moved = tap.form.mapping("value")
    if (name := moved.get("ring")) not in RINGS:
        raise CaseError("This ring is not known. Reload the page.")
    low, high = tap.screen.situation.requirements.ring(name)
    value = moved.get("value") or None  # an edge at the centre is open
    return require_or_ask(tap, {name: _ring(low, value) if moved.get("side") else _ring(value, high)})


@action("viewer")
def ask(tap: Tap) -> Dialog:
    """For the ring of this name, or for all of them."""
    screen = tap.screen
    names = [name for name in RINGS if tap.form.text("ring") in (name, "")]
    rows = [_edge_fields(name, screen.situation.requirements.ring(name)) for name in names]
    allowed = any(may_move(screen, name) for name in names)
    said = "An empty field leaves that end open." if allowed else "Only a supervisor can change this."
    body = [ui.caption(said), *rows, fields.keypad(f"{names[0]}_1", point=True) if len(names) == 1 else None]
    save = ui.submit("Try" if screen.in_trial else "Save", type_edges.id(rings=names), enabled=allowed)
    return Dialog(f"Limits on {wording.CRITERIA[names[0]]}" if len(names) == 1 else "Rings", body, [save], None)


def _edge_fields(name: str, edges: Edges) -> Any:
    words, unit = wording.capital(wording.CRITERIA[name]), ", s" * (name == "cycle_s")
    sides = enumerate(("from", "up to"))
    return fields.group(*(fields.field(f"{words} {word}{unit}", f"{name}_{side}", edges[side]) for side, word in sides))


@action("operator", in_trial=True)
def type_edges(tap: Tap) -> Done | Dialog:
    changes: Data = {}
    for name in (name for name in RINGS if name in tap.form.several("rings")):
        low, high = (tap.form.optional(f"{name}_{side}") for side in (0, 1))
        if low is not None and high is not None and low > high:
            raise tap.form.refuse(f"{name}_0", "is above the upper limit. Swap the two.")
        if (low, high) != tap.screen.situation.requirements.ring(name):
            changes[name] = _ring(low, high)
    return require_or_ask(tap, changes)


@action("supervisor")
def lock(tap: Tap) -> Done:
    screen, on = tap.screen, bool(tap.form.values.get("on"))
    screen.services.plant.switch(screen.log.key, "lock", {"on": on}, screen.person, tap.request)
    return Done("Only supervisors can move the rings now" if on else "Operators can move the rings again")
