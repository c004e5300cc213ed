"""The More button: all that concerns the whole line, and every machine's reports, spares included."""

from collections.abc import Sequence

from dash import html

from dashboard.components import handover_note, order_book
from dashboard.components.plans import readiness, rings, rules, safety, spirals
from dashboard.components.practice import guide, own_clock, simulation
from dashboard.components.reports import (
    report_count,
    report_machine,
    report_order,
    report_price,
    report_scrap,
    report_time,
)
from dashboard.frame import Screen, Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver.language import tr, tr_as


@action("viewer")
def ask(tap: Tap) -> Dialog:
    return dialog(tap.screen)


def dialog(screen: Screen) -> Dialog:
    floor, desk, real = screen.may("operator"), screen.may("supervisor"), not screen.in_trial
    changes = [
        ui.button(tr("Scrap"), report_scrap.ask.id(), enabled=floor)
        if real
        else ui.button(tr_as("verb", "Count"), report_count.ask.id()),
        ui.button(tr("Working time"), report_time.ask.id(), enabled=floor),
        ui.button(tr("Prices"), report_price.ask.id(), enabled=desk),
        ui.button(tr("Order"), report_order.ask.id(), enabled=desk),
        *order_book.buttons(screen),
        real and handover_note.button(screen),
        real
        and bool(simulation.version(screen))
        and ui.button(tr("Simulated machines"), simulation.ask.id(), enabled=floor),
    ]
    limits = [ui.button(tr("Rings and total cost"), rings.ask.id()), ui.button(tr("Rules"), rules.ask.id())]
    questions = [
        ui.button(tr("How safe is the plan?"), safety.show.id()),
        ui.button(tr("If a machine fails"), readiness.show.id(), enabled=bool(screen.situation.remaining)),
        ui.button(tr("How to read the spirals"), spirals.explain.id()),
        screen.situation.run and ui.file_link(tr("Set-up sheet"), f"/sheet/{screen.log.key}"),
    ]
    line = screen.situation.line
    listed = line.spares if real and screen.address.page == "dispatch" else line.by_id.values()
    rows = [[line.label(machine.id), ui.row(*report_machine.report_buttons(screen, machine.id))] for machine in listed]
    body = [
        *_group(tr("Something has changed") if real else tr("Try a change"), changes),
        *_group(tr("What plans must keep to"), limits),
        *_group(tr("Look closer"), questions if real else []),
        *_group(tr("This line has a practice clock"), [*own_clock.buttons(screen), *guide.buttons(screen)]),
        ui.table([tr("Machine"), tr_as("verb", "Report") if real else tr("Try")], rows) if rows and floor else None,
    ]
    return Dialog(tr("More") if real else tr("What if…"), body)


def _group(title: str, buttons: Sequence[object]) -> list[Content]:
    return [html.H3(title, className="label"), ui.div("presets", *buttons)] if buttons else []
