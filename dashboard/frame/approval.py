"""A supervisor's PIN on the spot: the one action that an operator was refused, done in the supervisor's name."""

from dash import ALL, Input, State, hooks, set_props
from flask import g
from pydantic import ValidationError

from dashboard.errors import Conflict, Trouble
from dashboard.frame.actions import ACTIONS, OUT_OF_DATE, Call, perform
from dashboard.frame.redraw import Versions
from dashboard.frame.screen import Screen
from dashboard.widgets import close_pin, refuse_pin
from solver.language import tr


@hooks.callback(
    Input("pin-approve", "n_clicks"),
    State("pin-name", "value"),
    State("pin-typed", "value"),
    State("pin-for", "data"),
    State({"address": ALL}, "data"),
    State("shown", "data"),
    prevent_initial_call=True,
)
def approve(
    taps: int | None, name: object, pin: object, waiting: object, addresses: list[object], shown: Versions
) -> None:
    if not taps:
        set_props("pin-for", {})
        return
    screen = Screen.of_request(addresses[0] if addresses else {})
    try:
        call = _checked(waiting, screen)
        _, approver = screen.services.passwords.check(str(name), str(pin or ""), g.sender)
        approver.require("supervisor")
    except Trouble as refusal:
        refuse_pin(str(refusal))
        return
    close_pin()
    perform(call, screen, shown, approver)


def _checked(waiting: object, screen: Screen) -> Call:
    try:
        call = Call.model_validate(waiting)
    except ValidationError:
        raise Conflict(tr(OUT_OF_DATE)) from None
    if call.action not in ACTIONS or not screen.takes_a_pin:
        raise Conflict(tr(OUT_OF_DATE))
    return call
