"""A shift, readable across a hall: made against target, the machines' stops, and where the rest went."""

from collections.abc import Hashable

from dashboard.components import call_for_help
from dashboard.components.practice import simulation
from dashboard.frame import Page, Screen, add_page
from dashboard.pages.shift import board, failures, losses
from dashboard.widgets import Content, ui


def layout(screen: Screen) -> list[Content]:
    parts = [ui.region("head"), ui.region("figures"), board.chart_places(screen), ui.region("foot")]
    return [
        ui.region("help"),
        ui.div("panel stack shift-board", *parts),
        ui.region("simulation"),
        ui.div("halves", ui.region("losses"), ui.div("stack", ui.region("failures"), ui.region("scrap"))),
    ]


def version(screen: Screen) -> Hashable:
    return board.stops_version(screen), simulation.version(screen), call_for_help.version(screen)


add_page(
    Page(
        name="shift",
        title="Shift",
        layout=layout,
        regions={
            "help": call_for_help.notice,
            "head": board.head,
            "figures": board.figures,
            "foot": board.foot,
            "simulation": simulation.card,
            "losses": losses.card,
            "failures": failures.card,
            "scrap": losses.scrap_card,
        },
        charts={"hours": board.hours, "stops": board.stops},
        version=version,
    )
)
