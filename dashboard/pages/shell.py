"""The Dash application. Its three callbacks only read: every change goes through dashboard.actions."""

import hashlib
import json
import uuid
from collections.abc import Callable
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from flask import Flask

from dashboard import ui
from dashboard.dialogs import open_dialog
from dashboard.errors import Missing, Trouble
from dashboard.pages import accounts, dispatch, history, line, plant, tradeoffs
from dashboard.pages.header import banner, header
from dashboard.pages.page import Heavy, Page, Parts
from dashboard.paths import ASSETS
from dashboard.screen import Screen, View
from solver import CaseError

PAGES: dict[str, Page] = {
    module.__name__.rpartition(".")[2]: module.PAGE for module in (dispatch, tradeoffs, line, history, plant, accounts)
}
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
        parts, screen = _parts(asked["view"], screen_for)
        put_off = [name for name, part in parts.items() if isinstance(part, Heavy) and part.later and not digests]
        parts = {name: part for name, part in parts.items() if name not in put_off}
        drawn = {
            "frame": asked["frame"],
            "ask": asked["ask"],
            "stamp": screen.stamp,
            "unfinished": screen.unfinished or bool(put_off),
            "more": bool(put_off),
        }
        drawn |= {name: parts.get(name) for name in ("browser", "line", "title")}
        return _changes(parts, places, digests, drawn)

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


def _parts(address: Data, screen_for: Callable[[View], Screen]) -> tuple[Parts, Screen]:
    screen = screen_for(View())
    try:
        screen = screen_for(View.of(address))
        if (page := PAGES.get(screen.view.page)) is None:
            raise Missing("There is no such page. Choose one from the menu.")
        screen.person.require(page.role)
        parts: Parts = {
            "header": header(screen, with_line=page.of_a_line),
            "problem": None,
            "banner": banner(screen) if page.of_a_line else None,
        }
        parts["title"] = " · ".join([page.title, *([screen.book.name] if page.of_a_line else []), "Taktboard"])
        parts["line"] = screen.book.key if page.of_a_line else ""
        if page.of_a_line and not screen.situation.line.machines and screen.view.page in ("dispatch", "tradeoffs"):
            add = ui.link("Add machines", f"/line/{screen.book.key}", "primary")
            return parts | {"problem": ui.note("This line has no machines yet.", "info", add)}, screen
        return parts | page.draw(screen), screen
    except (Trouble, CaseError) as error:
        screen.watch_plant()
        ways = [
            ui.button("Discard the trial", go={"trial": None}) if screen.view.trial else None,
            ui.link("Plant", "/plant"),
        ]
        problem = ui.note(str(error), "bad", *ways)
        return {
            "header": header(screen, with_line=False),
            "problem": problem,
            "banner": None,
            "title": "Taktboard",
        }, screen


def _plain(value: Any) -> Any:
    return value.to_plotly_json() if hasattr(value, "to_plotly_json") else str(value)


def _changes(parts: Parts, places: dict[str, list[str]], known: Data, drawn: Data) -> Data:
    """Only the parts that differ from what the browser has."""
    digests = drawn["digests"] = {}

    def change(name: str) -> Any:
        if name not in parts:
            return no_update
        part = parts[name]
        content = json.dumps(part.key if isinstance(part, Heavy) else part, default=_plain)
        digests[name] = hashlib.sha256(content.encode()).hexdigest()[:12]
        same = known.get(name) == digests[name]
        if isinstance(part, Heavy):
            return part.patch if same else part.build()
        return no_update if same else part

    return {kind: [change(name) for name in names] for kind, names in places.items()} | {"drawn": drawn}
