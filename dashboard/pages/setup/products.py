"""The line's products: their tables, the machines that they skip, their rings, and the changeovers between them."""

from collections.abc import Sequence

import dash_bootstrap_components as dbc
from dash import html

from dashboard.components.line_edits import Target, edit_line
from dashboard.components.plans.rings import edge_fields, edges_in
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action, go
from dashboard.pages.setup import builder, state_grid
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import wording
from solver.domain import RINGS, Line, Product
from solver.errors import quoted
from solver.language import plural, stock, tr
from solver.timeline import ring_text

_A_PAGE = 20  # products
_WHOLE_MATRIX = 8  # products; with more, it is edited one row at a time
_MOST_HOURS = 10_000
_ADDED, _CHANGED, _REMOVED = stock("Added a product"), stock("Changed a product"), stock("Removed a product")
_TABLE_DROPPED = stock("Went back to the machine's own table")
_CHANGEOVERS_CHANGED = stock("Changed the changeovers")


def card(screen: Screen) -> Content:
    line, allowed = screen.situation.line, screen.may("supervisor")
    if not line.machines:
        return None
    add = ui.button([ui.icon("plus-lg"), tr("Add a product")], ask.id(), enabled=allowed)
    if not line.products:
        return ui.card(tr("Products"), ui.caption(tr("Only for a line that makes several parts.")), tools=[add])
    first = min(screen.address.number("products"), len(line.products) - 1)
    rows = [_row(line, product, allowed) for product in line.products[first : first + _A_PAGE]]
    more = first + _A_PAGE < len(line.products)
    paging = len(line.products) > _A_PAGE and ui.row(
        ui.button(tr("Previous products"), go.id(to={"products": str(max(0, first - _A_PAGE))}), enabled=first > 0),
        ui.button(tr("Next products"), go.id(to={"products": str(first + _A_PAGE)}), enabled=more),
    )
    table = ui.table([tr("Product"), tr("Tables"), tr("Its own rings"), ""], rows)
    return ui.card(tr("Products"), table, paging, *_changeovers(screen), tools=[add])


def _row(line: Line, product: Product, allowed: bool) -> list[Content]:
    own, skipped = ([name for name, table in product.states.items() if bool(table) == has] for has in (True, False))
    tables = wording.sentences(
        tr("Its own for {machines}.", machines=line.labels(own)) if own else tr("The machines' own."),
        skipped and tr("It skips {machines}.", machines=line.labels(skipped)),
    )
    rings = [
        f"{wording.criterion(name)}: {ring_text(name, ring, line.currency)}"
        for name in RINGS
        if (ring := getattr(product.requirements, name))
    ]
    buttons = [
        ui.button(tr("Edit"), ask.id(name=product.id), enabled=allowed, hint=tr("Edit {product}", product=product.id)),
        ui.button(tr("Tables"), show_tables.id(name=product.id), hint=tr("Tables of {product}", product=product.id)),
        _changeovers_button(line, product, allowed),
    ]
    name: list[Content] = [product.id, *([ui.caption(product.name)] if product.name else [])]
    return [name, tables, wording.capital(", ".join(rings)) or "–", ui.div("row-of joined", *buttons)]


def _named(line: Line, name: str) -> Product:
    if (product := line.product(name)) is None:
        raise Conflict(tr("The line has no product {product} any more.", product=quoted(name)))
    return product


@action("supervisor")
def ask(tap: Tap, name: str = "") -> Dialog:
    line = tap.screen.situation.line
    product = _named(line, name) if name else None
    rings = [
        edge_fields(ring, product.requirements.ring(ring) if product else (None, None), line.currency) for ring in RINGS
    ]
    skipped = [machine for machine, table in product.states.items() if table is None] if product else []
    machines = {machine.id: line.label(machine.id) for machine in line.machines}
    body = [
        fields.group(
            None
            if product
            else fields.field(tr("Product code"), "id", kind="text", hint=tr("As your order lists have it")),
            fields.field(tr("Name"), "name", product and product.name, kind="text"),
            fields.choices(tr("Machines that it skips"), "skips", machines, skipped),
        ),
        html.H3(tr("Its own rings")),
        ui.caption(tr("Where both limits are empty, the line's ring holds. Costs are per unit.")),
        *rings,
    ]
    buttons = [ui.button(tr("Remove"), remove.id(name=name), look="danger")] if product else []
    buttons.append(ui.submit(tr("Save the product") if product else tr("Add the product"), save.id(name=name)))
    return Dialog(tr("Product {product}", product=name) if product else tr("Add a product"), body, buttons)


