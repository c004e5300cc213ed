"""`@action`: a Dash callback for a button, with its role check, its record-once key, its refusal and its redraw."""

import inspect
import json
import re
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, Generic, ParamSpec

from dash import ALL, Input, State, ctx, hooks, set_props
from pydantic import BaseModel, TypeAdapter, ValidationError, create_model

from dashboard.errors import Conflict, Trouble
from dashboard.frame.redraw import Versions, redraw
from dashboard.frame.screen import AddressChange, Screen, trial_text
from dashboard.roles import NeedsRole, Person, Role
from dashboard.service import Events, request_of
from dashboard.storage import Request
from dashboard.widgets import (
    ButtonId,
    Dialog,
    Form,
    ask_for_pin,
    close_dialog,
    open_dialog,
    show_refusal,
    show_toast,
    ui,
)
from solver.errors import CaseError
from solver.language import marked, tr
from solver.lazy import lazy
from solver.search import OutOfTime
from solver.timeline import event_text

P = ParamSpec("P")
OUT_OF_DATE = marked("This page is out of date. Reload it.")
_ANY_VALUE: TypeAdapter[object] = TypeAdapter(object)


@dataclass(frozen=True)
class Done:
    """What an action returns when it has changed something. The dialog closes, and the page is redrawn."""

    toast: str = ""
    undo: Sequence[int] = ()  # the entries that the toast offers to undo
    address: AddressChange = field(default_factory=dict)
    href: str = ""  # another page to go to
    dialog: Dialog | None = None  # one to show next


@dataclass(frozen=True)
class Tap:
    """What an action gets before its own arguments. `form` holds what is typed into the fields on screen."""

    screen: Screen
    form: Form
    request: Request  # the same for a double tap or a retry, so that the log takes it once

    def on(self, **address: str | None) -> "Tap":
        """The same tap on the screen with this change of address, which reads its line anew."""
        return replace(self, screen=self.screen.at(**address))

    def record(
        self,
        events: Events,
        toast: str = "",
        *,
        seen: int | None = None,
        must_work: bool = False,
        address: AddressChange | None = None,
    ) -> Done:
        """Records the events in the log, or during a trial only in the address. See `LineStore.record`.

        Unless `address` says what else to change, the screen lets go of the plan that it had selected.
        """
        screen, address = self.screen, {"plan": None, "way": None} if address is None else address
        if screen.address.at:
            raise Conflict(tr("This is a view of the past. Go back to now to record something."))
        if not callable(events):
            toast = toast or "; ".join(event_text(event, screen.situation.line) for event in events)
        if not screen.in_trial:
            lines, key = screen.services.store, screen.log.key
            return Done(
                toast, lines.record(key, events, screen.person, self.request, seen, must_work=must_work), address
            )
        if callable(events):
            raise Conflict(tr("The order book can be changed only on the line as it is now. Go back to it first."))
        address = {**address, "trial": trial_text([*screen.trial_events, *events])}
        screen.at(**address).situation  # noqa: B018  # raises if they make no sense
        return Done(tr("In this trial: {change}", change=toast), address=address)


Reaction = Done | Dialog | None  # None leaves the screen to the handler's own set_props


@dataclass(frozen=True)
class Action(Generic[P]):
    name: str
    handler: Callable[Concatenate[Tap, P], Reaction]
    role: Role
    in_trial: bool
    on: Input | None

    def id(self, *_: P.args, **arguments: P.kwargs) -> ButtonId:
        """The id of a button that calls this action with these arguments, which are given by name."""
        text = _ANY_VALUE.dump_json(arguments, exclude_unset=True, by_alias=True).decode()
        return {"action": self.name, "arguments": text, "place": ""}

    @lazy
    def _arguments(self) -> type[BaseModel]:
        _, *declared = inspect.signature(self.handler).parameters.values()
        fields: dict[str, Any] = {p.name: (p.annotation, ... if p.default is p.empty else p.default) for p in declared}
        return create_model("Arguments", **fields)

    def __call__(self, tap: Tap, given: Mapping[str, object]) -> Reaction:
        """Checks the role, and the arguments against the handler's signature."""
        if not (tap.screen.in_trial and self.in_trial):
            tap.screen.person.require(self.role)
        try:
            arguments = dict(self._arguments.model_validate(given))
        except ValidationError:
            raise Conflict(tr(OUT_OF_DATE)) from None
        handler: Callable[..., Reaction] = self.handler
        try:
            return handler(tap, **arguments)
        except ValidationError as error:  # of an event or another model that was made from the form
            raise tap.form.refusal(error) from None


