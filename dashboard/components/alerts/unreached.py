"""One quiet line that tells a supervisor of the line's receivers whom messages do not reach."""

from dash import dcc

from dashboard.frame import Screen
from dashboard.widgets import Content, ui
from solver import wording
from solver.language import tr


def names(screen: Screen) -> tuple[str, ...]:
    if not screen.person.may("supervisor") or screen.log.clock != "real":
        return ()
    return tuple(receiver.name for receiver in screen.services.alerts.unreached(screen.log.key))


def line(screen: Screen) -> Content:
    if not (dead := names(screen)):
        return None
    said = tr("Alerts do not reach {receivers}.", receivers=wording.listing(wording.first_few(dead, 3)))
    why = dcc.Link(tr("See why on the Plant page."), href=f"/plant/{screen.log.key}")
    return ui.div("caption unreached", ui.icon("bell-slash"), said, why)
