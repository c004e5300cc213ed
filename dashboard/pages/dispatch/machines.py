"""The machines as they are: their status, the applied plan's settings and its checklist. No proposal shows here."""

from dataclasses import dataclass

from dash import html

from dashboard.components import signals
from dashboard.components.imports.state_files import MEASURED
from dashboard.components.line_edits import Target, machine_named
from dashboard.components.plans import rules
from dashboard.components.reports.report_machine import report_buttons
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import SettingChange, activity_text, applied_plan, floor_settings
from dashboard.widgets import Content, Dialog, ui
from solver import wording
from solver.domain import Machine, State
from solver.language import marked, shown, tr
from solver.plans import HEALTHY, Condition, Setting

_FIT_IN_SIGHT = 4  # of more machines than this, those in trouble come first


@dataclass(frozen=True)
class _Card:
    machine: Machine
    condition: Condition
    settings: list[Setting]  # of the operations that it performs
    changes: list[SettingChange]  # while the plan's checklist is open
    entry: int | None  # of that plan

    @property
    def to_set(self) -> list[SettingChange]:
        return [change for change in self.changes if change.done is None]

    @property
    def urgency(self) -> tuple[bool, ...]:
        """A machine that has been set keeps its place, so that nothing moves under the finger."""
        return not self.condition.down, not self.changes, self.condition == HEALTHY


_HOSTS = {
    "second_shift": marked("Does {machine}'s work in a second shift"),
    "merged": marked("Does {machine}'s work too"),
    "spare": marked("Does {machine}'s work"),
}


def state_text(state: State) -> str:
    return wording.commas(wording.capital(wording.setting(state.id, state.note)), state.try_first and tr("try first"))


def _whose(screen: Screen, operation: str, by: str) -> str:
    return "" if by == operation else tr("For {machine}:", machine=screen.situation.line.label(operation))


def setting_text(setting: Setting) -> str:
    cycle = f"{wording.number(setting.station_cycle_s)} s"
    return wording.dotted(
        state_text(setting.state), tr("{cycle} estimated", cycle=cycle) if setting.state.estimated else cycle
    )


def applied_by(screen: Screen) -> str:
    if (applied := applied_plan(screen.snapshot)) is None:
        return ""
    when = f"{applied.at:%H:%M}" if applied.at.date() == screen.now.date() else wording.day(applied.at, screen.now)
    return tr("Applied {when} by {who}", when=when, who=shown(applied.who))


def cards(screen: Screen) -> Content:
    situation, applied = screen.situation, applied_plan(screen.snapshot)
    settings = floor_settings(screen.snapshot).values()
    changes = applied.changes if applied and applied.pending and situation.remaining else ()
    entry = applied.entry if applied else None
    every = [
        _Card(
            machine,
            situation.condition(name),
            [s for s in settings if s.by == name],
            [c for c in changes if c.by == name],
            entry,
        )
        for name, machine in situation.line.by_id.items()
    ]
    own = len(situation.line.machines)
    listed = every[:own] + [spare for spare in every[own:] if spare.settings or spare.condition != HEALTHY]
    if len(listed) > _FIT_IN_SIGHT:
        listed.sort(key=lambda card: card.urgency)
    # A new id is a new list, which starts at its top: where a machine that has just got into trouble now stands.
    trouble = [entry, *(card.urgency for card in listed), listed[0].machine.id]
    return ui.div("machines", *(_card(screen, card) for card in listed), id=f"machines-{hash(str(trouble))}")


def _card(screen: Screen, card: _Card) -> Content:
    machine, name = card.machine, card.machine.id
    label = screen.situation.line.label(name)
    title = label + f" × {machine.count}" * (machine.count > 1)
    head = ui.div("machine-head", html.H3(title), _status(screen, card))
    if card.to_set and not card.condition.failed:
        done = confirm.id(operations=[change.operation for change in card.to_set], plan=card.entry)
        hint = tr("Done: {machine} is set", machine=label)
        lines: list[Content] = [_old_to_new(screen, change) for change in card.to_set]
        buttons: list[Content] = [
            ui.button(tr("Done"), done, look="primary", enabled=screen.may("operator"), hint=hint),
            ui.button(tr("Report…"), ask_more.id(machine=name)),
        ]
    else:
        lines = [] if card.condition.failed else [_setting(screen, setting) for setting in card.settings]
        hint = tr("More for {machine}", machine=label)
        more = ui.button(ui.icon("three-dots-vertical"), ask_more.id(machine=name), hint=hint, css="narrow")
        buttons = [*report_buttons(screen, name), more]
    if remarks := _remarks(screen, card):
        lines.append(ui.div("setting caption", ". ".join(remarks)))
    look = "failed" if card.condition.failed else "to-set" if card.to_set else ""
    return ui.div(f"machine {look}", head, *lines, ui.div("buttons", *buttons), data_machine=name)


