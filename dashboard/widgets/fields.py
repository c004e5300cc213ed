"""Fields of a form. Every action gets the values of all that are on screen, by name, in its `form`."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, Literal

import dash_bootstrap_components as dbc
from dash import html
from dash.development.base_component import Component

from dashboard.widgets import ui
from dashboard.widgets.forms import Form
from solver import wording
from solver.language import current, tr

_KEPT: Mapping[str, Any] = {"persistence": True, "persistence_type": "session"}


def field_id(name: str, label: str) -> dict[str, str]:
    """Any component with a `value` is a field under this id. Messages about it use the label."""
    return {"field": name, "label": label}


def typed(value: object) -> str:
    """A value as it stands in a field."""
    return "" if value is None else wording.with_marks(f"{value:.15g}") if isinstance(value, float) else str(value)


def field(
    label: str,
    name: str,
    value: object = None,
    *,
    kind: Literal["number", "text", "date", "password"] = "number",
    hint: str = "",
    kept: bool = False,
    keyed: bool = False,
) -> Component:
    """Number fields are text fields, so that they take a decimal comma in every browser.

    What is typed into a `kept` field outlasts a reload. A `keyed` one has the focus, and a keypad of the dialog's own.
    """
    given: dict[str, Any] = {"inputmode": "decimal"} if kind == "number" else {"type": kind}
    given |= ({"autofocus": True, "inputmode": "none"} if keyed else {}) | dict(_KEPT if kept else {})
    given["autocomplete"] = "new-password" if kind == "password" else "off"  # or a browser fills in the person's own
    control = dbc.Input(id=field_id(name, label), name=name, value=typed(value), **given)
    return _labelled(label, control, hint)


def instant(day_label: str, time_label: str, name: str, value: datetime) -> list[Component]:
    """The two fields that `Form.instant(name)` reads."""
    day = field(day_label, f"{name}_day", value.date(), kind="date")
    return [day, field(time_label, f"{name}_time", f"{value:%H:%M}", kind="text")]


def moment(label: str, name: str, value: date) -> list[Component]:
    """A day, with a time of day if it has one. `moment_in` reads them."""
    day, clock = (value.date(), f"{value:%H:%M}") if isinstance(value, datetime) else (value, "")
    by = field(
        tr("{label}: time", label=label),
        f"{name}_time",
        clock,
        kind="text",
        hint=tr("Like 14:30, or empty for the whole day"),
    )
    return [field(label, f"{name}_day", day, kind="date"), by]


def moment_in(form: Form, name: str) -> date:
    return form.instant(name) if form.text(f"{name}_time") else form.day(f"{name}_day")


def text_area(label: str, name: str, value: str = "", hint: str = "") -> Component:
    return _labelled(label, dbc.Textarea(id=field_id(name, label), name=name, value=value, rows=4), hint, "wide")


def select(
    label: str, name: str, options: Mapping[str, str], value: str = "", hint: str = "", *, kept: bool = False
) -> Component:
    control = dbc.Select(
        id=field_id(name, label),
        name=name,
        options=_options(options),
        placeholder=options.get(""),
        value=value or next(iter(options), ""),
        **(_KEPT if kept else {}),
    )
    return _labelled(label, control, hint)


def choices(
    label: str, name: str, options: Mapping[str, str], value: str | list[str], *, kept: bool = False
) -> Component:
    """Large chips: one to choose, or several if `value` is a list."""
    kind = dbc.Checklist if isinstance(value, list) else dbc.RadioItems
    chips = kind(
        id=field_id(name, label),
        name=name,
        options=_options(options),
        value=value,
        class_name="row-of",
        input_class_name="btn-check",
        label_class_name="btn btn-outline-dark",
        **(_KEPT if kept else {}),
    )
    return html.Fieldset([html.Legend(label, className="label"), chips], className="field wide")


def group(*parts: object) -> Component:
    """Fields in as many columns as fit."""
    return ui.div("fields", *parts)


def keypad(into: str, *, point: bool = False) -> Component:
    """On-screen keys (assets/keys.js) for the field of this name, or for the one that was tapped last."""
    labels = {key: key for key in [*"123456789", *[current().decimal_mark] * point, "0"]} | {"": tr("Delete")}
    keys = [
        ui.tag(html.Button, label, "btn btn-outline-dark preset repeats", type="button", data_key=key)
        for key, label in labels.items()
    ]
    return ui.div("keypad", *keys, data_into=into)


def _options(options: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"label": text, "value": key} for key, text in options.items()]


def _labelled(label: str, control: Component, hint: str, css: str = "") -> Component:
    return ui.tag(html.Label, [ui.span("label", label), control, hint and ui.span("caption", hint)], f"field {css}")