ACTIONS: dict[str, Action[...]] = {}


def action(
    role: Role, *, in_trial: bool = False, on: Input | None = None, state: Mapping[str, State] | None = None
) -> Callable[[Callable[Concatenate[Tap, P], Reaction]], Action[P]]:
    """Makes a function the callback of every button that has its `id(...)`.

    `role` is the least that may use it. With `in_trial` anyone may during a trial, so it must change nothing but
    through `Tap.record`. `on` is a trigger in place of buttons, such as an upload: it gives the argument `value`, and
    one for each key of a pattern-matching id. `state` gives further props as arguments.
    """

    def register(handler: Callable[Concatenate[Tap, P], Reaction]) -> Action[P]:
        name = f"{re.sub(r'^dashboard.(pages.|components.)?', '', handler.__module__)}.{handler.__name__}"
        made = Action(name.replace(".", "/"), handler, role, in_trial, on)
        ACTIONS[name] = made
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
            addresses: list[object], shown: Versions, key: str, in_dialog: bool, more: dict[str, object], **_: object
        ) -> None:
            fields = ctx.args_grouping["_fields"]
            call = Call(
                action=name,
                given=more | (_trigger_arguments() if on else json.loads(ctx.triggered_id["arguments"])),
                values={each["id"]["field"]: each.get("value") for each in fields},
                labels={each["id"]["field"]: each["id"]["label"] for each in fields},
                key=key,
                in_dialog=bool(in_dialog),
            )
            perform(call, Screen.of_request(addresses[0] if addresses else {}), shown)

        return made

    return register


def _trigger_arguments() -> dict[str, object]:
    return {**(ctx.triggered_id if isinstance(ctx.triggered_id, dict) else {}), "value": ctx.triggered[0]["value"]}


class Call(BaseModel):
    """An action as a screen has asked for it."""

    action: str
    given: dict[str, object]
    values: dict[str, object]  # of the fields
    labels: dict[str, str]
    key: str
    in_dialog: bool


def perform(call: Call, screen: Screen, shown: Versions, approver: Person | None = None) -> None:
    """In the name of the `approver`, if there is one. The screen stays its own person's."""
    person = approver or screen.person
    request = request_of(
        person, json.dumps([call.key, call.action, call.values, call.given], sort_keys=True), call.action
    )
    tap = Tap(Screen(screen.services, person, screen.address), Form(call.values, call.labels), request)
    try:
        reaction = ACTIONS[call.action](tap, call.given)
    except (Trouble, CaseError, OutOfTime) as error:
        people = screen.services.accounts.people() if isinstance(error, NeedsRole) and screen.takes_a_pin else []
        if supervisors := [each.name for each in people if each.may("supervisor")]:
            ask_for_pin(supervisors, call.model_dump())
            return
        text = str(error) or tr("The search took too long. Try again with fewer settings.")
        show_refusal(text, in_dialog=call.in_dialog)
        redraw(screen, shown)  # the refusal may be about something that this screen does not show yet
        return
    if isinstance(reaction, Dialog):
        open_dialog(reaction)
    elif reaction:
        _finish(reaction, screen, shown, call.in_dialog)
    else:
        set_props("tap-key", {})  # Dash would answer 204, which assets/screen.js does not hear


def _finish(done: Done, before: Screen, shown: Versions, in_dialog: bool) -> None:
    screen = before.at(**done.address)
    if done.dialog:
        open_dialog(done.dialog)
    elif in_dialog:
        close_dialog()
    if done.toast:
        undo_it = [ui.button(tr("Undo"), undo.id(line=screen.log.key, entries=done.undo))] if done.undo else []
        show_toast(done.toast, *undo_it)
    set_props("tap-key", {"data": uuid.uuid4().hex})
    if done.href:
        set_props("url", {"href": done.href})
        return
    if screen.address != before.address:
        set_props({"address": screen.address.page}, {"data": screen.address.as_data()})
    redraw(screen, shown)


@action("viewer")
def go(tap: Tap, to: AddressChange | None = None) -> Done:
    """Changes the address, as in `go.id(to={"plan": None})`. Without a change, it only closes the dialog."""
    return Done(address=to or {})


@action("operator")
def undo(tap: Tap, line: str, entries: Sequence[int]) -> Done:
    tap.screen.services.store.undo(line, entries, tap.screen.person, tap.request)
    return Done(tr("Undone"), address={"plan": None})