@action("supervisor")
def save(tap: Tap, name: str) -> Done:
    form, line = tap.form, tap.screen.situation.line
    old = _named(line, name) if name else None
    if old is None and line.product(name := form.text("id", needed=True)):
        raise form.refuse(
            "id", tr("there is a product {product} already. Give this one its own code.", product=quoted(name))
        )
    skips = [machine.id for machine in line.machines if machine.id in form.several("skips")]
    if len(skips) == len(line.machines):
        raise form.refuse("skips", tr("these are all of them. Let at least one work on it."))
    tables = {machine: table for machine, table in old.states.items() if table} if old else {}
    given = {
        "id": name,
        "name": form.text("name"),
        "states": tables | dict.fromkeys(skips),
        "requirements": {ring: edges for ring in RINGS if (edges := edges_in(form, ring))},
    }
    new = form.checked(Product, given)
    products = [new if each is old else each for each in line.products] if old else [*line.products, new]
    done = edit_line(tap, _CHANGED if old else _ADDED, {"products": products}, name)
    return done if old else Done(done.toast, done.undo, dialog=_tables(tap.screen.at(), name))


@action("supervisor")
def remove(tap: Tap, name: str) -> Done:
    situation = tap.screen.situation
    line, name = situation.line, _named(situation.line, name).id
    if using := [
        order.id or tr("the present one") for order in (situation.order, *situation.queue) if order.product == name
    ]:
        raise Conflict(
            tr("These orders are of this product: {orders}. Change or remove them first.", orders=", ".join(using[:8]))
        )
    products = [each for each in line.products if each.id != name]
    changeovers = [each for each in line.changeovers if name not in (each.before, each.after)]
    return edit_line(tap, _REMOVED, {"products": products, "changeovers": changeovers}, name)


@action("viewer")
def show_tables(tap: Tap, name: str) -> Dialog:
    return _tables(tap.screen, name)


def _tables(screen: Screen, name: str) -> Dialog:
    line, allowed = screen.situation.line, screen.may("supervisor")
    product, rows = _named(line, name), list[list[Content]]()
    for machine in line.by_id.values():
        label = line.label(machine.id)
        if (table := product.states.get(machine.id, ())) is None:
            rows.append([label, tr("Skipped"), ""])
            continue
        target = Target(machine=machine.id, product=name)
        buttons = [
            ui.button(
                tr("Settings"),
                state_grid.open_states.id(target=target),
                hint=tr("Settings of {machine} for {product}", machine=label, product=name),
            ),
            ui.button(
                tr("Build settings"),
                builder.open_builder.id(target=target),
                enabled=allowed,
                hint=tr("Build settings for {machine}", machine=label),
            ),
            bool(table) and ui.button(tr("Use the machine's"), drop_table.id(target=target), enabled=allowed),
        ]
        whose = (
            plural(len(table), "Its own, {count} setting", "Its own, {count} settings")
            if table
            else tr("The machine's")
        )
        rows.append([label, whose, ui.div("row-of joined", *buttons)])
    said = ui.caption(tr("A product runs on a machine's own table until it is given one for that machine."))
    return Dialog(tr("Tables of {product}", product=name), [said, ui.table([tr("Machine"), tr("Table"), ""], rows)])


@action("supervisor")
def drop_table(tap: Tap, target: Target) -> Done:
    line, machine = tap.screen.situation.line, target.machine
    old = _named(line, target.product)
    new = old.model_copy(update={"states": {name: table for name, table in old.states.items() if name != machine}})
    products = [new if each is old else each for each in line.products]
    return edit_line(tap, _TABLE_DROPPED, {"products": products}, wording.remarked(line.label(machine), old.id))


