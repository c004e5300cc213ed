"""The card that offers measured cycles, power, and failure and repair times for the tables."""

from dashboard.components import failure_rates
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.signals import StateOffer, reliability_offers, state_events, state_offers
from dashboard.widgets import Content, ui
from solver import wording
from solver.language import plural, tr


def card(screen: Screen) -> Content:
    line, allowed, rows = screen.situation.line, screen.may("supervisor"), []
    for offer in _state_offers(screen):
        old, new = (
            f"{wording.number(s.cycle_s)} s, {wording.number(s.power_kw, 2)} kW" for s in (offer.old, offer.new)
        )
        what = wording.capital(wording.setting(offer.old.id, offer.old.note))
        use = ui.button(tr("Use it"), use_state.id(machine=offer.machine, state=offer.old.id), enabled=allowed)
        source = plural(offer.cycles, "the last {count} cycle", "the last {count} cycles")
        rows.append([line.label(offer.machine), what, old, new, source, use])
    for machine, mtbf_h, mttr_h, failures in reliability_offers(screen.real):
        old = (
            failure_rates.times(machine.mtbf_h, machine.mttr_h)
            if machine.mtbf_h and machine.mttr_h
            else tr("not given")
        )
        use = ui.button(tr("Use it"), failure_rates.use.id(machine=machine.id), enabled=allowed)
        rows.append(
            [
                line.label(machine.id),
                tr("Failures"),
                old,
                failure_rates.times(mtbf_h, mttr_h),
                plural(failures, "{count} failure in the log", "{count} failures in the log"),
                use,
            ]
        )
    headings = [tr("Machine"), tr("Figure"), tr("In the table"), tr("Measured"), tr("Based on"), ""]
    return ui.card(tr("Measured figures"), ui.table(headings, rows)) if rows else None


def _state_offers(screen: Screen) -> list[StateOffer]:
    return list(state_offers(screen.real.situation, screen.services.signals.links(screen.log.key)))


@action("supervisor")
def use_state(tap: Tap, machine: str, state: str) -> Done:
    for offer in _state_offers(tap.screen):
        if (offer.machine, offer.old.id) == (machine, state):
            said = tr(
                "{machine} now takes {seconds} s at {setting}",
                machine=tap.screen.situation.line.label(machine),
                seconds=wording.number(offer.new.cycle_s),
                setting=wording.setting(offer.old.id, offer.old.note),
            )
            return tap.record(state_events(tap.screen.real.situation, offer), toast=said)
    raise Conflict(tr("This offer no longer stands: the table or the measurement has changed. Look at the card again."))
