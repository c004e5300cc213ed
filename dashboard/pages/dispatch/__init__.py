"""The operator's screen."""

from typing import Any

from dashboard import ui
from dashboard.pages import charts
from dashboard.pages.dispatch.machines import machines
from dashboard.pages.dispatch.notices import notices
from dashboard.pages.dispatch.structures import structures
from dashboard.pages.dispatch.summary import summary
from dashboard.pages.page import Page, Parts
from dashboard.screen import Screen


def _frame() -> list[Any]:
    return [
        ui.slot("verdict"),
        ui.slot("notices", "stack"),
        ui.slot("structures"),
        ui.slot("machines", "machines"),
        *charts.frame(),
    ]


def _draw(screen: Screen) -> Parts:
    parts = {"verdict": summary, "notices": notices, "structures": structures, "machines": machines}
    return {name: build(screen) for name, build in parts.items()} | charts.draw(screen)


PAGE = Page("Dispatch", _frame, _draw, shared=True)
