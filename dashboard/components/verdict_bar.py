"""The bar at the top: how the line stands, and how far the order has got."""

from dataclasses import replace

from dash import html

from dashboard.components import call_for_help, more, signals
from dashboard.components.reports import report_count
from dashboard.frame import Screen
from dashboard.service import Verdict, verdict
from dashboard.widgets import Content, ui
from solver import wording
from solver.language import shown, tr, tr_as
from solver.plans import running_plan
from solver.timeline import is_counted


def bar(screen: Screen) -> Content:
    situation = screen.situation
    said = verdict(screen.snapshot, running_plan(situation) if situation.remaining else None, screen.now)
    said = with_signals(screen, said)
    headline = html.H2([ui.icon(ui.SIGNS[said.tone]), said.headline])
    words = ui.div("grow", headline, html.P(said.reason), role="status")
    count = ui.button(tr_as("verb", "Count"), report_count.ask.id(), enabled=screen.may("operator"))
    buttons = [count, call_for_help.button(screen), ui.button(tr("More"), more.ask.id())]
    return ui.div(f"verdict {said.tone}", words, order(screen), *buttons)


def with_signals(screen: Screen, said: Verdict) -> Verdict:
    """The line is not calm while its machines' signals raise a question."""
    if said.tone == "calm" and not screen.in_trial and (asked := screen.once(signals.question)):
        return replace(said, tone="warn", headline=tr("A machine's signals differ from the plan"), reason=asked.text)
    return said


def order(screen: Screen) -> Content:
    made, present = screen.situation.produced, screen.situation.order
    name = shown(present.name) or (tr("Order {id}", id=present.id) if present.id else tr("Order"))
    head = ui.div(
        "made",
        html.Strong(name),
        html.Span(tr("{made} of {all}", made=wording.whole(made), all=wording.whole(present.quantity))),
    )
    return ui.div(
        "order", head, ui.progress(made, present.quantity, tr("Progress of the order")), html.Small(_source(screen))
    )


def _source(screen: Screen) -> str:
    timeline = screen.snapshot.timeline
    if (last := timeline.ledger.last_count) is None:
        return tr("estimated, not counted yet") if screen.situation.produced else tr("nothing made yet")
    when = wording.clock_time(last.at, screen.now)
    return tr("counted {when}", when=when) if is_counted(timeline) else tr("estimated, last counted {when}", when=when)
