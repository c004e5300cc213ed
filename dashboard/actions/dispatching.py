"""What people do while an order runs."""

from datetime import datetime, timedelta
from itertools import islice

from dashboard.actions.call import Call, Data, Reply
from dashboard.errors import Conflict
from dashboard.service.examples import STORY
from dashboard.service.plan_codes import plan_of
from solver import CaseError, wording
from solver.domain import events
from solver.domain.case import as_json
from solver.domain.fields import Model
from solver.domain.order import RINGS, Order, Requirements
from solver.worktime.workdays import DAY

_REPORTED: dict[str, type[Model]] = {
    "slowdown": events.Slowdown,
    "wear": events.Wear,
    "failure": events.Failure,
    "repair": events.Repair,
    "count": events.Count,
    "price": events.PriceChange,
    "order": events.OrderChange,
    "hours": events.HoursChange,
    "next_order": events.NextOrder,
}
_ELSEWHERE = {"due": "order", "sync_margin_s": "settings", "max_overtime_h": "settings"}


def report(call: Call) -> Reply:
    form, now = call.form, call.screen.services.plant.now(call.screen.log)
    if (kind := form.text("type")) not in _REPORTED:
        raise CaseError("This kind of event is not known. Reload the page.")
    data: Data = {"type": kind, "note": form.text("note"), **_particulars(call, kind, now)}
    at = _when(call, now)
    event = as_json(form.checked(_REPORTED[kind], {**data, "at": at or now}))
    return call.record([event if at else {key: value for key, value in event.items() if key != "at"}])


def _particulars(call: Call, kind: str, now: datetime) -> Data:
    form = call.form
    match kind:
        case "slowdown" | "wear":
            return {"machine": form.text("machine"), "percent": form.number("percent")}
        case "failure":
            return {"machine": form.text("machine"), "until": _repair_time(call, now)}
        case "count":
            return {"produced": form.whole("produced")}
        case "price":
            return {"of": form.text("of"), "machine": form.text("machine") or None, "percent": form.number("percent")}
        case "order":
            return {"quantity": form.whole("quantity"), "due": form.day("due")}
        case "hours":
            return {"from": form.day("from"), "to": form.day("to"), "hours": form.number("hours")}
        case "next_order":
            return {"order": order_in(call, form.text("order_name"))}
    return {"machine": form.text("machine")}


def order_in(call: Call, name: str = "") -> Order:
    form = call.form
    return form.checked(
        Order, {"name": name, "quantity": form.whole("quantity"), "start": form.day("start"), "due": form.day("due")}
    )


def _when(call: Call, now: datetime) -> datetime | None:
    """None for now."""
    form, workdays = call.form, call.screen.situation.workdays
    if form.text("at_time"):
        return form.instant("at")
    if form.text("ago") == "shift":
        return workdays.instant(workdays.locate(now)[0])
    minutes = min(form.whole("ago", needed=False) or 0, 10**6)
    return now - timedelta(minutes=minutes) if minutes else None


def _repair_time(call: Call, now: datetime) -> datetime | None:
    """From a preset such as 120m or 2d, where days are working days."""
    preset, workdays = call.form.text("repair"), call.screen.situation.workdays
    if preset == "typed":
        return call.form.instant("until")
    if not preset[:-1].isdecimal():
        return None
    amount, today = int(preset[:-1][:5]), workdays.locate(now)[0]
    if preset.endswith("m"):
        return now + timedelta(minutes=amount)
    later = islice(workdays.working(today + DAY, today + 400 * DAY), max(0, amount - 1), None)
    return workdays.instant(next(later, today + amount * DAY))


def apply(call: Call) -> Reply:
    screen, seen = call.screen, call.form.whole("seen") or 0
    plant = screen.services.plant
    if (plan := plan_of(screen.situation, call.form.text("plan"))) is None:
        plant.refuse_stale(screen.log, seen)
        raise Conflict("Not applied: this plan cannot run as the machines are now. Choose another.")
    event = {
        "type": "plan",
        "structure": [as_json(assignment) for assignment in plan.structure],
        "states": dict(plan.states),
    }
    return call.record(
        [event],
        seen=seen,
        toast=f"Plan applied: {wording.number(plan.cycle_s)} s cycle. Set the machines as their cards show.",
    )


def _require(call: Call, changes: Data, *more: Data) -> Reply:
    """Records only the requirements that differ, so that History says what changed."""
    present = call.screen.situation.requirements
    wanted = call.form.checked(Requirements, changes)
    differing = {name: value for name, value in changes.items() if getattr(wanted, name) != getattr(present, name)}
    recorded = [*([{"type": "requirements", "requirements": differing}] if differing else []), *more]
    return call.record(recorded, keep_selection=True) if recorded else {}


def _ring(low: float | None, high: float | None) -> tuple[float | None, float | None] | None:
    return None if low is None and high is None else (low, high)


