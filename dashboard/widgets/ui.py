"""Small building blocks of pages and dialogs, on Bootstrap's components and classes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, Literal, TypeVar

import dash_bootstrap_components as dbc
import orjson
from dash import dcc, html
from dash.development.base_component import Component

from solver import wording
from solver.language import current, tr

T = TypeVar("T")
Content = Component | str | float | None | Sequence["Content"]  # what Dash can show
ButtonId = dict[str, str]  # as an action's `id(...)` gives it
Look = Literal["plain", "primary", "danger", "link", "preset"]
Tone = Literal["calm", "info", "warn", "bad"]  # by priority: amber needs attention, red stands or will be late

_LOOKS: dict[Look, tuple[str, str]] = {
    "plain": ("outline-dark", ""),
    "primary": ("primary", ""),
    "danger": ("outline-danger", ""),
    "link": ("link", ""),
    "preset": ("outline-dark", "preset"),
}
SIGNS: dict[Tone, str] = {
    "calm": "check-circle",
    "info": "info-circle-fill",
    "warn": "exclamation-triangle-fill",
    "bad": "x-octagon-fill",
}


def tag(kind: Callable[..., Component], children: object = None, css: str = "", **attributes: object) -> Component:
    """A component of this kind. In the names of aria and data attributes, an underscore stands for the hyphen."""
    named = {
        name.replace("_", "-") if name.startswith(("aria_", "data_")) else name: value
        for name, value in attributes.items()
        if value is not None
    }
    return kind(children, **({"className": css} if css else {}), **named)


def _present(children: Iterable[object]) -> list[object]:
    """Dash cannot draw a list within a list."""
    flat = (each for child in children for each in (child if isinstance(child, list) else [child]))
    return [child for child in flat if child is not None and child is not False and child != ""]


def div(css: str, *children: object, **attributes: object) -> Component:
    """None, False and empty text are left out."""
    return tag(html.Div, _present(children), css, **attributes)


def span(css: str, *children: object, **attributes: object) -> Component:
    return tag(html.Span, _present(children), css, **attributes)


def icon(name: str) -> Component:
    """One of Bootstrap Icons."""
    return tag(html.I, None, f"bi bi-{name}", aria_hidden="true")


def button(
    label: object,
    id: Mapping[str, str] | str,
    *,
    look: Look = "plain",
    enabled: bool = True,
    hint: str | None = None,
    pressed: bool | None = None,
    kind: Literal["button", "submit"] = "button",
    css: str = "",
) -> Component:
    """`id` is an action's `id(...)`. `hint` names a button whose label does not."""
    colour, own = _LOOKS[look]
    common: dict[str, Any] = {"id": id, "disabled": not enabled, "type": kind}
    if hint is None and pressed is None:
        plain: Component = dbc.Button(label, color=colour, class_name=f"{own} {css}".strip(), **common)
        return plain
    state = None if pressed is None else str(pressed).lower()  # dbc.Button takes no ARIA attributes
    return tag(
        html.Button, label, f"btn btn-{colour} {own} {css}", title=hint, aria_label=hint, aria_pressed=state, **common
    )


def submit(label: object, id: Mapping[str, str], *, look: Look = "primary", enabled: bool = True) -> Component:
    """The button of a dialog that Enter in one of its fields taps."""
    return button(label, id, look=look, enabled=enabled, kind="submit")


def presets(buttons: Mapping[str, Mapping[str, str]]) -> Component:
    """Large buttons, as ids by label."""
    return div("presets", *(button(label, id, look="preset") for label, id in buttons.items()))


def as_data(content: object) -> Any:
    """Components as plain JSON data. A reply that holds nothing else is sent several times faster."""

    def plain(value: Any) -> Any:
        return list(value) if isinstance(value, tuple) else value.to_plotly_json()

    return orjson.loads(orjson.dumps(content, plain, orjson.OPT_SERIALIZE_NUMPY))


def placed(content: T, place: str) -> T:
    """Makes the ids of the buttons in this content unique, by adding their place."""
    for number, component in enumerate(html.Div(content)._traverse()):  # type: ignore[arg-type]
        if isinstance(own := getattr(component, "id", None), dict) and "place" in own:
            component.id = own | {"place": f"{place}-{number}"}
    return content


def link(label: object, href: str, look: Look = "plain") -> Component:
    """To another page, as a button."""
    colour, own = _LOOKS[look]
    return tag(dcc.Link, label, f"btn btn-{colour} {own}", href=href)


def file_link(label: object, href: str, *, look: Look = "plain", hint: str | None = None) -> Component:
    """To what is no Dash page: a download, or a sheet to print, which opens beside the dashboard."""
    colour, own = _LOOKS[look]
    how = {"download": ""} if href.startswith("/download/") else {"target": "_blank"}
    sign = icon("download" if "download" in how else "printer")
    return tag(html.A, [sign, label], f"btn btn-{colour} {own}", href=href, aria_label=hint, **how)


