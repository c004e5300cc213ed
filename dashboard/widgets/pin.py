"""The dialog that asks for a supervisor's PIN. It lies over any other, so that what is typed there is kept."""

from collections.abc import Mapping, Sequence

import dash_bootstrap_components as dbc
from dash import dcc, html, set_props

from dashboard.widgets import fields, ui
from dashboard.widgets.ui import Content
from solver.language import tr


def pin_place() -> Content:
    modal: Content = dbc.Modal(
        id="pin",
        is_open=False,
        fade=False,
        centered=True,
        scrollable=True,
        backdrop="static",
        keyboard=False,
        labelledby="pin-title",
        class_name="pin",
        backdrop_class_name="pin",
    )
    return modal


def ask_for_pin(supervisors: Sequence[str], waiting: Mapping[str, object]) -> None:
    """`waiting` comes back with the PIN. These are no `fields`, which every action would be sent."""
    names = dbc.RadioItems(
        id="pin-name",
        options=list(supervisors),
        value=supervisors[0],
        class_name="row-of",
        input_class_name="btn-check",
        label_class_name="btn btn-outline-dark",
    )
    secret = dbc.Input(id="pin-typed", name="pin", type="password", value="", autocomplete="off", autofocus=True)
    body = [
        html.P(tr("It holds for this one action, which is recorded in their name.")),
        html.Fieldset([html.Legend(tr("Supervisor"), className="label"), names], className="field"),
        html.Label([ui.span("label", tr("Password or PIN")), secret], className="field"),
        fields.keypad("pin"),
        dcc.Store(id="pin-for", data=dict(waiting)),
    ]
    buttons = [
        ui.button(tr("Cancel"), "pin-cancel"),
        ui.button(tr("Approve"), "pin-approve", look="primary", kind="submit"),
    ]
    parts = [
        dbc.ModalHeader(html.H2(tr("This needs a supervisor"), id="pin-title"), close_button=False),
        dbc.ModalBody(body, class_name="stack"),
        dbc.ModalFooter([html.Div(id="pin-refusal", className="refusal", role="alert"), *buttons]),
    ]
    set_props("pin", {"children": dbc.Form(parts, class_name="dialog"), "is_open": True})


def refuse_pin(text: str) -> None:
    set_props("pin-refusal", {"children": text})
    set_props("pin-typed", {"value": ""})


def close_pin() -> None:
    set_props("pin", {"children": None, "is_open": False})
