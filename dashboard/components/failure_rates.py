"""Failure and repair times that the log implies, offered in place of a machine's own."""

from dashboard.components.aside import Prompt
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.signals import reliability_events, reliability_offers
from dashboard.widgets import ui
from solver import wording
from solver.language import tr

_ASKED_AGAIN = 2  # times as many failures as when the offer was declined


def times(mtbf_h: float, mttr_h: float) -> str:
    return tr("every {every} h, repaired in {hours} h", every=wording.number(mtbf_h), hours=wording.number(mttr_h, 2))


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
                tr(
                    "By the log, {machine} fails every {every} h, for {hours} h.",
                    machine=screen.situation.line.label(machine.id),
                    every=every,
                    hours=hours,
                ),
                tr("Plans assume other times.") if machine.mtbf_h else tr("Plans assume that it never does."),
            )
            no = ui.button(tr("No"), decline.id(machine=machine.id, failures=failures))
            return Prompt(text, [ui.button(tr("Plan with that"), use.id(machine=machine.id)), no])
    return None


@action("supervisor")
def use(tap: Tap, machine: str) -> Done:
    for offer in reliability_offers(tap.screen.real):
        if offer.machine.id == machine:
            said = tr(
                "{machine} fails every {every} h, repaired in {hours} h",
                machine=tap.screen.situation.line.label(machine),
                every=wording.number(offer.mtbf_h),
                hours=wording.number(offer.mttr_h, 2),
            )
            return tap.record(reliability_events(tap.screen.real.situation, offer), toast=said)
    raise Conflict(tr("This offer no longer stands: the machine's times or its log have changed."))


@action("supervisor")
def decline(tap: Tap, machine: str, failures: int) -> Done:
    remembered, shelf = tap.screen.services.remembered, _shelf(tap.screen)
    remembered.put(shelf, remembered.get(shelf) | {machine: failures})
    return Done(tr("The offer stays in Set-up, under Measured figures"))
