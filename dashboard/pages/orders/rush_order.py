"""Can we take it? The question, and its answer in words."""

import uuid
from collections.abc import Sequence

from dash import html

from dashboard.components.order_book import address_for
from dashboard.frame import Done, Screen, Tap, action, go
from dashboard.pages.orders import order_editor
from dashboard.widgets import Content, Dialog, ui
from solver import wording
from solver.domain import Order
from solver.language import plural, tr
from solver.orders import BookedOrder, Reply, Way, finish_text, hours_text, order_name, order_names


@action("viewer")
def ask(tap: Tap) -> Dialog:
    situation = tap.screen.situation
    body = [
        order_editor.order_fields(situation, order_editor.blank(situation)),
        ui.caption(tr("Nothing changes until a supervisor takes the order.")),
    ]
    return Dialog(tr("Can we take it?"), body, [ui.submit(tr("Find out"), find_out.id())])


@action("viewer")
def find_out(tap: Tap) -> Done:
    order = order_editor.order_in(tap.form, tap.screen.situation)
    return Done(address=address_for(order) | {"run": uuid.uuid4().hex[:6]})


def title(order: Order) -> str:
    due = wording.moment(order.due)
    if order.product:
        units = wording.whole(order.quantity)
        return tr("Can we take {units} × {product} by {due}?", units=units, product=order.product, due=due)
    return plural(order.quantity, "Can we take {count} unit by {due}?", "Can we take {count} units by {due}?", due=due)


def answer(screen: Screen, reply: Reply, shown: Way) -> list[Content]:
    """Yes; or the earliest harmless finish and what must give, each of which can be looked at."""
    harmless, pressing, earliest = reply.harmless, reply.pressing, _earliest(reply, shown)
    if harmless and not pressing:
        finish = finish_text(harmless.new)
        if harmless.interrupts:
            done = tr(
                "It can be finished {when} by interrupting the present order, and no other order suffers.", when=finish
            )
        else:
            # Translators: "It" is the new order, throughout this answer.
            done = tr("It can be finished {when}, and no other order suffers.", when=finish)
        if harmless.new.is_endangered:
            chance = tr(
                "Its chance to be on time is {chance}.", chance=wording.percent(harmless.new.on_time_chance or 0)
            )
            return [ui.note(_said(tr("Only if little goes wrong."), chance, done), "warn")]
        return [ui.note(_said(tr("Yes."), done, earliest), "calm")]
    assert pressing is not None
    if pressing.new.late_h:
        verdict = tr("No.")
        give = tr(
            "Even ahead of all others it would be finished only {when}.", when=wording.moment(pressing.new.finish_at)
        )
    else:
        verdict = tr("Only at the expense of other orders.") if pressing.made_later else tr("Yes.")
        give = (
            tr("It can be on time by interrupting the present order.")
            if pressing.interrupts
            else tr("It can be on time.")
        )
    ways = [("harmless", tr("Keep the other orders"), harmless), ("pressing", tr("Put it first"), pressing)]
    buttons = [ui.button(label, go.id(to={"answer": name}), pressed=way is shown) for name, label, way in ways]
    said = _said(verdict, give, _what_gives(pressing.made_later), earliest)
    return [ui.note(said, "warn", *(buttons if harmless else []))]


def _said(verdict: str, *details: str) -> Content:
    return ui.span("", html.Strong(f"{verdict} "), wording.sentences(*details))


def _earliest(reply: Reply, shown: Way) -> str:
    if not reply.earliest:
        return ""
    when = wording.moment(reply.earliest)
    if shown.new.on_time_chance is None:
        return tr("The earliest finish that makes no other order later is {when}.", when=when)
    return tr("If nothing breaks, the earliest finish that makes no other order later is {when}.", when=when)


def _what_gives(later: Sequence[BookedOrder]) -> str:
    if not later:
        return ""
    worst = max(later, key=lambda each: each.late_h)
    names, name, days, time = order_names(later, 5), order_name(worst), worst.days_late, hours_text(worst.late_h)
    if later[1:] and days:
        return plural(
            days,
            "Then {orders} must give: {order} would be {count} day late.",
            "Then {orders} must give: {order} would be {count} days late.",
            orders=names,
            order=name,
        )
    if later[1:]:
        return tr("Then {orders} must give: {order} would be {time} late.", orders=names, order=name, time=time)
    if days:
        return plural(
            days,
            "Then {order} must give: it would be {count} day late.",
            "Then {order} must give: it would be {count} days late.",
            order=name,
        )
    return tr("Then {order} must give: it would be {time} late.", order=name, time=time)