def move_edge(call: Call) -> Reply:
    """Sets one edge and keeps the other as the log has it, which may be newer than the screen."""
    if (name := call.form.text("ring")) not in RINGS:
        raise CaseError("This ring is not known. Reload the page.")
    low, high = call.screen.situation.requirements.ring(name)
    value = call.form.optional("value")
    return _require(call, {name: _ring(low, value) if call.form.whole("side") else _ring(value, high)})


def rings(call: Call) -> Reply:
    return _require(call, {name: _ring(*(call.form.optional(f"{name}_{side}") for side in (0, 1))) for name in RINGS})


def rules(call: Call) -> Reply:
    form, situation = call.form, call.screen.situation
    minimise, overtime = form.text("minimise"), form.optional("max_overtime_h") or 0
    changes: Data = {name: form.whole(name, needed=False) for name in ("max_changes", "reserve_days")}
    changes["max_power_kw"] = form.optional("max_power_kw")
    if minimise != (situation.requirements.minimise or "total_cost"):
        changes["minimise"] = minimise
    same = overtime == situation.workdays.calendar.max_overtime_h
    return _require(call, changes, *([] if same else [{"type": "settings", "max_overtime_h": overtime}]))


def pin(call: Call) -> Reply:
    pins = {**(call.screen.situation.requirements.pinned or {}), call.form.text("machine"): call.form.text("state")}
    return _require(call, {"pinned": {machine: state for machine, state in pins.items() if state} or None})


def accept(call: Call) -> Reply:
    """Takes one of the ways out. The plan that it opens still has to be applied."""
    if not isinstance(change := call.form.values.get("change"), dict) or not change:
        raise CaseError("This way out is not complete. Reload the page.")
    recorded = [{"type": _ELSEWHERE[key], key: value} for key, value in change.items() if key in _ELSEWHERE]
    if wanted := {key: value for key, value in change.items() if key not in _ELSEWHERE}:
        recorded.append({"type": "requirements", "requirements": wanted})
    return call.record(recorded)


def use_availability(call: Call) -> Reply:
    return call.record(
        [{"type": "settings", "availability": call.form.number("availability"), "note": "As the counts imply"}]
    )


def undo(call: Call) -> Reply:
    screen = call.screen
    numbers = [number for number in call.form.several("entries") if isinstance(number, int)]
    screen.services.plant.undo(screen.log.key, numbers, screen.person, call.request)
    return {"toast": "Undone", "go": {"plan": None}}


def lock(call: Call) -> Reply:
    screen, on = call.screen, bool(call.form.values.get("on"))
    screen.services.plant.switch(screen.log.key, "lock", {"on": on}, screen.person, call.request)
    return {"toast": "Only supervisors can move the rings now" if on else "Operators can move the rings again"}


def _move_clock(call: Call, to: datetime) -> None:
    screen = call.screen
    if screen.log.clock == "real":
        raise Conflict("This line follows the real clock.")
    if to > screen.services.plant.now(screen.log):
        screen.services.plant.switch(screen.log.key, "clock", {"to": to.isoformat()}, screen.person)


def set_clock(call: Call) -> Reply:
    day = call.form.day("to")
    if not 0 <= (day - call.screen.situation.today).days <= 400:
        raise Conflict("The clock moves forward only, by a year at most.")
    _move_clock(call, call.screen.situation.workdays.instant(day))
    return {}


def play(call: Call) -> Reply:
    number = call.form.whole("act") or 0
    if call.screen.log.clock != "story" or number >= len(STORY) or call.screen.situation.now > STORY[number].at:
        raise Conflict("That day has passed on this line. Start again to play it.")
    _move_clock(call, STORY[number].at)
    return call.record(STORY[number].events)


def start_again(call: Call) -> Reply:
    screen = call.screen
    if screen.log.clock == "real":
        raise Conflict("Only a line with a clock of its own can start again.")
    screen.services.plant.restart(screen.log.key, screen.person, call.request)
    return {"toast": "Back to the first day", "go": {"plan": None, "compare": None}}


def view_past(call: Call) -> Reply:
    return {"href": f"/dispatch/{call.screen.log.key}?at={call.form.instant('at').isoformat()}"}


def save_trial(call: Call) -> Reply:
    screen, title = call.screen, call.form.text("title", needed=True)
    if len(title) > 80 or not title.isprintable() or not screen.snapshot.trial:
        raise call.form.refuse("title", "give a trial with at least one change a name of up to 80 characters.")
    screen.services.plant.logs.save_trial(screen.log.key, title, screen.view.trial, screen.person.name)
    return {"toast": f"Saved as “{title}”"}


def delete_trial(call: Call) -> Reply:
    call.screen.services.plant.logs.delete_trial(call.screen.log.key, call.form.text("title"))
    return {"toast": "The trial is deleted"}


def make_real(call: Call) -> Reply:
    screen = call.screen
    happening = [{key: value for key, value in event.items() if key != "at"} for event in screen.trial_events]
    numbers = screen.services.plant.record(
        screen.log.key, happening, screen.person, call.request, call.form.whole("seen")
    )
    return {"toast": "The trial is real now", "undo": numbers, "go": {"trial": None}}
