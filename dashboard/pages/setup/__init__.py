"""The Set-up page, at /line/<line>, with a module for each card and dialog on it."""

from dashboard.frame import Draw, Page, Screen, add_page
from dashboard.pages.setup import about, calendar, covers, line_settings, machines, offers, order, products, sources
from dashboard.widgets import Content, ui
from solver.language import marked

_TOP: dict[str, Draw] = {"about": about.card, "notes": about.notes, "learning": offers.card, "machines": machines.card}
_HALVES: dict[str, Draw] = {
    "order": order.card,
    "shifts": calendar.card,
    "running": line_settings.card,
    "covers": covers.card,
}
_OPTIONAL: dict[str, Draw] = {"products": products.card, "sources": sources.card}


def layout(_: Screen) -> list[Content]:
    top, optional = ([ui.region(name, "stack") for name in regions] for regions in (_TOP, _OPTIONAL))
    return [*top, ui.div("cards", *map(ui.region, _HALVES)), *optional]


add_page(
    Page(
        name="line", title=marked("Set-up"), layout=layout, regions=_TOP | _HALVES | _OPTIONAL, version=sources.version
    )
)
