"""The line, left to right: each machine's condition, its state now and next, and its buttons."""

from dataclasses import dataclass, replace
from typing import Any

from dash import html

from dashboard import ui
from dashboard.roles import Role
from dashboard.screen import Screen
from solver import Plan, wording
from solver.domain.events import Assignment
from solver.domain.line import Machine
from solver.plans.evaluate import Setting, settings
from solver.plans.situation import HEALTHY, Condition


@dataclass(frozen=True)
class _Plans:
    """The running and the selected plan, by operation."""

    now: dict[str, Setting]
    next: dict[str, Setting]
    covers: tuple[Assignment, ...]
    in_step: tuple[float, float] | None


def machines(screen: Screen) -> list[Any]:
    situation, running = screen.results.situation, screen.results.answer.current
    plan = screen.selected or running
    # While a failure stops the line, the machines are still set as the last plan had them.
    stretches = screen.results.snapshot.timeline.ledger.stretches
    last = running or (stretches[-1].plan if stretches else None)
    unfailed = replace(
        situation, conditions={name: replace(c, failed=False) for name, c in situation.conditions.items()}
    )
    now, following = settings(unfailed, last) if last else {}, settings(situation, plan) if plan else {}
    plans = _Plans(now, following, plan.structure if plan else (), _in_step(screen, plan))
    at_work = {setting.by for setting in (*now.values(), *following.values())}
    spares = [s for s in situation.line.spares if s.id in at_work or situation.condition(s.id) != HEALTHY]
    return [*(_card(screen, machine, plans) for machine in (*situation.line.machines, *spares)), _whole_line(screen)]


def _in_step(screen: Screen, plan: Plan | None) -> tuple[float, float] | None:
    margin = screen.results.situation.line.sync_margin_s
    return (0 if margin is None else plan.cycle_s - margin, plan.cycle_s) if plan else None


def _card(screen: Screen, machine: Machine, plans: _Plans) -> Any:
    name, condition = machine.id, screen.results.situation.condition(machine.id)
    hosted = next((cover for cover in plans.covers if cover.by == name and cover.mode != "wait"), None)
    covered = next((cover for cover in plans.covers if cover.machine == name), None)
    operation = hosted.machine if hosted and hosted.mode == "spare" else name
    now, following = plans.now.get(operation), plans.next.get(operation)
    if operation != name:  # a spare shows only what it does itself
        now, following = (setting if setting and setting.by == name else None for setting in (now, following))
    title = html.H2(" · ".join(filter(None, [name, machine.name])), className="clip")
    pinned = name in (screen.results.situation.requirements.pinned or {})
    head = ui.div(
        "machine-head",
        title,
        pinned and ui.span("pin", ui.icon("pin-angle-fill"), "Pinned"),
        _condition(condition, now is not None and screen.results.answer.current is not None),
    )
    note = ui.div("setting", _note(following), title=_note(following))
    tone = "failed" if condition.failed else "hosting" if hosted else "degraded" if condition != HEALTHY else ""
    body = [
        head,
        _states(now, following),
        note,
        _cover(screen, name, covered or hosted),
        _track(now, following, plans),
        *_buttons(screen, name, condition),
    ]
    return ui.tag(html.Section, body, f"panel machine {tone}", data_machine=name)


def _condition(condition: Condition, running: bool) -> Any:
    if condition.failed:
        return ui.span(
            "condition bad",
            ui.icon("x-octagon-fill"),
            "Failed" + (f", until {wording.moment(condition.until)}" if condition.until else ""),
        )
    signs = [
        f"{wording.number(condition.slowdown)} % slower" if condition.slowdown else "",
        f"{wording.number(condition.wear)} % worn" if condition.wear else "",
        "Measured anew" if condition.measured else "",
    ]
    if any(signs):
        return ui.span("condition warn", ui.icon("exclamation-triangle-fill"), ", ".join(filter(None, signs)))
    return (
        ui.span("condition good", ui.icon("circle-fill"), "Running")
        if running
        else ui.span("condition", ui.icon("pause-fill"), "Standing")
    )


