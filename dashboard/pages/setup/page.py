"""The Set-up page, at /line/<line>."""

from typing import Any

from dashboard.components import ui
from dashboard.page import Draw, Page, add_page
from dashboard.pages.setup import about, covers, learning, machines, order, products, running, shifts, sources
from dashboard.screen import Screen

_TOP: dict[str, Draw] = {
    "about": about.card,
    "notes": about.notes,
    "learning": learning.card,
    "machines": machines.card,
}
_HALVES: dict[str, Draw] = {"order": order.card, "shifts": shifts.card, "running": running.card, "covers": covers.card}
_OPTIONAL: dict[str, Draw] = {"products": products.card, "sources": sources.card}


def layout(_: Screen) -> list[Any]:
    top, optional = ([ui.region(name, "stack") for name in regions] for regions in (_TOP, _OPTIONAL))
    return [*top, ui.div("cards", *map(ui.region, _HALVES)), *optional]


add_page(Page(name="line", title="Set-up", layout=layout, regions=_TOP | _HALVES | _OPTIONAL, version=sources.version))
