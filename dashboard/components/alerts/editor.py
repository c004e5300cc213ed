"""The dialog that adds or changes a receiver."""

import uuid

from dash import html

from dashboard.alerts import KINDS, USUAL_WAITS, Kind, QuietHours, Receiver
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import CaseError

LABELS: dict[Kind, str] = {
    "stands": "The line stands",
    "late": "An order will be late",
    "proposal": "A proposal waits",
    "question": "A question waits",
    "silent": "A source is silent",
    "backup": "A backup failed",
    "help": "A call for help",
}
EXAMPLES = {
    "Mail": (
        "mailtos://USER:PASSWORD@mail.example.com?from=taktboard@example.com&to=lead@example.com",
        "Ask whoever runs your mail for the server and a login. In the password, write @ as %40.",
    ),
    "Teams": (
        "https://….powerplatform.com/…/workflows/…&sig=…",
        "In a channel, open Workflows, choose the one that posts webhook alerts, and paste its link here.",
    ),
    "ntfy": (
        "https://ntfy.sh/A-TOPIC-NOBODY-CAN-GUESS",
        "Subscribe to the same topic in the ntfy app. For a server of your own, write ntfys://SERVER/TOPIC.",
    ),
    "Webhook": ("https://example.com/hooks/taktboard", "It gets JSON with a title and a message."),
}
_MINUTES = (0, 2, 5, 10, 15, 30, 60, 120, 240)
_NEVER = "never"


def duration(minutes: int) -> str:
    return f"{minutes} min" if minutes % 60 else f"{minutes // 60} h"


@action("supervisor")
def ask(tap: Tap, id: str = "") -> Dialog:
    stored = tap.screen.services.alerts.receivers.get(id) if id else None
    old = stored and stored.receiver
    hint = "It is kept secret, and is never shown again."
    if stored:
        hint = "The stored one is lost. Enter it again." if stored.address_lost else "Leave it empty to keep it."
    quiet = [f"{at:%H:%M}" for at in old.quiet] if old and old.quiet else ["", ""]
    body = [
        ui.div(
            "name-and-address",
            fields.field("Name", "name", old and old.name, kind="text", hint="Like Shift lead"),
            fields.field("Address", "address", kind="text", hint=hint),
        ),
        _examples(shown=not old),
        html.H3("When to tell"),
        fields.group(
            *(_wait(kind, (old.waits if old else USUAL_WAITS).get(kind)) for kind in KINDS),
            fields.field("Quiet from", "quiet_from", quiet[0], kind="text", hint="Like 22:00, or empty"),
            fields.field("Quiet until", "quiet_until", quiet[1], kind="text", hint="Like 06:00, or empty"),
        ),
        ui.caption("In quiet hours only calls for help are sent. A trouble that lasts is told when they end."),
        _lines(tap.screen, old.lines if old else ()),
    ]
    confirm = ui.submit("Save", save.id(id=id or uuid.uuid4().hex, is_new=not id))
    return Dialog(f"Change {old.name}" if old else "Add a receiver", body, [confirm], "xl")


def _examples(*, shown: bool) -> Content:
    rows = [
        html.Div([html.Dt(name), html.Dd([html.Code(example), ui.caption(how)])])
        for name, (example, how) in EXAMPLES.items()
    ]
    return html.Details([html.Summary("Examples of addresses"), html.Dl(rows)], open=shown, className="examples")


def _wait(kind: Kind, minutes: int | None) -> Content:
    offered = [0] if kind == "help" else sorted({*_MINUTES, minutes or 0})
    options = {str(each): f"After {duration(each)}" if each else "At once" for each in offered} | {_NEVER: "Never"}
    return fields.select(LABELS[kind], kind, options, _NEVER if minutes is None else str(minutes))


def _lines(screen: Screen, chosen: tuple[str, ...]) -> Content:
    logs = screen.services.store.line_logs()
    names = {log.key: log.name for log in logs if log.key in chosen or (log.clock == "real" and not log.archived)}
    if not (names := {key: key for key in chosen} | names):
        return ui.note("Alerts cover lines on the real clock, and there is none yet. Practice lines send nothing.")
    return fields.choices("Only these lines (choose none for all)", "lines", names, list(chosen))


@action("supervisor")
def save(tap: Tap, id: str, is_new: bool) -> Done:
    form, alerts = tap.form, tap.screen.services.alerts
    if not (name := form.text("name", needed=True)).isprintable():
        raise form.refuse("name", "must be plain text on one line. Type it again.")
    address = form.text("address", needed=is_new or alerts.receivers.get(id).address_lost)
    if not (waits := {kind: form.count(kind) for kind in KINDS if form.text(kind) != _NEVER}):
        raise CaseError("This receiver would be told of nothing. Choose a wait for at least one trouble.")
    data = {"id": id, "name": name, "lines": form.several("lines"), "waits": waits, "quiet": _quiet_hours(form)}
    alerts.set_receiver(form.checked(Receiver, data), address, tap.screen.person)
    return Done("Saved. Tap Send a test to see whether messages arrive." if address else "Saved")


def _quiet_hours(form: Form) -> QuietHours | None:
    if not form.text("quiet_from") and not form.text("quiet_until"):
        return None
    quiet = QuietHours(form.clock("quiet_from"), form.clock("quiet_until"))
    if quiet.start == quiet.end:
        raise form.refuse("quiet_until", "is the time at which they begin. Give another, or empty both fields.")
    return quiet
