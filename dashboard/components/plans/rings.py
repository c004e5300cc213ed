"""Changing the requirement rings: by dragging an edge, or by typing."""

from collections.abc import Mapping

from dash import Input, html
from pydantic import BaseModel

from dashboard.frame import Done, Screen, Tap, action, go
from dashboard.roles import DRAWN_RINGS
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import wording
from solver.domain import NOW, RINGS, Criterion, Event, Requirements, RequirementsChange
from solver.language import marked, tr
from solver.search import Budget, OutOfTime, Space, any_plan
from solver.timeline import ring_text

Edges = tuple[float | None, float | None]
_SECONDS_TO_CHECK = 2
_TITLES = {
    "cycle_s": marked("Limits on cycle time"),
    "tool_cost": marked("Limits on tool cost"),
    "energy_cost": marked("Limits on energy cost"),
    "total_cost": marked("Limits on total cost"),
}
_LABELS = {
    "cycle_s": (marked("Cycle time from"), marked("Cycle time up to")),
    "tool_cost": (marked("Tool cost from"), marked("Tool cost up to")),
    "energy_cost": (marked("Energy cost from"), marked("Energy cost up to")),
    "total_cost": (marked("Total cost from"), marked("Total cost up to")),
}


def may_move(screen: Screen, ring: str) -> bool:
    return screen.may("operator" if ring in DRAWN_RINGS and not screen.log.locked else "supervisor")


def limits_title(ring: str) -> str:
    return tr(_TITLES[ring])


def edge_labels(ring: str, currency: str = "") -> tuple[str, str]:
    unit = "s" if ring == "cycle_s" else wording.shortened(currency, 8)
    low, high = (wording.commas(tr(label), unit) for label in _LABELS[ring])
    return low, high


def require(tap: Tap, changes: Requirements, *more: Event) -> Done:
    """Records the requirements that differ, so that History says what changed, and then any further events."""
    present = tap.screen.situation.requirements
    differing = {name: value for name, value in _named(changes).items() if value != getattr(present, name)}
    if differing:
        more = (RequirementsChange(type="requirements", at=NOW, requirements=differing), *more)
    return tap.record(more, address={}) if more else Done()


def _named(changes: Requirements) -> dict[str, object]:
    return changes.model_dump(exclude_unset=True)


def require_or_ask(tap: Tap, changes: Requirements) -> Done | Dialog:
    """A change that takes away the last plan is asked about first."""
    if tap.screen.in_trial or not _leaves_no_plan(tap.screen, _named(changes)):
        return require(tap, changes)
    currency = tap.screen.situation.line.currency
    limits = [
        html.Li(f"{wording.capital(wording.criterion(name))}: {ring_text(name, changes.ring(name), currency)}")
        for name in _named(changes)
        if name in RINGS
    ]
    text = tr("With these limits, no plan fits.") if limits else tr("With these rules, no plan fits.")
    body = [
        html.P(wording.sentences(text, tr("The line would have nothing to apply."))),
        html.Ul(limits) if limits else None,
    ]
    anyway = ui.button(tr("Change it anyway"), require_anyway.id(changes=changes), look="danger")
    return Dialog(tr("This leaves no plan"), body, [anyway, ui.submit(tr("Keep it as it was"), go.id())], None)


def _leaves_no_plan(screen: Screen, changes: Mapping[str, object]) -> bool:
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
def require_anyway(tap: Tap, changes: Requirements) -> Done:
    return require(tap, changes)


class MovedEdge(BaseModel):
    """As assets/spirals.js reports it."""

    ring: Criterion
    side: bool  # whether it is the upper edge
    value: float | None


def _ring(low: float | None, high: float | None) -> Edges | None:
    return None if low is None and high is None else (low, high)


@action("operator", in_trial=True, on=Input("ring-moved", "data"))
def drag(tap: Tap, value: MovedEdge) -> Done | Dialog:
    """Sets one edge, and keeps the other as the log has it, which may be newer than the screen."""
    low, high = tap.screen.situation.requirements.ring(value.ring)
    edge = value.value or None  # an edge at the centre is open
    ring = _ring(low, edge) if value.side else _ring(edge, high)
    return require_or_ask(tap, tap.form.checked(Requirements, {str(value.ring): ring}))


@action("viewer")
def ask(tap: Tap, ring: str = "") -> Dialog:
    """For the ring of this name, or for all of them."""
    screen = tap.screen
    names = [name for name in RINGS if ring in (name, "")]
    rows = [
        edge_fields(name, screen.situation.requirements.ring(name), screen.situation.line.currency) for name in names
    ]
    allowed = any(may_move(screen, name) for name in names)
    said = tr("An empty field leaves that end open.") if allowed else tr("Only a supervisor can change this.")
    body = [ui.caption(said), *rows, fields.keypad(f"{names[0]}_1", point=True) if len(names) == 1 else None]
    save = ui.submit(tr("Try") if screen.in_trial else tr("Save"), type_edges.id(rings=names), enabled=allowed)
    return Dialog(limits_title(names[0]) if len(names) == 1 else tr("Rings"), body, [save], None)


def edge_fields(name: str, edges: Edges, currency: str = "") -> Content:
    labels = edge_labels(name, currency)
    return fields.group(*(fields.field(labels[side], f"{name}_{side}", edges[side]) for side in (0, 1)))


def edges_in(form: Form, ring: str) -> Edges | None:
    """As typed into `edge_fields`. None where both are empty."""
    low, high = edges = form.optional(f"{ring}_0"), form.optional(f"{ring}_1")
    for side in (side for side in (0, 1) if (edges[side] or 0) < 0):
        raise form.refuse(f"{ring}_{side}", tr("is below 0. Give 0 or more."))
    if low is not None and high is not None and low > high:
        raise form.refuse(f"{ring}_0", tr("is above the upper limit. Swap the two."))
    return _ring(low, high)


@action("operator", in_trial=True)
def type_edges(tap: Tap, rings: list[Criterion]) -> Done | Dialog:
    typed, wanted = {name: edges_in(tap.form, name) for name in rings}, tap.screen.situation.requirements
    changes = {str(name): edges for name, edges in typed.items() if (edges or (None, None)) != wanted.ring(name)}
    return require_or_ask(tap, tap.form.checked(Requirements, changes))


@action("supervisor")
def lock(tap: Tap, on: bool) -> Done:
    screen = tap.screen
    screen.services.store.mark(screen.log.key, "lock", {"on": on}, screen.person, tap.request)
    return Done(tr("Only supervisors can move the rings now") if on else tr("Operators can move the rings again"))