def row(*children: object) -> Component:
    """Side by side, wrapping, far enough apart for a finger."""
    return div("row-of", *children)


def caption(*text: object) -> Component:
    return div("caption", *text)


def card(title: object, *body: object, tools: Sequence[object] = (), css: str = "") -> Component:
    head = div("card-head", tag(html.H2, title), row(*tools))
    panel: Component = dbc.Card(_present([head, *body]), class_name=f"panel {css}")
    return panel


def on_demand(title: str, *body: object) -> Component:
    """A panel that shows only its title until that is tapped."""
    return tag(html.Details, [html.Summary(title), div("stack", *body)], "panel on-demand")


def region(name: str, css: str = "") -> Component:
    """A place in a page's layout that the page's `regions` keep current."""
    return html.Div(id={"region": name}, className=f"region {css}")


def chart(name: str, label: str, *, still: bool = False, css: str = "") -> Component:
    """A chart that the page's `charts` keep current. It keeps its zoom, and shows a reset while it is zoomed."""
    graph = dcc.Graph(id={"chart": name}, config=_config(still), responsive=True, style={"height": "100%"})
    return div(f"chart {css}", graph, role="group", aria_label=label, data_chart=name)


def picture(figure: Mapping[str, Any], label: str, css: str = "") -> Component:
    """A chart inside a region or a dialog, which has tooltips but no zoom."""
    fixed = {**figure, "layout": {**figure["layout"], "dragmode": False}}
    config: Any = {"displayModeBar": False, "showTips": False} | _locale()
    graph = dcc.Graph(figure=fixed, config=config, responsive=True, style={"height": "100%"})
    return div(f"chart {css}", graph, role="img", aria_label=label)


def _config(still: bool) -> Any:
    reset = {"displayModeBar": True, "displaylogo": False, "modeBarButtons": [["resetViews"]], "showTips": False}
    return _locale() | ({"staticPlot": True} if still else reset | {"doubleClick": False})


def _locale() -> dict[str, object]:
    """How Plotly writes the numbers and dates on its axes."""
    language = current()
    days = [language.weekdays[-1], *language.weekdays[:-1]]
    dates = {"days": days, "shortDays": days, "months": language.months, "shortMonths": language.months}
    marks = {"decimal": language.decimal_mark, "thousands": language.thousands_mark}
    own = {"dictionary": {"Reset views": tr("Reset zoom")}, "format": dates | marks}
    return {"locale": "taktboard", "locales": {"taktboard": own}}


def table(headings: Sequence[object], rows: Iterable[Sequence[object]], css: str = "") -> Component:
    """The first cell of a row is its heading. A column whose heading is None is left out.

    With the class `stacking`, a narrow screen shows each row as a card.
    """
    rows = [[cell for place, cell in enumerate(row) if None not in headings[place : place + 1]] for row in rows]
    headings = [text for text in headings if text is not None]
    labels = [text if "stacking" in css and isinstance(text, str) and text else None for text in headings]
    head = html.Thead(html.Tr([tag(html.Th, text, scope="col") if text else html.Td() for text in headings]))

    def cell(content: object, label: str | None) -> Component:
        return tag(html.Td, content, data_label=label)

    cells = (
        [tag(html.Th, first, scope="row"), *map(cell, rest, chain(labels[1:], repeat(None)))] for first, *rest in rows
    )
    body = html.Tbody(list(map(html.Tr, cells)))
    return div("table-responsive", dbc.Table([head, body], class_name=f"align-middle {css}"), tabIndex=0)


def facts(values: Mapping[str, object]) -> Component:
    """Names and their values. One without a value is left out."""
    pairs = [html.Div([html.Dt(name), tag(html.Dd, value)]) for name, value in values.items() if value]
    return html.Dl(pairs, className="facts")


def stat(label: object, value: str, remark: object = "") -> Component:
    return div("stat", div("label", label), div("value", value), caption(remark or "\u00a0"))


def progress(made: int, quantity: int, label: str) -> Component:
    return tag(html.Progress, value=str(made), max=str(quantity), aria_label=label)


def status(text: str, tone: Tone = "calm") -> Component:
    """A word or two in its tone's colour, with a sign so that colour is not alone."""
    return span(f"status {tone}", tone in ("warn", "bad") and icon(SIGNS[tone]), text)


def note(text: object, tone: Tone = "info", *buttons: object) -> Component:
    return div(f"note {tone}", icon(SIGNS[tone]), span("grow", text), *buttons)


def signed(change: float, text: str) -> str:
    """`text` is the size of the change as it is shown; a change too small to show is none."""
    return f"{'+' if change > 0 else '−'}{text}" if any(digit in text for digit in "123456789") else tr("no change")


def money_change(new: float, old: float, currency: str) -> str:
    """Between the figures as they are shown, so that it adds up on screen."""
    decimals = wording.money_decimals(new)
    change = round(new, decimals) - round(old, decimals)
    return signed(change, wording.in_currency(wording.with_marks(f"{abs(change):,.{decimals}f}"), currency))
