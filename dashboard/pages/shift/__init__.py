"""A shift, readable across a hall: whether the line runs, made against target, stops, and losses."""

from collections.abc import Hashable

from dashboard.components import call_for_help, handover_note, signals
from dashboard.components.practice import simulation
from dashboard.frame import Page, Screen, add_page
from dashboard.pages.shift import board, failures, hall, losses
from dashboard.widgets import Content, ui
from solver.language import marked


def layout(screen: Screen) -> list[Content]:
    parts = [
        ui.region("head"),
        ui.region("figures"),
        ui.region("buttons"),
        board.chart_places(screen),
        ui.region("foot"),
    ]
    return [
        ui.region("status"),
        ui.region("help"),
        ui.region("note"),
        ui.div("panel stack shift-board", *parts),
        ui.region("simulation"),
        ui.div("halves", ui.region("losses"), ui.div("stack", ui.region("failures"), ui.region("scrap"))),
    ]


def version(screen: Screen) -> Hashable:
    return (
        board.stops_version(screen),
        signals.version(screen),
        simulation.version(screen),
        call_for_help.version(screen),
    )


add_page(
    Page(
        name="shift",
        title=marked("Shift"),
        layout=layout,
        regions={
            "help": call_for_help.notice,
            "status": hall.status,
            "note": handover_note.notice,
            "buttons": hall.buttons,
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
