"""The rules that a new plan must keep besides the rings, pinned machines included."""

from dashboard.components.plans import aim_offer, rings
from dashboard.components.plans.rings import require
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, fields, ui
from solver.domain import NOW, Requirements, SettingsChange
from solver.language import marked, tr

_AIMS = {
    "cycle_s": marked("The shortest cycle"),
    "tool_cost": marked("The least tool cost"),
    "energy_cost": marked("The least energy cost"),
    "total_cost": marked("The least total cost"),
    "order_cost": marked("The least cost to finish"),
    "expected_cost": marked("The least expected cost"),
}


@action("viewer")
def ask(tap: Tap) -> Dialog:
    screen = tap.screen
    wanted, allowed, locked = screen.situation.requirements, screen.may("supervisor"), screen.log.locked
    chance = wanted.min_on_time and round(wanted.min_on_time * 100, 6)
    aims = {
        name: tr(text)
        for name, text in _AIMS.items()
        if name != "expected_cost" or not screen.situation.workdays.whole_days
    }
    limits = fields.group(
        # Translators: the label of a list with "The shortest cycle" and the like.
        fields.select(tr("Recommend"), "minimise", aims, wanted.minimise or "total_cost"),
        fields.field(tr("Most changes of setting"), "max_changes", wanted.max_changes, hint=tr("In one new plan")),
        fields.field(tr("Most power, kW"), "max_power_kw", wanted.max_power_kw, hint=tr("All machines together")),
        fields.field(tr("Reserve days"), "reserve_days", wanted.reserve_days, hint=tr("Kept free before the due date")),
        fields.field(
            tr("Least chance to be on time, %"), "min_on_time", chance, hint=tr("Where failure rates are known")
        ),
        fields.field(tr("Most overtime, h a day"), "max_overtime_h", screen.situation.workdays.calendar.max_overtime_h),
    )
    hint = tr("An empty field sets no limit. To pin a machine, use the ⋮ on its card.")
    body = [
        limits,
        ui.row(*(pin_button(screen, name) for name in wanted.pinned or {})),
        ui.caption(hint if allowed else tr("Only a supervisor can change these.")),
    ]
    label = [ui.icon("unlock"), tr("Unlock the rings")] if locked else [ui.icon("lock"), tr("Lock the rings")]
    lock = ui.button(label, rings.lock.id(on=not locked), enabled=allowed and not screen.in_trial)
    confirm = ui.submit(tr("Try") if screen.in_trial else tr("Save the rules"), save.id(), enabled=allowed)
    return Dialog(tr("Rules for new plans"), body, [lock, confirm])


@action("supervisor", in_trial=True)
def save(tap: Tap) -> Done | Dialog:
    form, situation = tap.form, tap.screen.situation
    changes: dict[str, object] = {name: form.whole(name) for name in ("max_changes", "reserve_days")}
    changes["max_power_kw"] = form.optional("max_power_kw")
    if (percent := form.optional("min_on_time")) is not None and not 1 <= percent <= 100:
        raise form.refuse("min_on_time", tr("must be from 1 to 100. Write nine in ten as 90."))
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
        tr("Unpin {machine} from setting {id}", machine=situation.line.label(machine), id=pinned)
        if pinned
        else tr("Pin its setting")
    )
    allowed = screen.may("supervisor") and bool(pinned or state)
    target = pin.id(machine=machine, state=None if pinned else state)
    return ui.button([ui.icon("pin-angle"), label], target, look=look, enabled=allowed)


@action("supervisor", in_trial=True)
def pin(tap: Tap, machine: str, state: str | None) -> Done:
    pins = {**(tap.screen.situation.requirements.pinned or {}), machine: state}
    return require(tap, Requirements(pinned={name: kept for name, kept in pins.items() if kept} or None))
