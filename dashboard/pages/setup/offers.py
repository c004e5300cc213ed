"""The card that offers measured cycles, power, and failure and repair times for the tables."""

from dashboard.components import failure_rates
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.signals import StateOffer, reliability_offers, state_events, state_offers
from dashboard.widgets import Content, ui
from solver import wording

_GONE = "This offer no longer stands: the table or the measurement has changed. Look at the card again."


def card(screen: Screen) -> Content:
    allowed, rows = screen.may("supervisor"), []
    for offer in _state_offers(screen):
        old, new = (
            f"{wording.number(s.cycle_s)} s, {wording.number(s.power_kw, 2)} kW" for s in (offer.old, offer.new)
        )
        what = wording.remarked(f"State {offer.old.id}", offer.old.note[:40])
        use = ui.button("Use it", use_state.id(machine=offer.machine, state=offer.old.id), enabled=allowed)
        rows.append([offer.machine, what, old, new, f"the last {offer.cycles} cycles", use])
    for machine, mtbf_h, mttr_h, failures in reliability_offers(screen.real):
        old = failure_rates.times(machine.mtbf_h, machine.mttr_h) if machine.mtbf_h and machine.mttr_h else "not given"
        use = ui.button("Use it", failure_rates.use.id(machine=machine.id), enabled=allowed)
        rows.append(
            [machine.id, "Failures", old, failure_rates.times(mtbf_h, mttr_h), f"{failures} failures in the log", use]
        )
    headings = ["Machine", "Figure", "In the table", "Measured", "From", ""]
    return ui.card("Measured figures", ui.table(headings, rows)) if rows else None


def _state_offers(screen: Screen) -> list[StateOffer]:
    return list(state_offers(screen.real.situation, screen.services.signals.links(screen.log.key)))


@action("supervisor")
def use_state(tap: Tap, machine: str, state: str) -> Done:
    for offer in _state_offers(tap.screen):
        if (offer.machine, offer.old.id) == (machine, state):
            said = f"State {offer.old.id} of {offer.machine} now takes {wording.number(offer.new.cycle_s)} s"
            return tap.record(state_events(tap.screen.real.situation, offer), toast=said)
    raise Conflict(_GONE)
