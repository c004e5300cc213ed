"""The hours that it takes to change from one product to another."""

from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from dashboard.actions import Done, Tap, action
from dashboard.components import fields, ui
from dashboard.components.dialog import Dialog
from dashboard.errors import Conflict
from dashboard.forms import Form
from dashboard.pages.setup.editing import edit_line
from dashboard.screen import Screen
from solver import wording
from solver.domain.line import Line, Product

_WHOLE_MATRIX = 8  # products; with more, it is edited one row at a time
_MOST_HOURS = 10_000


def section(screen: Screen) -> list[Any]:
    line = screen.situation.line
    names = [product.id for product in line.products]
    edit = ui.button("Edit changeovers", ask.id(), enabled=screen.may("supervisor"))
    head = ui.div("card-head", html.H3("Changeover hours"), edit)
    if not 1 < len(names) <= _WHOLE_MATRIX:
        hours, pairs = wording.number(line.changeover_h, 2), wording.count(len(line.changeovers), "listed pair")
        listed = f"A change of product takes {hours} h, but for {pairs}."
        return [head, ui.caption(listed if line.changeovers else f"A change of product takes {hours} h.")]
    rows = [
        [
            f"From {before}",
            *("–" if before == after else wording.number(line.changeover_hours(before, after), 2) for after in names),
        ]
        for before in names
    ]
    return [head, ui.table(["", *(f"to {name}" for name in names)], rows, "numbers")]


def row_button(line: Line, product: Product, allowed: bool) -> Any:
    if len(line.products) <= _WHOLE_MATRIX:
        return None
    return ui.button("Changeovers", ask.id(only=product.id), enabled=allowed, hint=f"Changeovers from {product.id}")


def _pairs(line: Line, only: str) -> dict[str, tuple[str, str]]:
    """Those that the dialog shows, by the name of their field."""
    names = [product.id for product in line.products]
    rows: Sequence[str] = [only] if only else names if len(names) <= _WHOLE_MATRIX else []
    return {f"{before}\n{after}": (before, after) for before in rows for after in names if before != after}


@action("supervisor")
def ask(tap: Tap, only: str = "") -> Dialog:
    """With `only`, for the changes from that product."""
    line = tap.screen.situation.line
    listed = {(change.before, change.after): change.hours for change in line.changeovers}
    names, pairs = [product.id for product in line.products], _pairs(line, only)

    def cell(before: str, after: str) -> Any:
        if before == after:
            return "–"
        label, name = f"From {before} to {after}", f"{before}\n{after}"
        box = dbc.Input(
            id=fields.field_id(name, label),
            value=fields.typed(listed.get((before, after))),
            inputmode="decimal",
            placeholder="usual",
        )
        return html.Label([ui.span("visually-hidden", label), box])

    if only:
        matrix = ui.table(["To", "Hours"], [[after, cell(only, after)] for _, after in pairs.values()])
    else:
        rows = [[f"From {before}", *(cell(before, after) for after in names)] for before in names if pairs]
        matrix = ui.table(["", *(f"to {name}" for name in names)], rows, "changeovers")
    usual = fields.field(
        "Usual changeover, hours", "usual", line.changeover_h, hint="For every pair that is left empty"
    )
    title = f"Changeovers from {only}" if only else "Changeovers"
    return Dialog(
        title, [fields.group(usual), matrix if pairs else None], [ui.submit("Save changeovers", save.id(only=only))]
    )


def _hours(form: Form, name: str) -> float | None:
    if (hours := form.optional(name)) is not None and not 0 <= hours <= _MOST_HOURS:
        raise form.refuse(name, f"must be from 0 to {_MOST_HOURS:,} hours.")
    return hours


@action("supervisor")
def save(tap: Tap, only: str) -> Done:
    form, line = tap.form, tap.screen.situation.line
    if only and not line.product(only):
        raise Conflict("That product has been removed meanwhile.")
    form.text("usual", needed=True)
    hours: dict[tuple[str, str], float | None] = {(each.before, each.after): each.hours for each in line.changeovers}
    hours |= {pair: _hours(form, name) for name, pair in _pairs(line, only).items() if name in form.values}
    changeovers = [{"from": a, "to": b, "hours": amount} for (a, b), amount in hours.items() if amount is not None]
    return edit_line(
        tap, "Changed the changeovers", {"changeover_h": _hours(form, "usual"), "changeovers": changeovers}
    )
