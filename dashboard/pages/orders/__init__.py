"""The Orders page: the accepted book, and beside it any proposal."""

from dashboard.frame import Page, Screen, add_page
from dashboard.pages.orders import accepted, ended, order_editor, order_import, proposal, rush_order, searches
from dashboard.widgets import Content, ui
from solver import wording
from solver.language import marked, tr


def layout(screen: Screen) -> list[Content]:
    charts = [
        ui.card(tr("Accepted book"), ui.chart("accepted", tr("The accepted orders on the calendar"), css="gantt")),
        ui.card(
            tr("Proposal"), ui.chart("proposed", tr("The proposed orders on the calendar"), css="gantt"), css="proposed"
        ),
    ]
    return [
        ui.region("overview"),
        ui.region("progress"),
        ui.region("proposal"),
        ui.div("halves gantts", *charts),
        ui.region("orders"),
        ui.region("ended"),
    ]


def overview(screen: Screen) -> Content:
    situation = screen.situation
    if not searches.can_have_a_book(situation):
        if situation.line.machines:
            lack, mend = tr("This line has no shifts yet."), tr("Set up its shifts")
        else:
            lack, mend = tr("This line has no machines yet."), tr("Set up its machines")
        text = wording.sentences(tr("An order book plans several orders through the week's shifts."), lack)
        set_up = ui.link(mend, f"/line/{screen.log.key}", "primary")
        return ui.card(tr("Order book"), ui.note(text, "info", set_up))
    tools = [
        proposal.optimise_button(screen),
        ui.button(tr("Can we take it?"), rush_order.ask.id()),
        ui.button([ui.icon("plus-lg"), tr("Add an order")], order_editor.ask.id(), enabled=screen.may("supervisor")),
        order_import.button(screen),
    ]
    return ui.card(tr("Order book"), *accepted.summary(screen), tools=tools)


add_page(
    Page(
        name="orders",
        title=marked("Orders"),
        layout=layout,
        regions={
            "overview": overview,
            "progress": proposal.progress,
            "proposal": proposal.panel,
            "orders": accepted.table,
            "ended": ended.card,
        },
        charts={"accepted": accepted.figure, "proposed": proposal.figure},
        version=searches.version,
    )
)
