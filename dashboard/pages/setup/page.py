"""The Set-up page, at /line/<line>."""

from dashboard.components import ui
from dashboard.page import Draw, Page, add_page
from dashboard.pages.setup import about, covers, learning, machines, order, running, sources

_TOP: dict[str, Draw] = {
    "about": about.card,
    "notes": about.notes,
    "learning": learning.card,
    "machines": machines.card,
}
_CARDS: dict[str, Draw] = {"order": order.card, "running": running.card, "covers": covers.card, "sources": sources.card}

add_page(
    Page(
        name="line",
        title="Set-up",
        layout=lambda _: [*(ui.region(name, "stack") for name in _TOP), ui.div("cards", *map(ui.region, _CARDS))],
        regions=_TOP | _CARDS,
        version=sources.version,
    )
)
