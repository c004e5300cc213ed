"""The story of the article, as the bearing line plays it."""

from pydantic import NonNegativeInt

from dashboard.components.aside import GuideStep
from dashboard.components.practice import own_clock
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import STORY
from dashboard.widgets import ui
from solver.domain import NOW, Count
from solver.language import stock, tr

_STEPS = 6
_MACHINE = "m2"
_SIMULATED = stock("Simulated")


def step(screen: Screen) -> GuideStep | None:
    if screen.log.clock != "story":
        return None
    situation, running = screen.situation, screen.results.running
    works = running is not None and not running.violations
    degrades, fails = (_is_ahead(screen, act) for act in range(len(STORY)))
    if not situation.remaining or (works and not fails):
        again = ui.button(tr("Start again"), own_clock.start_again.id()) if screen.may("supervisor") else None
        return GuideStep(
            6, _STEPS, tr("The order is safe. Now try your own: report a fault, drag a ring, or tap a dot."), again
        )
    if works and degrades:
        text = tr("The line runs on ★, the best plan inside the three blue rings. See what wear does.")
        return GuideStep(1, _STEPS, text, ui.button(_label(screen, 0), play.id(act=0), look="primary"))
    if works:
        text = tr("Each machine that changes says what to set, until someone taps Done. Now see what a breakdown does.")
        return GuideStep(3, _STEPS, text, ui.button(_label(screen, 1), play.id(act=1), look="primary"))
    if (plan := screen.results.advised) is None and _MACHINE in situation.failed:
        return GuideStep(
            4, _STEPS, tr("No option fits, and each card says why. Drag the ↔ of the cycle time out to 90 s or more.")
        )
    if plan is None:
        return GuideStep(
            4 if situation.failed else 2, _STEPS, tr("No plan fits. Tap a card to see what would have to give.")
        )
    if any(cover.mode == "merged" for cover in plan.structure):
        return GuideStep(
            5, _STEPS, tr("The wider ring lets a neighbour do the failed machine's work too. Tap Apply plan.")
        )
    if situation.failed:
        return GuideStep(5, _STEPS, tr("Each card is a way to keep going. Choose one, and tap Apply plan."))
    return GuideStep(2, _STEPS, tr("The running plan ■ has left the rings. A new one is ready: tap Apply plan."))


def _label(screen: Screen, act: int) -> str:
    return tr(STORY[act].label, machine=screen.situation.line.label(_MACHINE))


def _is_ahead(screen: Screen, number: int) -> bool:
    act, instant = STORY[number], screen.situation.workdays.instant
    alike = (event for event in screen.snapshot.events if event.type == act.events[0].type)
    return screen.now <= instant(act.at) and all(instant(event.at) != instant(act.at) for event in alike)


@action("operator")
def play(tap: Tap, act: NonNegativeInt) -> Done:
    if tap.screen.log.clock != "story" or act >= len(STORY) or not _is_ahead(tap.screen, act):
        raise Conflict(tr("That day has passed on this line. Start again to play it."))
    own_clock.move_clock(tap, STORY[act].at)
    then = tap.on()
    counted = Count(type="count", at=NOW, produced=then.screen.situation.produced, note=_SIMULATED)
    return then.record([counted, *STORY[act].events], _label(then.screen, act))
