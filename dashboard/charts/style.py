"""Colours and marks that all charts share. assets/base.css has the same colours."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, TypeVar

from solver import wording
from solver.language import tr

T = TypeVar("T")
Figure = dict[str, Any]

INK, MUTED, GRID = "#1f2933", "#52606d", "#e1e6eb"
BLUE, GREY, RED, GOLD, VIOLET = "#0b63ce", "#8a96a3", "#b42318", "#f5a800", "#6938c7"
_GOLDEN = 0.6180339887
CLEAR = "rgba(0,0,0,0)"
FONT = {"family": "-apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif", "size": 13, "color": INK}

RECOMMENDED = {"symbol": "star", "size": 21, "color": GOLD, "line": {"color": INK, "width": 1.2}}
SELECTED = {"symbol": "diamond-open", "size": 23, "color": VIOLET, "line": {"width": 3.5}}
RUNNING = {"symbol": "square", "size": 13, "color": INK, "line": {"color": "white", "width": 1.5}}
DISRUPTED = RUNNING | {"color": RED}


def plain(text: str) -> str:
    """Plotly reads tags in labels, and %{…} in a hover template, so users' text is escaped."""
    return escape(text, quote=False).replace("%{", "%&#123;")


def with_unit(title: str, figure: str, currency: str) -> str:
    """The title of a plan's figure, on an axis or in a hover text."""
    return plain(wording.commas(title, "s" if figure == "cycle_s" else wording.shortened(currency, 8)))


def day_format() -> str:
    """As `wording.day` writes a day, for Plotly to fill in."""
    return tr("{weekday} {day} {month}", weekday="%a", day="%-d", month="%b")


def layout(**more: object) -> Figure:
    """`uirevision` keeps a person's zoom when the data is redrawn."""
    base = {"font": FONT, "paper_bgcolor": CLEAR, "plot_bgcolor": CLEAR, "showlegend": False, "uirevision": "kept"}
    return base | {"margin": {"l": 8, "r": 8, "t": 8, "b": 8}, "hoverlabel": {"bgcolor": "white", "font": FONT}} | more


def axis(title: str = "", **more: object) -> Figure:
    return {"title": {"text": title, "standoff": 6}, "gridcolor": GRID, "zeroline": False, "automargin": True} | more


def scatter(x: Iterable[object], y: Iterable[object], mode: str = "markers", **more: object) -> Figure:
    return {"type": "scatter", "mode": mode, "x": list(x), "y": list(y), **more}


def upright(x: object, **line: object) -> Figure:
    """A line from the bottom of the plot to its top."""
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def band(left: str, right: str, colour: str) -> Figure:
    """A shade behind the data, over the whole height."""
    return upright(left, width=0) | {"type": "rect", "x1": right, "layer": "below", "fillcolor": colour}


def evenly(items: Sequence[T], most: int) -> list[T]:
    """At most this many, with the first and the last. Equal strides would beat against a pattern in the items."""
    if len(items) <= most:
        return list(items)
    spread = {int(step * _GOLDEN % 1 * len(items)) for step in range(most - 1)}
    return [items[index] for index in sorted(spread | {len(items) - 1})]
