"""The Dash application. Its three callbacks only read: every change goes through dashboard.actions."""

import uuid
from collections.abc import Callable
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from flask import Flask

from dashboard import ui
from dashboard.dialogs import open_dialog
from dashboard.pages.drawing import PAGES, Drawings
from dashboard.paths import ASSETS
from dashboard.screen import Screen, View

STYLESHEETS = ["/vendor/css/bootstrap.min.css", "/vendor/css/font/bootstrap-icons.min.css"]
_INDEX = """<!DOCTYPE html>
<html lang="en"><head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body></html>"""
_KINDS = {"slot": "children", "chart": "figure", "grid": "rowData"}

Data = dict[str, Any]


def build_dash(server: Flask, screen_for: Callable[[View], Screen]) -> Dash:
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="Taktboard",
        update_title="",
        assets_folder=str(ASSETS),
        external_stylesheets=list(STYLESHEETS),
        index_string=_INDEX,
        suppress_callback_exceptions=True,
    )
    app.layout = _layout()
    drawings = Drawings()

    @app.callback(
        Output("page", "children"), Output("page", "className"), Input("route", "data"), prevent_initial_call=True
    )
    def frame(route: str) -> tuple[Any, Any]:
        page = PAGES.get(str(route))
        return ui.div("frame", *(page.frame() if page else []), key=route), f"page-{route}"

    @app.callback(
        output={kind: Output({kind: ALL}, prop) for kind, prop in _KINDS.items()} | {"drawn": Output("drawn", "data")},
        inputs={"asked": Input("asked", "data"), "known": State("drawn", "data")},
        prevent_initial_call=True,
    )
    def draw(asked: Data | None, known: Data | None) -> Data:
        places = {kind: [output["id"][kind] for output in ctx.outputs_grouping[kind]] for kind in _KINDS}
        if asked is None:
            return {kind: [no_update] * len(names) for kind, names in places.items()} | {"drawn": no_update}
        digests = known["digests"] if known and known["frame"] == asked["frame"] else {}
        changes, drawn = drawings.of(asked["view"], screen_for).changes(digests)
        outputs = {kind: [changes.get(name, no_update) for name in names] for kind, names in places.items()}
        return outputs | {"drawn": drawn | {"frame": asked["frame"], "ask": asked["ask"]}}

    @app.callback(
        Output("dialog", "children"),
        Output("dialog", "size"),
        Output("dialog-drawn", "data"),
        Input("dialog-asked", "data"),
        prevent_initial_call=True,
    )
    def dialog(asked: Data) -> tuple[Any, str | None, Data]:
        screen = screen_for(View.of(asked["view"]))
        shown = open_dialog(screen, asked["dialog"])
        head = ui.div(
            "modal-header",
            html.H2(shown.title, id="dialog-title", className="grow"),
            ui.button(ui.icon("x-lg"), look="bare", hint="Close", close=True),
        )
        foot = ui.div("modal-footer", ui.div("dialog-error", role="alert"), *shown.buttons)
        content = ui.div(
            "dialog",
            head,
            ui.div("modal-body stack", *shown.body),
            foot,
            key="live" if shown.live else uuid.uuid4().hex,
        )
        return content, shown.size, {"stamp": screen.stamp if shown.live else [], "ask": asked["ask"]}

    for store, script in (("drawn", "drawn"), ("dialog-drawn", "dialogDrawn"), ("page", "framed")):
        app.clientside_callback(
            ClientsideFunction("taktboard", script), Input(store, "className" if store == "page" else "data")
        )
    app.clientside_callback(
        ClientsideFunction("taktboard", "picked"), Input({"chart": ALL}, "clickData"), prevent_initial_call=True
    )
    return app


def _layout() -> Any:
    return html.Div(
        [
            *(dcc.Store(id=name) for name in ("route", "asked", "drawn", "dialog-asked", "dialog-drawn")),
            html.Header(
                [
                    ui.slot("header", "topbar"),
                    ui.div("progress-line"),
                    ui.div("offline", role="alert"),
                    ui.slot("banner"),
                ]
            ),
            html.Main([ui.slot("problem", "stack"), html.Div(id="page")]),
            dbc.Modal(
                id="dialog",
                is_open=False,
                fade=False,
                centered=True,
                scrollable=True,
                backdrop="static",
                keyboard=False,
                labelledby="dialog-title",
            ),
            ui.div("toast-line", role="status"),
        ],
        className="shell",
    )
