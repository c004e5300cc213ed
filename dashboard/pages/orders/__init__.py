"""The Orders page: the accepted book, and beside it any proposal."""

from dashboard.frame import Page, Screen, add_page
from dashboard.pages.orders import accepted, ended, order_editor, order_import, proposal, rush_order, searches
from dashboard.widgets import Content, ui


def layout(screen: Screen) -> list[Content]:
    charts = [
        ui.card("Accepted book", ui.chart("accepted", "The accepted orders on the calendar", css="gantt")),
        ui.card("Proposal", ui.chart("proposed", "The proposed orders on the calendar", css="gantt"), css="proposed"),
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
        lacking = "shifts" if situation.line.machines else "machines"
        text = f"An order book plans several orders through the week's shifts. This line has no {lacking} yet."
        set_up = ui.link(f"Set up its {lacking}", f"/line/{screen.log.key}", "primary")
        return ui.card("Order book", ui.note(text, "info", set_up))
    tools = [
        proposal.optimise_button(screen),
        ui.button("Can we take it?", rush_order.ask.id()),
        ui.button([ui.icon("plus-lg"), "Add an order"], order_editor.ask.id(), enabled=screen.may("supervisor")),
        order_import.button(screen),
    ]
    return ui.card("Order book", *accepted.summary(screen), tools=tools)


add_page(
    Page(
        name="orders",
        title="Orders",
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