def _states(now: Setting | None, following: Setting | None) -> Any:
    def text(setting: Setting) -> str:
        return f"State {setting.state.id} · {wording.number(setting.station_cycle_s)} s"

    if following is None or (now and (text(now), now.by) == (text(following), following.by)):
        return ui.div("states", text(now) if now else "No state of its own")
    return ui.div("states", now and ui.span("", text(now)), ui.icon("arrow-right"), html.Strong(text(following)))


def _note(setting: Setting | None) -> str:
    if setting is None:
        return "\u00a0"
    return " · ".join(filter(None, [setting.state.note, "estimate" * setting.state.estimated])) or "\u00a0"


def _cover(screen: Screen, name: str, cover: Assignment | None) -> Any:
    """An arrow from the failed machine toward whoever does its work."""
    if cover is None:
        return None
    if cover.mode == "wait":
        return ui.div("cover", ui.icon("hourglass-split"), "The line waits for it")
    order = list(screen.results.situation.line.by_id)
    arrow = ui.icon(
        "arrow-right-circle-fill" if order.index(cover.by) > order.index(cover.machine) else "arrow-left-circle-fill"
    )
    how = {"second_shift": "in a second shift", "merged": "in one station", "spare": "as a spare"}[cover.mode]
    return ui.div(
        "cover",
        arrow,
        f"{cover.by} does its work {how}" if name == cover.machine else f"Does {cover.machine}'s work {how}",
    )


def _track(now: Setting | None, following: Setting | None, plans: _Plans) -> Any:
    """The machine's cycle against the band in which stations are in step, on one scale for the whole line."""
    if plans.in_step is None:
        return ui.div("track")
    cycles = [setting.station_cycle_s for setting in (*plans.now.values(), *plans.next.values())]
    band = (plans.in_step[0] if plans.in_step[0] > 0 else 0.8 * min(cycles), plans.in_step[1])
    low, high = min(*cycles, band[0]) - 3, max(cycles) + 3

    def at(value: float) -> str:
        return f"{(value - low) / (high - low):.1%}"

    stepped = plans.in_step[0] > 0
    words = (f"{wording.number(band[0])}–" if stepped else "≤ ") + f"{wording.number(band[1])} s"
    dots = [ui.div(css, style={"left": at(s.station_cycle_s)}) for css, s in (("now", now), ("next", following)) if s]
    rail = ui.div("rail", ui.div("in-step", style={"left": at(band[0]), "right": at(high + low - band[1])}), *dots)
    return ui.div("track", rail, ui.span("", ui.span("lead-in", "in step: " if stepped else "line: "), words))


def _buttons(screen: Screen, name: str, condition: Condition) -> Any:
    names = {"slowdown": "Slower", "wear": "Wear", "failure": "Failed"}
    if condition.failed:
        names = {"failure": "Repair time"}
    if condition != HEALTHY:
        names["repair"] = "Repaired"
    allowed = screen.may("operator")
    buttons = [
        ui.button(label, enabled=allowed, dialog={"name": dialog, "machine": name}) for dialog, label in names.items()
    ]
    return [
        ui.div("buttons", *buttons),
        _more(f"More for {name}", enabled=allowed, dialog={"name": "machine_menu", "machine": name}),
    ]


def _more(hint: str, **effect: Any) -> Any:
    return ui.button(ui.icon("three-dots-vertical"), look="bare", hint=hint, **effect)


def _whole_line(screen: Screen) -> Any:
    offered: dict[str, tuple[str, Role]] = {
        "count": ("Count", "operator"),
        "hours": ("Hours", "operator"),
        "price": ("Prices", "supervisor"),
        "order": ("Order", "supervisor"),
    }
    buttons = [
        ui.button(label, enabled=screen.may(role), dialog={"name": name}) for name, (label, role) in offered.items()
    ]
    more = _more("More for the whole line", dialog={"name": "changes"})
    remark = screen.results.situation.line.note
    body = [
        ui.div("machine-head", html.H2("Whole line")),
        ui.div("remark", remark or "Something else changed?", title=remark),
        ui.div("buttons", *buttons),
        more,
    ]
    return ui.tag(html.Section, body, "panel machine whole")
