"""Every line at a glance, those in trouble first."""

from typing import Any

from dash import html

from dashboard import ui
from dashboard.pages.dispatch.summary import ICONS
from dashboard.pages.page import Page, Parts
from dashboard.screen import Screen
from dashboard.service.line_log import LineLog
from dashboard.service.verdict import verdict
from solver import wording
from solver.plans.evaluate import running_plan

_URGENCY = ("stopped", "broken", "needs_overtime", "no_plan", "empty", "complete", "working")


def _draw(screen: Screen) -> Parts:
    screen.watch_plant()
    line_logs = screen.services.plant.line_logs()
    for log in line_logs:
        screen.watch(log)
    rows = [
        row
        for _, row in sorted((_row(screen, log) for log in line_logs if not log.archived), key=lambda entry: entry[0])
    ]
    allowed = screen.person.may("supervisor")
    tools = [
        ui.button([ui.icon("plus-lg"), "New line"], look="primary", enabled=allowed, dialog={"name": "new_line"}),
        ui.button([ui.icon("upload"), "Import a workbook or case"], enabled=allowed, upload={"name": "import_case"}),
        ui.link([ui.icon("download"), "Workbook template"], "/download/template.xlsx", download=""),
    ]
    archived = [ui.link(log.name, f"/line/{log.key}") for log in line_logs if log.archived]
    listing = (
        ui.table(["Line", "Verdict", "Progress", "Finishes", "Due"], rows, "plant")
        if rows
        else ui.note("No line is in use. Start with New line.")
    )
    return {
        "plant": [ui.card("Plant", listing, tools=tools), archived and ui.card("Archived", ui.div("row-of", *archived))]
    }


def _row(screen: Screen, log: LineLog) -> tuple[int, list[Any]]:
    snapshot = screen.services.plant.live(log)
    situation = snapshot.situation
    running = running_plan(situation) if situation.remaining else None
    said, order = verdict(snapshot, running), situation.order
    bar = ui.tag(
        html.Progress,
        None,
        value=str(situation.produced),
        max=str(order.quantity),
        aria_label=f"Progress of {log.name}",
    )
    return _URGENCY.index(said.state), [
        ui.link(log.name, f"/dispatch/{log.key}"),
        [ui.div(f"condition {said.tone}", ui.icon(ICONS[said.tone]), said.headline), said.reason],
        [bar, html.Div(f"{situation.produced:,} of {order.quantity:,}"), ui.div("caption", said.pace)],
        wording.day(running.finish, situation.today) if running else "–",
        wording.day(order.due, situation.today),
    ]


PAGE = Page("Plant", lambda: [ui.slot("plant", "stack")], _draw, of_a_line=False)
