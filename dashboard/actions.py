"""`@action`: a Dash callback for a button, with its role check, its record-once key, its refusal and its redraw."""

import json
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dash import ALL, Input, State, ctx, hooks, set_props

from dashboard.components import ui
from dashboard.components.dialog import Dialog, close_dialog, open_dialog, show_refusal, show_toast
from dashboard.errors import Conflict, Trouble
from dashboard.forms import Form
from dashboard.redraw import redraw
from dashboard.roles import Role
from dashboard.screen import Data, Screen
from dashboard.service.plant import request_of
from dashboard.storage.entries import Request
from solver import CaseError
from solver.domain.parsing import parse_event
from solver.report import event_text
from solver.search.budget import OutOfTime


@dataclass(frozen=True)
class Done:
    """What an action returns when it has changed something. The dialog closes, and the page is redrawn."""

    toast: str = ""
    undo: Sequence[int] = ()  # the entries that the toast offers to undo
    address: Mapping[str, Any] = field(default_factory=dict)  # changes to it; None removes a parameter
    href: str = ""  # another page to go to
    dialog: Dialog | None = None  # one to show next


@dataclass(frozen=True)
class Tap:
    """What an action gets. `form` holds the fields on screen, with the button's own arguments laid over them."""

    screen: Screen
    form: Form
    request: Request  # the same for a double tap or a retry, so that the log takes it once

    def record(
        self, events: Sequence[Data], *, toast: str = "", seen: int | None = None, keep_plan: bool = False
    ) -> Done:
        """In the log, or during a trial only in the address. An event without `at` happens now."""
        screen = self.screen
        if screen.address.at:
            raise Conflict("This is a view of the past. Go back to now to record something.")
        said = toast or "; ".join(event_text(parse_event({"at": screen.real.now, **event})) for event in events)
        address: Data = {} if keep_plan else {"plan": None, "way": None}
        if not screen.in_trial:
            numbers = screen.services.plant.record(screen.log.key, events, screen.person, self.request, seen)
            return Done(said, numbers, address)
        tried = [*screen.trial_events, *({k: v for k, v in event.items() if k != "at"} for event in events)]
        address["trial"] = json.dumps(tried, separators=(",", ":"), default=str)
        screen.at(**address).situation  # noqa: B018  # raises if they make no sense
        return Done(f"In this trial: {said}", address=address)


Handler = Callable[[Tap], Done | Dialog | None]  # None leaves the screen to the handler's own set_props


@dataclass(frozen=True)
class Action:
    name: str
    handler: Handler
    role: Role
    in_trial: bool
    on: Input | None

    def id(self, **arguments: Any) -> dict[str, str]:
        """The id of a button that calls this action with these arguments."""
        return {"action": self.name, "arguments": json.dumps(arguments, default=str), "place": ""}

    def __call__(self, tap: Tap) -> Done | Dialog | None:
        if not (tap.screen.in_trial and self.in_trial):
            tap.screen.person.require(self.role)
        return self.handler(tap)


ACTIONS: dict[str, Action] = {}


def action(
    role: Role, *, in_trial: bool = False, on: Input | None = None, state: Mapping[str, State] | None = None
) -> Callable[[Handler], Action]:
    """Makes a function the callback of every button that has its `id(...)`.

    `role` is the least that may use it. With `in_trial` anyone may during a trial, so it must change nothing but
    through `Tap.record`. `on` is a trigger in place of buttons, such as an upload: its value is in the form as
    "value", with the other keys of a pattern-matching id. `state` adds further props to the form.
    """

    def register(handler: Handler) -> Action:
        name = f"{handler.__module__.removeprefix('dashboard.').removeprefix('pages.')}.{handler.__name__}"
        made = ACTIONS[name] = Action(name.replace(".", "/"), handler, role, in_trial, on)
        inputs = {
            "_trigger": on or Input({"action": made.name, "arguments": ALL, "place": ALL}, "n_clicks"),
            "addresses": State({"address": ALL}, "data"),
            "shown": State("shown", "data"),
            "key": State("tap-key", "data"),
            "in_dialog": State("dialog", "is_open"),
            "_fields": State({"field": ALL, "label": ALL}, "value"),
            "more": dict(state or {}),
        }

        # It declares no outputs: Dash would call it whenever a redraw adds or removes one of its buttons.
        @hooks.callback(inputs=inputs, prevent_initial_call=True)
        def callback(
            _trigger: Any, addresses: list[Any], shown: Data, key: str, in_dialog: bool, _fields: Any, more: Data
        ) -> None:
            screen = Screen.of_request(addresses[0] if addresses else {})
            form = _form(more, by_button=on is None)
            request = request_of(screen.person, json.dumps([key, name, form.values], sort_keys=True), name)
            _perform(made, Tap(screen, form, request), shown, in_dialog)

        return made

    return register


def _form(more: Data, *, by_button: bool) -> Form:
    fields = ctx.args_grouping["_fields"]
    values = {field["id"]["field"]: field.get("value") for field in fields} | more
    trigger = ctx.triggered_id
    if by_button:
        values |= json.loads(trigger["arguments"])
    else:
        values |= {**(trigger if isinstance(trigger, dict) else {}), "value": ctx.triggered[0]["value"]}
    return Form(values, {field["id"]["field"]: field["id"]["label"] for field in fields})


def _perform(action: Action, tap: Tap, shown: Data, in_dialog: bool) -> None:
    try:
        outcome = action(tap)
    except (Trouble, CaseError, OutOfTime) as error:
        show_refusal(str(error) or "The search took too long. Try again with fewer states.", in_dialog=in_dialog)
        redraw(tap.screen, shown)  # the refusal may be about something that this screen does not show yet
        return
    if isinstance(outcome, Dialog):
        open_dialog(outcome)
    elif outcome:
        _finish(outcome, tap.screen, shown, in_dialog)
    else:
        set_props("tap-key", {})  # Dash would answer 204, which assets/screen.js does not hear


def _finish(done: Done, before: Screen, shown: Data, in_dialog: bool) -> None:
    screen = before.at(**done.address)
    if done.dialog:
        open_dialog(done.dialog)
    elif in_dialog:
        close_dialog()
    if done.toast:
        undo_it = [ui.button("Undo", undo.id(line=screen.log.key, entries=done.undo))] if done.undo else []
        show_toast(done.toast, *undo_it)
    set_props("tap-key", {"data": uuid.uuid4().hex})
    if done.href:
        set_props("url", {"href": done.href})
        return
    if screen.address != before.address:
        set_props({"address": screen.address.page}, {"data": screen.address.as_data()})
    redraw(screen, shown)


@action("viewer")
def go(tap: Tap) -> Done:
    """Changes the address, as in `go.id(to={"plan": None})`."""
    return Done(address=tap.form.mapping("to"))


@action("operator")
def undo(tap: Tap) -> Done:
    numbers = [number for number in tap.form.several("entries") if isinstance(number, int)]
    tap.screen.services.plant.undo(tap.form.text("line"), numbers, tap.screen.person, tap.request)
    return Done("Undone", address={"plan": None})
