"""The Dash application: its pages, and the frame that each of them stands in."""

import importlib
import logging
import pkgutil
import uuid
from contextlib import suppress
from functools import partial
from typing import Any

import dash
from dash import ALL, MATCH, ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from flask import Flask

from dashboard import pages
from dashboard.errors import Trouble
from dashboard.frame import PAGES, PROPS, Drawing, Page, Screen, draw, navbar, page_of, problem
from dashboard.paths import ASSETS
from dashboard.web import scripts
from dashboard.web.language import root_attributes
from dashboard.web.upgrades import code_identity, page_code, turn_away_old_pages
from dashboard.widgets import Content, dialog, pin_place, places, ui
from solver import CaseError, wording
from solver.language import marked, tr

STYLESHEETS = ["/vendor/css/bootstrap.min.css", "/vendor/css/font/bootstrap-icons.min.css"]
UNEXPECTED = marked(
    "Something went wrong in Taktboard. History shows what was recorded; the server's log has the details."
)
_INDEX = """<!DOCTYPE html>
<html><head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body></html>"""


class _Dash(Dash):
    code: str

    def interpolate_index(self, **parts: Any) -> object:  # type: ignore[override]
        own = {"css": scripts.PRELOAD + parts["css"], "scripts": scripts.needed_at_first(parts["scripts"])}
        root = f'<html data-code="{page_code(self.code)}" {root_attributes()}>'
        return str(super().interpolate_index(**parts | own)).replace("<html>", root, 1)


def build_dash(server: Flask) -> Dash:
    # Callbacks are declared through dash.hooks, which gives them to every app. dash.callback gives them to the first.
    for module in pkgutil.walk_packages(pages.__path__, f"{pages.__name__}."):
        importlib.import_module(module.name)
    code = code_identity()
    turn_away_old_pages(server, code)
    scripts.serve_plotly(server, code)
    app = _Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash's annotation leaves out Flask
        use_pages=True,
        pages_folder="",
        include_pages_meta=False,
        title="Taktboard",
        update_title=None,
        assets_folder=str(ASSETS),
        external_stylesheets=list(STYLESHEETS),
        index_string=_INDEX,
        suppress_callback_exceptions=True,
        on_error=_report_fault,
    )
    app.code = code
    app.renderer = "new DashRenderer(window.taktboard);"
    for page in PAGES.values():
        shown: dict[str, object] = {"layout": partial(_layout, page.name), "title": partial(_title, page)}
        dash.register_page(page.name, path=f"/{page.name}", path_template=f"/{page.name}/<line>", **shown)
        if page.name == "dispatch":
            dash.register_page("home", path="/", **shown)
    dash.register_page("not_found_404", path="/404", layout=partial(_layout, ""), title="Taktboard")
    location = dcc.Location(id="url", refresh="callback-nav")
    app.layout = ui.div("", location, html.Div(id="offline", role="alert"), dash.page_container, *places(), pin_place())
    _add_script_callbacks(app)
    return app


def _title(page: Page, line: str = "") -> str:
    name = ""
    with suppress(Trouble, CaseError):
        name = Screen.of_request({"line": line}).log.name if page.of_a_line else ""
    return wording.dotted(tr(page.title), name, "Taktboard")


def _layout(name: str, /, **query: str) -> Content:
    """The whole page, with its live parts already drawn."""
    dialog.close_dialog()
    screen = Screen.of_request({"page": name, "line": str(query.get("line", ""))})
    try:
        page = page_of(screen)
        ignored: dict[str, str | None] = {} if page.shows_plans else {"trial": None, "at": None}
        known = page.of_a_line or screen.address.line in screen.services.store.logs.heads()
        screen = screen.at(**query | ignored | {"page": name, "line": screen.log.key if known else None})
        if page.shows_plans and not screen.situation.line.machines:
            add = ui.link(tr("Add machines"), f"/line/{screen.log.key}", "primary")
            return _frame(screen, ui.note(tr("This line has no machines yet."), "info", add), Drawing({}))
        return _live_frame(screen, page)
    except (Trouble, CaseError) as error:
        return _frame(screen, problem(screen.address, error), Drawing({}))


def _frame(screen: Screen, body: object, drawing: Drawing, *, live: bool = False) -> Component:
    machinery = [
        dcc.Interval(id="poll", interval=drawing.pace),
        dcc.Store(id="shown", data={name: part.version for name, part in drawing.parts.items()}),
        dcc.Store(id="tap-key", data=uuid.uuid4().hex),
    ]
    main = html.Main([ui.region("problem"), ui.region("archived"), ui.div("page-body", body)])
    # The id makes a new page of each visit: nothing typed or zoomed on one line stays behind on the next.
    parts = [navbar(screen, live=live), main, *machinery]
    return ui.div(f"page page-{screen.address.page}", *parts, id=uuid.uuid4().hex)


def _live_frame(screen: Screen, page: Page) -> Content:
    drawing = draw(screen)
    parts = drawing.parts
    address = dcc.Store(id={"address": page.name}, data=screen.address.as_data())
    body = [address, *ui.placed(page.layout(screen), "page")]
    frame = _frame(screen, ui.div("contents", *body), drawing, live=page.of_a_line)
    places = {name: frame[{part.kind: name}] for name, part in parts.items()}
    for name, place in places.items():
        setattr(place, PROPS[parts[name].kind], parts[name].value)
    return frame


def _add_script_callbacks(app: Dash) -> None:
    script = partial(ClientsideFunction, "taktboard")
    app.clientside_callback(script("showAddress"), Output("offline", "title"), Input({"address": ALL}, "data"))
    app.clientside_callback(script("showReset"), Input({"chart": MATCH}, "relayoutData"), prevent_initial_call=True)
    app.clientside_callback(script("closeToast"), Input("toast-ok", "n_clicks"), prevent_initial_call=True)
    app.clientside_callback(script("closePin"), Input("pin-cancel", "n_clicks"), prevent_initial_call=True)
    app.clientside_callback(script("closeDialog"), Input("dialog-close", "n_clicks"), prevent_initial_call=True)


def _report_fault(error: Exception) -> None:
    if not isinstance(error, Trouble | CaseError):
        logging.getLogger(__name__).error("A callback failed", exc_info=error)
    dialog.show_toast(str(error) if isinstance(error, Trouble | CaseError) else tr(UNEXPECTED), bad=True)