def _changeovers(screen: Screen) -> list[Content]:
    line = screen.situation.line
    names = [product.id for product in line.products]
    edit = ui.button(tr("Edit changeovers"), ask_changeovers.id(), enabled=screen.may("supervisor"))
    head = ui.div("card-head", html.H3(tr("Changeover hours")), edit)
    if not 1 < len(names) <= _WHOLE_MATRIX:
        hours = wording.number(line.changeover_h, 2)
        if not line.changeovers:
            return [head, ui.caption(tr("A change of product takes {hours} h.", hours=hours))]
        listed = plural(
            len(line.changeovers),
            "A change of product takes {hours} h, but for {count} listed pair.",
            "A change of product takes {hours} h, but for {count} listed pairs.",
            hours=hours,
        )
        return [head, ui.caption(listed)]
    rows = [
        [
            tr("From {product}", product=before),
            *("–" if before == after else wording.number(line.changeover_hours(before, after), 2) for after in names),
        ]
        for before in names
    ]
    return [head, ui.table(["", *(tr("to {product}", product=name) for name in names)], rows, "numbers")]


def _changeovers_button(line: Line, product: Product, allowed: bool) -> Content:
    if len(line.products) <= _WHOLE_MATRIX:
        return None
    return ui.button(
        tr("Changeovers"),
        ask_changeovers.id(only=product.id),
        enabled=allowed,
        hint=tr("Changeovers from {product}", product=product.id),
    )


def _pairs(line: Line, only: str) -> dict[str, tuple[str, str]]:
    """Those that the dialog shows, by the name of their field."""
    names = [product.id for product in line.products]
    rows: Sequence[str] = [only] if only else names if len(names) <= _WHOLE_MATRIX else []
    return {f"{before}\n{after}": (before, after) for before in rows for after in names if before != after}


@action("supervisor")
def ask_changeovers(tap: Tap, only: str = "") -> Dialog:
    """With `only`, for the changes from that product."""
    line = tap.screen.situation.line
    listed = {(change.before, change.after): change.hours for change in line.changeovers}
    names, pairs = [product.id for product in line.products], _pairs(line, only)

    def cell(before: str, after: str) -> Content:
        if before == after:
            return "–"
        label, name = tr("From {before} to {after}", before=before, after=after), f"{before}\n{after}"
        box = dbc.Input(
            id=fields.field_id(name, label),
            value=fields.typed(listed.get((before, after))),
            inputmode="decimal",
            placeholder=tr("usual"),
        )
        return html.Label([ui.span("visually-hidden", label), box])

    if only:
        matrix = ui.table([tr("To product"), tr("Hours")], [[after, cell(only, after)] for _, after in pairs.values()])
    else:
        rows = [
            [tr("From {product}", product=before), *(cell(before, after) for after in names)]
            for before in names
            if pairs
        ]
        matrix = ui.table(["", *(tr("to {product}", product=name) for name in names)], rows, "changeovers")
    usual = fields.field(
        tr("Usual changeover, hours"), "usual", line.changeover_h, hint=tr("For every pair that is left empty")
    )
    title = tr("Changeovers from {product}", product=only) if only else tr("Changeovers")
    return Dialog(
        title,
        [fields.group(usual), matrix if pairs else None],
        [ui.submit(tr("Save changeovers"), save_changeovers.id(only=only))],
    )


def _hours(form: Form, name: str) -> float | None:
    if (hours := form.optional(name)) is not None and not 0 <= hours <= _MOST_HOURS:
        raise form.refuse(name, tr("must be from 0 to {most} h.", most=wording.whole(_MOST_HOURS)))
    return hours


@action("supervisor")
def save_changeovers(tap: Tap, only: str) -> Done:
    form, line = tap.form, tap.screen.situation.line
    if only and not line.product(only):
        raise Conflict(tr("That product has been removed meanwhile."))
    form.text("usual", needed=True)
    hours: dict[tuple[str, str], float | None] = {(each.before, each.after): each.hours for each in line.changeovers}
    hours |= {pair: _hours(form, name) for name, pair in _pairs(line, only).items() if name in form.values}
    changeovers = [{"from": a, "to": b, "hours": amount} for (a, b), amount in hours.items() if amount is not None]
    return edit_line(tap, _CHANGEOVERS_CHANGED, {"changeover_h": _hours(form, "usual"), "changeovers": changeovers})
