"""The one modal dialog, and the toast."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import dash_bootstrap_components as dbc
from dash import html, set_props

from dashboard.widgets import ui
from dashboard.widgets.ui import Content
from solver.language import tr

_TOAST_MS = 7000


@dataclass(frozen=True)
class Dialog:
    """What an action returns to open a dialog, in place of any that is open."""

    title: str
    body: Sequence[object]
    buttons: Sequence[object] = ()
    size: Literal["lg", "xl"] | None = "lg"


def places() -> list[Content]:
    """Outside the pages, so that a toast outlasts a change of page."""
    modal = dbc.Modal(
        id="dialog", is_open=False, fade=False, centered=True, scrollable=True, backdrop="static", labelledby="title"
    )
    return [modal, html.Div(id="toast", className="toast-place")]


def open_dialog(dialog: Dialog) -> None:
    close = ui.tag(html.Button, None, "btn-close", id="dialog-close", type="button", aria_label=tr("Close"))
    parts = [
        dbc.ModalHeader([html.H2(dialog.title, id="title"), close], close_button=False),
        dbc.ModalBody([part for part in dialog.body if part is not None], class_name="stack"),
        dbc.ModalFooter([html.Div(id="refusal", className="refusal", role="alert"), *dialog.buttons]),
    ]
    # A form, so that Enter taps its submit button. Its new id keeps the last dialog's typed text out of it.
    form = dbc.Form(ui.placed(parts, "dialog"), id=uuid.uuid4().hex, class_name="dialog")
    set_props("dialog", {"children": form, "size": dialog.size, "is_open": True})
    set_props("toast", {"children": None})


def close_dialog() -> None:
    set_props("dialog", {"children": None, "is_open": False})


def show_toast(text: str, *buttons: object, bad: bool = False) -> None:
    """A refusal stays until it is dismissed."""
    body = [ui.span("grow", text), *buttons, dbc.Button(tr("OK"), id="toast-ok", color="outline-dark")]
    toast = dbc.Toast(
        ui.placed(body, "toast"),
        id=uuid.uuid4().hex,
        duration=None if bad else _TOAST_MS,
        class_name="bad" if bad else "",
        header_class_name="d-none",
        body_class_name="row-of joined",
    )
    set_props("toast", {"children": ui.as_data(toast)})


def show_refusal(text: str, *, in_dialog: bool) -> None:
    if in_dialog:
        set_props("refusal", {"children": text})
    else:
        show_toast(text, bad=True)
