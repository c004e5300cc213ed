"""Every line at a glance, those in trouble first."""

from collections.abc import Hashable
from typing import Any

from dash import html

from dashboard.components import ui
from dashboard.page import Page, add_page
from dashboard.screen import Screen
from dashboard.service.line_log import LineLog
from dashboard.service.verdict import verdict
from solver import wording
from solver.analysis.progress import units_ahead
from solver.plans.evaluate import running_plan
from solver.plans.situation import Situation

_URGENCY = ("bad", "warn", "calm")


def lines(screen: Screen) -> list[Any]:
    logs = screen.services.plant.line_logs()
    ranked = sorted((_row(screen, log) for log in logs if not log.archived), key=lambda entry: entry[0])
    listing = ui.table(["Line", "How it stands", "Progress", "Finishes", "Due"], [row for _, row in ranked], "plant")
    tools = [
        screen.person.may("supervisor") and ui.link([ui.icon("plus-lg"), "New line"], "/new", "primary"),
        ui.file_link("Workbook template", "/download/template.xlsx"),
    ]
    plant = ui.card("Plant", listing if ranked else ui.note("No line is in use. Start with New line."), tools=tools)
    archived = [ui.link(log.name, f"/line/{log.key}") for log in logs if log.archived]
    return [plant, ui.card("Archived", ui.row(*archived))] if archived else [plant]


def _row(screen: Screen, log: LineLog) -> tuple[int, list[Any]]:
    plant = screen.services.plant
    snapshot = plant.live(log)
    situation = snapshot.situation
    running = running_plan(situation) if situation.remaining else None
    said, order = verdict(snapshot, running, plant.now(log)), situation.order
    bar = ui.progress(situation.produced, order.quantity, f"Progress of {log.name}")
    return _URGENCY.index(said.tone), [
        ui.link(log.name, f"/dispatch/{log.key}"),
        [html.Div(ui.status(said.headline, said.tone)), said.reason],
        [bar, html.Div(f"{situation.produced:,} of {order.quantity:,}"), ui.caption(_pace(situation))],
        wording.day(running.finish, situation.today) if running else "–",
        wording.day(situation.due_day, situation.today),
    ]


def _pace(situation: Situation) -> str:
    """Against the steady output that would finish just on the due date."""
    if not situation.remaining or not (ahead := units_ahead(situation)):
        return ""
    return f"{wording.count(abs(ahead), 'unit')} {'ahead of' if ahead > 0 else 'behind'} an even pace"


def _version(screen: Screen) -> Hashable:
    plant = screen.services.plant
    return tuple((log.key, log.head, plant.now(log).replace(second=0)) for log in plant.line_logs())


add_page(
    Page(
        name="plant",
        title="Plant",
        layout=lambda _: [ui.region("lines", "stack")],
        regions={"lines": lines},
        version=_version,
        of_a_line=False,
    )
)
