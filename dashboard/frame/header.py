"""The bar at the top of every page, and what stands in for a page that cannot be shown."""

import dash_bootstrap_components as dbc
from dash import html

from dashboard import languages
from dashboard.frame.page import PAGES
from dashboard.frame.screen import Address, Screen
from dashboard.roles import AT_THE_MACHINE
from dashboard.service import shift_name
from dashboard.widgets import Content, ui
from solver import wording
from solver.language import current, tr

_TABS = ("dispatch", "shift", "orders", "tradeoffs", "history", "line")
KEPT_BETWEEN_PLAN_PAGES = ("plan", "compare", "trial", "at", "upto")


def navbar(screen: Screen, *, live: bool) -> Content:
    """`live` on a page of one line, whose tabs and clock are kept current."""
    parts = [
        html.H1("Taktboard", className="navbar-brand"),
        _lines(screen, screen.log.name if live else tr("Lines")),
        *([ui.region("tabs", "grow"), ui.region("clock", "clock")] if live else [ui.div("grow", tabs(screen))]),
    ]
    if screen.person.may("supervisor"):
        parts.append(_languages(screen))
    if screen.person is not AT_THE_MACHINE:
        label: list[Content] = [ui.icon("person-fill"), ui.span("clip", screen.person.name), "· " + tr("Sign out")]
        parts.append(html.Form(ui.tag(html.Button, label, "btn btn-outline-light"), action="/sign-out", method="POST"))
    return ui.tag(dbc.Navbar, parts, color="dark", dark=True, expand=True, class_name="topbar")


def _lines(screen: Screen, label: str) -> Content:
    address, page = screen.address, PAGES.get(screen.address.page)
    here = address.page if page and page.of_a_line else "dispatch"
    logs = [log for log in screen.services.store.line_logs() if not log.archived]
    items = [dbc.DropdownMenuItem(log.name, href=f"/{here}/{log.key}") for log in logs]
    items += [
        dbc.DropdownMenuItem(divider=True),
        dbc.DropdownMenuItem(tr("Plant: all lines"), href=f"/plant/{address.line}"),
    ]
    if screen.person.may("supervisor") and screen.person is not AT_THE_MACHINE:
        items.append(dbc.DropdownMenuItem(tr("Accounts"), href=f"/accounts/{address.line}"))
    return ui.tag(dbc.DropdownMenu, items, label=ui.span("clip", label), color="dark", class_name="lines")


def _languages(screen: Screen) -> Content:
    """Until one has been chosen, the button shows that there are others."""
    items = [
        ui.tag(
            html.Button,
            name,
            "dropdown-item" + " active" * (code == current().code),
            name="code",
            value=code,
            lang=code,
        )
        for code, name in languages.NAMES.items()
    ]
    offered = None if screen.services.chosen_language else wording.dotted(*map(str.upper, languages.NAMES))
    label = ui.span(
        "", ui.icon("translate"), ui.span("visually-hidden", tr("Language")), offered and ui.span("offered", offered)
    )
    menu = html.Form(items, action="/language", method="POST")
    return ui.tag(
        dbc.DropdownMenu, menu, label=label, color="dark", caret=False, align_end=True, class_name="languages"
    )


def tabs(screen: Screen) -> Content:
    address = screen.address
    kept = address.query(*KEPT_BETWEEN_PLAN_PAGES)
    links = [
        dbc.NavLink(
            tr(page.title), href=f"/{name}/{address.line}" + kept * page.shows_plans, active=name == address.page
        )
        for name in _TABS
        if (page := PAGES.get(name))
    ]
    return ui.tag(dbc.Nav, links, navbar=True)


def clock(screen: Screen) -> str:
    own = tr("Practice clock") if screen.log.clock != "real" else ""
    return wording.dotted(wording.moment(screen.now, screen.services.store.wall()), shift_name(screen.real), own)


def archived(screen: Screen) -> Content:
    return (
        ui.note(tr("This line is archived. It can be brought back in Set-up."), "warn") if screen.log.archived else None
    )


REGIONS = {"tabs": tabs, "clock": clock, "archived": archived}


def problem(address: Address, error: Exception) -> Content:
    plain = address.model_copy(update={"trial": "", "plan": ""}).href
    discard = html.A(tr("Discard the trial"), href=plain, className="btn btn-outline-dark") if address.trial else None
    return ui.note(str(error), "bad", discard, ui.link(tr("Plant"), "/plant"))
