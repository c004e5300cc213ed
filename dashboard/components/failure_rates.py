"""Failure and repair times that the log implies, offered in place of a machine's own."""

from dashboard.components.aside import Prompt
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.signals import reliability_events, reliability_offers
from dashboard.widgets import ui
from solver import wording

_ASKED_AGAIN = 2  # times as many failures as when the offer was declined


def times(mtbf_h: float, mttr_h: float) -> str:
    return f"every {wording.number(mtbf_h)} h, repaired in {wording.number(mttr_h, 2)} h"


def _shelf(screen: Screen) -> str:
    return f"declined-rates/{screen.log.key}"


def question(screen: Screen) -> Prompt | None:
    if not screen.may("supervisor") or not (offers := reliability_offers(screen.real)):
        return None
    declined = screen.services.remembered.get(_shelf(screen))
    for machine, mtbf_h, mttr_h, failures in offers:
        if failures >= _ASKED_AGAIN * declined.get(machine.id, 0):
            every, hours = wording.number(mtbf_h), wording.number(mttr_h, 2)
            text = wording.sentences(
                f"By the log, {machine.id} fails every {every} h, for {hours} h.",
                "Plans assume other times." if machine.mtbf_h else "Plans assume that it never does.",
            )
            no = ui.button("No", decline.id(machine=machine.id, failures=failures))
            return Prompt(text, [ui.button("Plan with that", use.id(machine=machine.id)), no])
    return None


@action("supervisor")
def use(tap: Tap, machine: str) -> Done:
    for offer in reliability_offers(tap.screen.real):
        if offer.machine.id == machine:
            said = f"{machine} fails {times(offer.mtbf_h, offer.mttr_h)}"
            return tap.record(reliability_events(tap.screen.real.situation, offer), toast=said)
    raise Conflict("This offer no longer stands: the machine's times or its log have changed.")


@action("supervisor")
def decline(tap: Tap, machine: str, failures: int) -> Done:
    remembered, shelf = tap.screen.services.remembered, _shelf(tap.screen)
    remembered.put(shelf, remembered.get(shelf) | {machine: failures})
    return Done("The offer stays in Set-up, under Measured figures")
