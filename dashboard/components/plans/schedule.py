"""The order schedule, which Dispatch and Trade-offs both show."""

from dash import html

from dashboard.charts.schedule import schedule
from dashboard.charts.style import Figure
from dashboard.components.plans import ways_out
from dashboard.frame import Screen
from dashboard.widgets import Content, ui
from solver.analysis import with_change
from solver.language import tr


def layout() -> Content:
    parts = [html.H2(tr("Order schedule"), className="overline"), ui.chart("schedule", tr("The order schedule"))]
    return html.Section(parts, className="panel schedule")


def figure(screen: Screen) -> Figure:
    """A plan that a way out lets in is drawn as it would run after that change."""
    snapshot, running = screen.results.snapshot, screen.results.running
    timeline, plan = snapshot.timeline, screen.selected or running
    if plan and plan.violations and (way := ways_out.chosen(screen)):
        timeline, plan = timeline.supposing(with_change(timeline.situation, way.change)), way.plan
    return schedule(snapshot, timeline, plan, running)


CHARTS = {"schedule": figure}
