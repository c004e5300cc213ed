"""The order schedule, which Dispatch and Trade-offs both show."""

from typing import Any

from dash import html

from dashboard.components import ui
from dashboard.figures.schedule import schedule
from dashboard.screen import Screen


def layout() -> Any:
    parts = [html.H2("Order schedule", className="overline"), ui.chart("schedule", "The order schedule")]
    return html.Section(parts, className="panel schedule")


def figure(screen: Screen) -> Any:
    running = screen.results.answer.current
    plan = screen.selected or running
    label = "Proposal" if plan and not plan.same_as(running) else "Running plan"
    return schedule(screen.results.snapshot, plan, running, label)


CHARTS = {"schedule": figure}
