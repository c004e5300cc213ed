"""The story of the gearbox line: its order book absorbs a breakdown and a rush order."""

from datetime import datetime, timedelta
from typing import Literal

from dashboard.components.aside import GuideStep
from dashboard.components.order_book import address_for
from dashboard.components.practice import own_clock
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, ui
from solver.domain import NOW, Count, Failure, Order, Repair
from solver.language import stock, tr
from solver.plans import running_plan
from solver.worktime import DAY

_STEPS = 8
_Act = Literal["failure", "repair", "rush"]
_MACHINE, _PRODUCT, _FIRST, _RUSH = "g7", "LAY-30", "1001", "R-17"
_RUSH_NAME = stock("Rush order")
_FAILS, _REPAIR_TAKES = datetime(2025, 9, 2, 8), timedelta(hours=54)


def step(screen: Screen) -> GuideStep | None:
    if not _is_its_line(screen):
        return None
    situation, events = screen.situation, screen.snapshot.events
    if situation.order.id == _RUSH and situation.remaining:
        text = tr(
            "The rush order runs, and {order} is paused. The machines show the changeover's settings.", order=_FIRST
        )
        return GuideStep(6, _STEPS, text, _act(tr("Skip to its end"), "rush"))
    if situation.order.id == _RUSH:
        return GuideStep(7, _STEPS, tr("The rush order is made. Tap the blue button to go on with the next order."))
    if _RUSH in (order.id for order in situation.queue) or any(getattr(each, "id", "") == _RUSH for each in events):
        again = ui.button(tr("Start again"), own_clock.start_again.id()) if screen.may("supervisor") else None
        return GuideStep(
            8, _STEPS, tr("The book took a breakdown and a rush order. Now try your own on Orders."), again
        )
    if situation.condition(_MACHINE).failed:
        if running_plan(situation):
            return GuideStep(
                4, _STEPS, tr("The line waits, with a plan for afterwards."), _act(tr("The hobber is back"), "repair")
            )
        # Translators: a hobber is a gear hobbing machine.
        text = tr("The hobber has no stand-in, so orders are in danger. Let the book plan the catching up; accept it.")
        return GuideStep(3, _STEPS, text, _optimise(screen))
    if any(each.type == "repair" for each in events):
        href = screen.address.changed({"page": "orders", "plan": None, **address_for(_rush(screen))}).href
        text = tr("A customer calls: 200 layshafts by tomorrow. Ask the order book, then take the order.")
        return GuideStep(5, _STEPS, text, ui.link(tr("Can we take it?"), href, "primary"))
    if situation.book_plans:
        return GuideStep(
            2, _STEPS, tr("The book is accepted. See what a breakdown does."), _act(tr("The hobber fails"), "failure")
        )
    text = tr("Nine orders wait as they came in, and two would be late. Accept a better book.")
    return GuideStep(1, _STEPS, text, _optimise(screen))


def _is_its_line(screen: Screen) -> bool:
    situation = screen.situation
    has_its_parts = situation.line.product(_PRODUCT) is not None and _MACHINE in situation.line.by_id
    return screen.log.clock == "own" and has_its_parts and situation.order.id in (_FIRST, _RUSH)


def _optimise(screen: Screen) -> Content:
    return ui.link(tr("Optimise the book"), f"/orders/{screen.log.key}?optimise=quick", "primary")


def _act(label: str, name: _Act) -> Content:
    return ui.button(label, play.id(act=name), look="primary")


def _rush(screen: Screen) -> Order:
    today = screen.situation.today
    return Order(id=_RUSH, name=_RUSH_NAME, product=_PRODUCT, quantity=200, start=today, due=today + DAY)


@action("operator")
def play(tap: Tap, act: _Act) -> Done:
    screen = tap.screen
    situation, now = screen.situation, step(tap.screen)
    if now is None or now.number != {"failure": 2, "repair": 4, "rush": 6}.get(act):
        raise Conflict(tr("The story is past this step. Start again to play it."))
    if act == "failure":
        own_clock.move_clock(tap, at := max(screen.now, screen.log.instant(_FAILS)))
        return tap.record([Failure(type="failure", at=NOW, machine=_MACHINE, until=at + _REPAIR_TAKES)])
    if act == "repair":
        own_clock.move_clock(tap, situation.condition(_MACHINE).until or screen.now)
        return tap.record([Repair(type="repair", at=NOW, machine=_MACHINE)])
    if (plan := running_plan(situation)) is None or plan.finish_at is None:
        raise Conflict(tr("The line stands. Apply a plan first."))
    own_clock.move_clock(tap, plan.finish_at)
    return tap.record([Count(type="count", at=NOW, produced=situation.order.quantity)])
