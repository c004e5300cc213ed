"""A shift, readable across a hall: made against target, the machines' stops, and where the rest went."""

from collections.abc import Hashable
from typing import Any

from dashboard.components import ui
from dashboard.page import Page, add_page
from dashboard.pages.shift import board, failures, losses, scrap, simulation
from dashboard.screen import Screen


def layout(_: Screen) -> list[Any]:
    return [
        ui.div("panel stack shift-board", ui.region("head"), ui.region("figures"), ui.region("charts", "shift-charts")),
        ui.region("simulation"),
        ui.div("halves", ui.region("losses"), ui.div("stack", ui.region("failures"), ui.region("scrap"))),
    ]


def version(screen: Screen) -> Hashable:
    return board.stops_version(screen), simulation.version(screen)


add_page(
    Page(
        name="shift",
        title="Shift",
        layout=layout,
        regions={
            "head": board.head,
            "figures": board.figures,
            "charts": board.charts,
            "simulation": simulation.card,
            "losses": losses.card,
            "failures": failures.card,
            "scrap": scrap.card,
        },
        version=version,
    )
)
