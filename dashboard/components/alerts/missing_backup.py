"""The notice that tells a supervisor of a nightly backup that failed or is overdue."""

from dashboard.frame import Screen
from dashboard.widgets import Content, ui
from solver import wording
from solver.language import tr


def reason(screen: Screen) -> str:
    nightly = screen.services.nightly
    return (nightly.failure or "") if nightly and screen.person.may("supervisor") else ""


def notice(screen: Screen) -> Content:
    if not (why := reason(screen)):
        return None
    return ui.note(wording.sentences(tr("The nightly backup failed."), why), "warn")
