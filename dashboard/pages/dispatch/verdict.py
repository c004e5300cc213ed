"""The bar at the top: how the line stands, and how far the order has got."""

from typing import Any

from dash import html

from dashboard.components import ui
from dashboard.pages.dispatch import more, report_count
from dashboard.screen import Screen
from dashboard.service.verdict import verdict


def bar(screen: Screen) -> Any:
    said = verdict(screen.results.snapshot, screen.results.answer.current, screen.now)
    words = ui.div("grow", html.H2([ui.icon(ui.SIGNS[said.tone]), said.headline]), html.P(said.reason), role="status")
    count = ui.button("Count", report_count.ask.id(), enabled=screen.may("operator"))
    return ui.div(f"verdict {said.tone}", words, _order(screen), count, ui.button("More", more.ask.id()))


def _order(screen: Screen) -> Any:
    made, order = screen.situation.produced, screen.situation.order
    head = ui.div("made", html.Strong(order.name or "Order", className="clip"), f"· {made:,} of {order.quantity:,}")
    return ui.div("order", head, ui.progress(made, order.quantity, "Progress of the order"))