def _status(screen: Screen, card: _Card) -> Content:
    if card.condition.failed:
        return ui.status(tr("Failed"), "bad")
    if card.to_set:
        # Translators: tells the operator to give the machine its new setting now.
        return ui.status(tr("Set now"), "warn")
    if card.changes and (done := card.changes[-1].done):
        # Translators: the machine was given its new setting at this time.
        return ui.status("✓ " + tr("Set {time}", time=wording.clock_time(done.at, screen.now)))
    if card.condition.down:
        # Translators: so many of several like machines have failed.
        return ui.status(tr("{down} of {all} out", down=card.condition.down, all=card.machine.count), "warn")
    if screen.situation.run and not card.settings and screen.results.running:
        return ui.status(tr("Not in use"))
    live = signals.live_status(screen, card.machine.id)
    return ui.status(screen.once(_activity)) if live is None else live


def _activity(screen: Screen) -> str:
    return activity_text(screen.snapshot)


def _setting(screen: Screen, setting: Setting) -> Content:
    return ui.div("setting", wording.sentences(_whose(screen, setting.operation, setting.by), setting_text(setting)))


def _old_to_new(screen: Screen, change: SettingChange) -> Content:
    whose = _whose(screen, change.operation, change.by)
    old = [ui.span("struck", state_text(change.old)), " "] if change.old else []
    new = html.Strong(f"→ {state_text(change.new)}", className="new")
    return ui.div("setting", whose and f"{whose} ", *old, new)


def all_set(screen: Screen) -> Content:
    """A failed machine shows no setting, so it is not ticked off."""
    applied, situation = applied_plan(screen.snapshot), screen.situation
    if not (applied and applied.changes[1:] and situation.remaining):
        return None
    if not (operations := [change.operation for change in applied.pending if change.by not in situation.failed]):
        return None
    target = confirm.id(operations=operations, plan=applied.entry)
    # Translators: a button: every machine has been given its new setting.
    return ui.button(tr("All set"), target, look="primary", enabled=screen.may("operator"))


def _remarks(screen: Screen, card: _Card) -> list[str]:
    situation, condition, name = screen.situation, card.condition, card.machine.id
    covers = [cover for cover in (situation.run.structure if situation.run else ()) if cover.mode != "wait"]
    own = {setting.operation for setting in card.settings}
    hosted = [c for c in covers if c.by == name and (c.mode == "second_shift" or c.machine not in own)]
    health = wording.commas(
        condition.slowdown and tr("{percent} % slower", percent=wording.number(condition.slowdown)),
        condition.wear and tr("tools last {percent} % less", percent=wording.number(condition.wear)),
    )
    label, until = situation.line.label, condition.until
    # Translators: when a machine is expected back from its repair.
    repair = tr("Back {when}", when=wording.moment(until)) if until else tr("No repair time yet")
    remarks = [
        shown(condition.reason) if condition.down else "" if card.to_set else wording.capital(health),
        *(tr("Covered by {machine}", machine=label(cover.by)) for cover in covers if cover.machine == name),
        *(tr(_HOSTS[cover.mode], machine=label(cover.machine)) for cover in hosted),
        repair if condition.down else "",
        tr("Measured anew") if condition.measured else "",
        tr("Pinned") if name in (situation.requirements.pinned or {}) else "",
    ]
    return [remark for remark in remarks if remark]


@action("viewer")
def ask_more(tap: Tap, machine: str) -> Dialog:
    screen, known = tap.screen, machine_named(tap.screen, machine)
    allowed = screen.may("operator") and not screen.in_trial
    measured = MEASURED.button(tr("Upload a newly measured table"), Target(machine=machine), enabled=allowed)
    body = [
        ui.div("presets", *report_buttons(screen, machine)),
        ui.div("presets", rules.pin_button(screen, machine), measured),
        ui.caption(tr("A pinned machine keeps its setting in every new plan.")),
    ]
    return Dialog(screen.situation.line.label(known.id), body)


@action("operator")
def confirm(tap: Tap, operations: list[str], plan: int | None) -> Done:
    """`plan` is the entry that the screen showed, so that a later plan's setting is never ticked off unseen."""
    screen = tap.screen
    screen.services.store.confirm_settings(screen.log.key, operations, screen.person, tap.request, plan)
    return Done()
