"""Small building blocks of pages and dialogs.

A button names its effect in a data attribute, which assets/actions.js carries out: `do` posts an action, `dialog`
opens a dialog, `go` changes the address, and `upload` picks a file.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from solver import wording

Data = dict[str, Any]


def tag(kind: Any, children: Any = None, css: str = "", **attributes: Any) -> Component:
    """Any html component. In attribute names, an underscore stands for a hyphen."""
    named = {name.replace("_", "-"): value for name, value in attributes.items() if value is not None}
    component: Component = kind(children, **({"className": css} if css else {}), **named)
    return component


def div(css: str, *children: Any, **attributes: Any) -> Component:
    return tag(html.Div, [child for child in children if child is not None and child != ""], css, **attributes)


def span(css: str, *children: Any, **attributes: Any) -> Component:
    return tag(html.Span, list(children), css, **attributes)


def icon(name: str) -> Component:
    return tag(html.I, None, f"bi bi-{name}", aria_hidden="true")


def button(
    label: Any,
    *,
    look: str = "plain",
    enabled: bool = True,
    hint: str | None = None,
    pressed: bool | None = None,
    **effects: Any,
) -> Component:
    """`hint` names a button whose label is only an icon."""
    data = {f"data_{name}": json.dumps(value, default=str) for name, value in effects.items()}
    state = None if pressed is None else str(pressed).lower()
    return tag(
        html.Button,
        label,
        f"tap {look}",
        type="button",
        disabled=not enabled,
        title=hint,
        aria_label=hint,
        aria_pressed=state,
        **data,
    )


def link(label: Any, href: str, look: str = "plain", **attributes: Any) -> Component:
    return tag(html.A, label, f"tap {look}", href=href, **attributes)


def card(title: Any, *body: Any, tools: Sequence[Any] = (), css: str = "") -> Component:
    head = div("panel-head", html.H2(title), div("row-of", *tools))
    return tag(html.Section, [head, *(part for part in body if part is not None)], f"panel {css}")


def slot(name: str, css: str = "") -> Component:
    """A place that the page's `draw` fills."""
    return html.Div(id={"slot": name}, className=f"slot {css}")


def graph(figure: Data | None = None, *, name: str = "", still: bool = False, label: str = "") -> Component:
    """With a name, the page's `draw` fills it."""
    blank = {
        "data": [],
        "layout": {
            "xaxis": {"visible": False},
            "yaxis": {"visible": False},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
        },
    }
    config: Any = {"displayModeBar": False, "staticPlot": still, "showTips": False}
    identity: Data = {"id": {"chart": name}} if name else {}
    chart = dcc.Graph(figure=figure or blank, config=config, responsive=True, style={"height": "100%"}, **identity)
    return div("chart", chart, role="img", aria_label=label or name, data_chart=name or None)


def table(headings: Sequence[Any], rows: Iterable[Sequence[Any]], css: str = "") -> Component:
    """The first cell of a row is its heading."""
    head = html.Thead(html.Tr([html.Th(text, scope="col") if text else html.Td() for text in headings]))
    body = html.Tbody([html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows])
    return div("scrolls", html.Table([head, body], className=f"listing {css}"), tabIndex=0)


def stat(label: Any, value: str, change: Any = "") -> Component:
    return div("stat", div("label", label), div("value", value), div("change", change or "\u00a0"))


def note(text: Any, tone: str = "info", *buttons: Any) -> Component:
    mark = {
        "info": "info-circle-fill",
        "warn": "exclamation-triangle-fill",
        "bad": "x-circle-fill",
        "good": "check-circle-fill",
    }
    return div(f"note {tone}", icon(mark[tone]), span("grow", text), *buttons)


def typed(value: object) -> str:
    """A value as it stands in a field."""
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def field(label: str, name: str, value: object = None, *, kind: str = "number", hint: str = "") -> Component:
    """Number fields are text fields, so that they take a decimal comma in every browser."""
    given: Data = (
        {"type": kind} if kind in ("date", "password") else {"inputmode": "decimal"} if kind == "number" else {}
    )
    return _labelled(label, dbc.Input(name=name, value=typed(value), autocomplete="off", **given), hint)


def text_area(label: str, name: str, value: str = "", hint: str = "") -> Component:
    return _labelled(label, dbc.Textarea(name=name, value=value, rows=4), hint, "wide")


def select(label: str, name: str, options: Mapping[str, str], value: str = "", hint: str = "") -> Component:
    listed = [{"label": text, "value": key} for key, text in options.items()]
    return _labelled(
        label,
        dbc.Select(name=name, options=listed, placeholder=options.get(""), value=value or next(iter(options), "")),
        hint,
    )


def _labelled(label: str, control: Component, hint: str, css: str = "") -> Component:
    return tag(html.Label, [span("label", label), control, hint and span("hint", hint)], f"field {css}")


def choices(label: str, name: str, options: Mapping[str, str], value: str | list[str]) -> Component:
    """Large chips: one to choose, or several if `value` is a list."""
    kind = dbc.Checklist if isinstance(value, list) else dbc.RadioItems
    listed = [{"label": text, "value": key} for key, text in options.items()]
    chips = kind(
        id=f"choice-{name}",
        name=name,
        options=listed,
        value=value,
        class_name="row-of",
        input_class_name="btn-check",
        label_class_name="tap plain",
    )
    return html.Fieldset([html.Legend(label, className="label"), chips], className="field wide")


def fields(*parts: Any) -> Component:
    return div("fields", *parts)


def signed(change: float, text: str) -> str:
    """`text` is the size of the change as it is shown; a change too small to show is none."""
    return f"{'+' if change > 0 else '−'}{text}" if any(digit in text for digit in "123456789") else "no change"


def money_change(new: float, old: float) -> str:
    """Between the figures as they are shown, so that it adds up on screen."""
    decimals = wording.money_decimals(new)
    change = round(new, decimals) - round(old, decimals)
    return signed(change, f"{abs(change):,.{decimals}f}")
