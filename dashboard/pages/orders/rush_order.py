"""Can we take it? The question, and its answer in words."""

import uuid

from dash import html

from dashboard.components import order_book
from dashboard.components.order_book import address_for
from dashboard.frame import Done, Screen, Tap, action, go
from dashboard.pages.orders import order_editor
from dashboard.widgets import Content, Dialog, ui
from solver import wording
from solver.domain import Order
from solver.orders import Reply, Way, finish_text, lateness, order_name, order_names


@action("viewer")
def ask(tap: Tap) -> Dialog:
    situation = tap.screen.situation
    body = [
        order_editor.order_fields(situation, order_editor.blank(situation)),
        ui.caption("Nothing changes until a supervisor takes the order."),
    ]
    return Dialog("Can we take it?", body, [ui.submit("Find out", find_out.id())])


@action("viewer")
def find_out(tap: Tap) -> Done:
    order = order_editor.order_in(tap.form, tap.screen.situation)
    return Done(address=address_for(order) | {"run": uuid.uuid4().hex[:6]})


def title(order: Order) -> str:
    return f"Can we take {order_book.units_of(order, order.quantity)} by {wording.moment(order.due)}?"


def answer(screen: Screen, reply: Reply, shown: Way) -> list[Content]:
    """Yes; or the earliest harmless finish and what must give, each of which can be looked at."""
    harmless, pressing = reply.harmless, reply.pressing
    earliest = ""
    if reply.earliest:
        when = wording.moment(reply.earliest)
        earliest = f"The earliest finish that makes no other order later is {when}."
        if shown.new.on_time_chance is not None:
            earliest = f"If nothing breaks, the earliest finish that makes no other order later is {when}."
    if harmless and not pressing:
        finish = finish_text(harmless.new)
        done = f"It can be finished {finish}, and no other order suffers."
        if harmless.interrupts:
            done = f"It can be finished {finish} by interrupting the present order, and no other order suffers."
        if harmless.new.is_endangered:
            chance = wording.percent(harmless.new.on_time_chance or 0)
            said = ui.span(
                "", html.Strong("Only if little goes wrong. "), f"Its chance to be on time is {chance}. {done}"
            )
            return [ui.note(said, "warn")]
        return [ui.note(ui.span("", html.Strong("Yes. "), f"{done} {earliest}"), "calm")]
    assert pressing is not None
    if pressing.new.late_h:
        verdict = "No. "
        give = f"Even ahead of all others it would be finished only {wording.moment(pressing.new.finish_at)}."
    else:
        verdict = "Only at the expense of other orders. " if pressing.made_later else "Yes. "
        give = "It can be on time by interrupting the present order." if pressing.interrupts else "It can be on time."
    others = ""
    if later := pressing.made_later:
        worst = max(later, key=lambda each: each.late_h)
        names, name, late = order_names(later, 5), order_name(worst), lateness(worst)
        others = (
            f"Then {names} must give: {name} would be {late}."
            if later[1:]
            else f"Then {names} must give: it would be {late}."
        )
    ways = [("harmless", "Keep the other orders", harmless), ("pressing", "Put it first", pressing)]
    buttons = [ui.button(label, go.id(to={"answer": name}), pressed=way is shown) for name, label, way in ways]
    said = ui.span("", html.Strong(verdict), wording.sentences(give, others, earliest))
    return [ui.note(said, "warn", *(buttons if harmless else []))]
