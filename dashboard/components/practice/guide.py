"""Leads a newcomer through an example's story. It stands beside the schedule, and each browser can put it away."""

from collections.abc import Callable

from dash import ClientsideFunction, Input, Output, dcc, hooks, html, set_props

from dashboard.components.aside import GuideStep
from dashboard.components.practice import bearing_story, gearbox_story
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, ui
from solver.language import tr

# Each gives None on a line that is not its own.
STORIES: list[Callable[[Screen], GuideStep | None]] = [bearing_story.step, gearbox_story.step]


def layout() -> list[Content]:
    put_away = dcc.Store(id="guide-put-away", storage_type="local")
    return [html.Div(ui.region("guide"), id="guide-place", className="guide-place", hidden=True), put_away]


def _step(screen: Screen) -> GuideStep | None:
    if screen.log.clock == "real" or not screen.is_the_present or not screen.may("operator"):
        return None
    return next(filter(None, (story(screen) for story in STORIES)), None)


def panel(screen: Screen) -> Content:
    if (step := _step(screen)) is None:
        return None
    text = html.P([html.Strong(tr("Guide, {step} of {steps}.", step=step.number, steps=step.of)), " ", step.text])
    return ui.div("panel aside guide", text, ui.row(step.button, ui.button(tr("Close the guide"), show.id(on=False))))


def buttons(screen: Screen) -> list[Content]:
    return (
        [ui.button(tr("Show the guide"), show.id(on=True))]
        if screen.address.page == "dispatch" and _step(screen)
        else []
    )


@action("viewer")
def show(tap: Tap, on: bool) -> Done:
    set_props("guide-put-away", {"data": not on})
    return Done()


hooks.clientside_callback(
    ClientsideFunction("taktboard", "isSet"), Output("guide-place", "hidden"), Input("guide-put-away", "data")
)
