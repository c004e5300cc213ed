"""A line for practice has a clock of its own, which people move."""

from datetime import date, datetime

from dash import html

from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver import wording
from solver.language import tr


def buttons(screen: Screen) -> list[Content]:
    if screen.log.clock == "real" or screen.in_trial:
        return []
    following = screen.situation.workdays.working_day_after(screen.situation.today)
    return [
        ui.button(
            [tr("Next day"), ui.icon("skip-end-fill")], skip_to.id(day=following), enabled=screen.may("operator")
        ),
        ui.button(tr("Start again"), ask_start_again.id(), enabled=screen.may("supervisor")),
    ]


def move_clock(tap: Tap, to: datetime) -> None:
    screen = tap.screen
    if screen.log.clock == "real":
        raise Conflict(tr("This line follows the real clock."))
    if screen.log.instant(to) > screen.now:
        screen.services.store.mark(screen.log.key, "clock", {"to": to.isoformat()}, screen.person)


@action("operator")
def skip_to(tap: Tap, day: date) -> Done:
    situation = tap.screen.situation
    if not 0 <= (day - situation.today).days <= 400:
        raise Conflict(tr("The clock moves forward only, by a year at most."))
    move_clock(tap, situation.workdays.instant(day))
    return Done(tr("It is now {day}", day=wording.day(day)))


@action("operator")
def ask_start_again(tap: Tap) -> Dialog:
    text = tr("The line goes back to how it began, with its first day and its first plan. History keeps what happened.")
    return Dialog(tr("Start again?"), [html.P(text)], [ui.submit(tr("Start again"), start_again.id())], None)


@action("supervisor")
def start_again(tap: Tap) -> Done:
    screen = tap.screen
    if screen.log.clock == "real":
        raise Conflict(tr("Only a line with a clock of its own can start again."))
    screen.services.store.restart(screen.log.key, screen.person, tap.request)
    return Done(tr("Back to the first day"), address={"plan": None, "compare": None})
