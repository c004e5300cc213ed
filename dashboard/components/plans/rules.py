"""The rules that a new plan must keep besides the rings, pinned machines included."""

from dashboard.components.plans import aim_offer, rings
from dashboard.components.plans.rings import require
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.domain import NOW, Requirements, SettingsChange

_AIMS = {name: f"The least {wording.criterion(name)}" for name in wording.CRITERIA} | {"cycle_s": "The shortest cycle"}


@action("viewer")
def ask(tap: Tap) -> Dialog:
    screen = tap.screen
    wanted, allowed, locked = screen.situation.requirements, screen.may("supervisor"), screen.log.locked
    chance = wanted.min_on_time and round(wanted.min_on_time * 100, 6)
    aims = {
        name: text
        for name, text in _AIMS.items()
        if name != "expected_cost" or not screen.situation.workdays.whole_days
    }
    limits = fields.group(
        fields.select("Recommend", "minimise", aims, wanted.minimise or "total_cost"),
        fields.field("Most machines to reset", "max_changes", wanted.max_changes, hint="In one new plan"),
        fields.field("Most power, kW", "max_power_kw", wanted.max_power_kw, hint="All stations together"),
        fields.field("Reserve days", "reserve_days", wanted.reserve_days, hint="Kept free before the due date"),
        fields.field("Least chance to be on time, %", "min_on_time", chance, hint="Where failure rates are known"),
        fields.field("Most overtime, h a day", "max_overtime_h", screen.situation.workdays.calendar.max_overtime_h),
    )
    hint = "An empty field sets no limit. To pin a machine, use the ⋮ on its card."
    body = [
        limits,
        ui.row(*(pin_button(screen, name) for name in wanted.pinned or {})),
        ui.caption(hint if allowed else "Only a supervisor can change these."),
    ]
    label = [ui.icon("unlock"), "Unlock the rings"] if locked else [ui.icon("lock"), "Lock the rings"]
    lock = ui.button(label, rings.lock.id(on=not locked), enabled=allowed and not screen.in_trial)
    confirm = ui.submit("Try" if screen.in_trial else "Save the rules", save.id(), enabled=allowed)
    return Dialog("Rules for new plans", body, [lock, confirm])


@action("supervisor", in_trial=True)
def save(tap: Tap) -> Done | Dialog:
    form, situation = tap.form, tap.screen.situation
    changes: dict[str, object] = {name: form.whole(name) for name in ("max_changes", "reserve_days")}
    changes["max_power_kw"] = form.optional("max_power_kw")
    if (percent := form.optional("min_on_time")) is not None and not 1 <= percent <= 100:
        raise form.refuse("min_on_time", "must be from 1 to 100. Write nine in ten as 90.")
    changes["min_on_time"] = percent and percent / 100
    if (minimise := form.text("minimise")) != (situation.requirements.minimise or "total_cost"):
        changes["minimise"] = minimise
        if not tap.screen.in_trial:
            aim_offer.settle(tap.screen)
    wanted = form.checked(Requirements, changes)
    if (overtime := form.optional("max_overtime_h") or 0) != situation.workdays.calendar.max_overtime_h:
        return rings.require(tap, wanted, SettingsChange(type="settings", at=NOW, max_overtime_h=overtime))
    return rings.require_or_ask(tap, wanted)


def pin_button(screen: Screen, machine: str, look: ui.Look = "plain") -> Content:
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
