"""A wide table that a phone shows as a list of cards."""

from collections.abc import Iterable, Sequence

from dash import html

from dashboard.widgets import Content, ui


def stacking_table(headings: Sequence[str], rows: Iterable[Sequence[Content]], css: str = "") -> Content:
    """Each cell carries its column's heading, which the style sheet shows where the row of headings has no room."""
    labelled = (
        [
            first,
            *(ui.tag(html.Div, cell, "cell", data_label=label) for label, cell in zip(headings[1:], rest, strict=True)),
        ]
        for first, *rest in rows
    )
    return ui.table(headings, labelled, f"stacking {css}")
