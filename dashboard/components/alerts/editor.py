"""The dialog that adds or changes a receiver."""

import uuid

from dash import html

from dashboard.alerts import KINDS, USUAL_WAITS, Channel, Kind, QuietHours, Receiver
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import CaseError
from solver.language import marked, shown, tr

LABELS: dict[Kind, str] = {
    "stands": marked("The line stands"),
    "late": marked("An order will be late"),
    "proposal": marked("A proposal waits"),
    "question": marked("A question waits"),
    "silent": marked("A source is silent"),
    "backup": marked("A backup failed"),
    "help": marked("A call for help"),
}
EXAMPLES: dict[Channel, tuple[str, str]] = {
    "mail": (
        "mailtos://USER:PASSWORD@mail.example.com?from=taktboard@example.com&to=lead@example.com",
        marked("Ask whoever runs your mail for the server and a login. In the password, write @ as %40."),
    ),
    "teams": (
        "https://….powerplatform.com/…/workflows/…&sig=…",
        marked("In a channel, open Workflows, choose the one that posts webhook alerts, and paste its link here."),
    ),
    "ntfy": (
        "https://ntfy.sh/A-TOPIC-NOBODY-CAN-GUESS",
        marked("Subscribe to the same topic in the ntfy app. For a server of your own, write ntfys://SERVER/TOPIC."),
    ),
    "webhook": ("https://example.com/hooks/taktboard", marked("It gets JSON with a title and a message.")),
}
_MINUTES = (0, 2, 5, 10, 15, 30, 60, 120, 240)
_NEVER = "never"


def channel_name(channel: Channel) -> str:
    return {"mail": tr("Mail"), "teams": "Teams", "ntfy": "ntfy", "webhook": tr("Webhook")}[channel]


def duration(minutes: int) -> str:
    return f"{minutes} min" if minutes % 60 else f"{minutes // 60} h"


@action("supervisor")
def ask(tap: Tap, id: str = "") -> Dialog:
    stored = tap.screen.services.alerts.receivers.get(id) if id else None
    old = stored and stored.receiver
    hint = tr("It is kept secret, and is never shown again.")
    if stored:
        hint = (
            tr("The stored one is lost. Enter it again.") if stored.address_lost else tr("Leave it empty to keep it.")
        )
    quiet = [f"{at:%H:%M}" for at in old.quiet] if old and old.quiet else ["", ""]
    body = [
        ui.div(
            "name-and-address",
            fields.field(tr("Name"), "name", old and old.name, kind="text", hint=tr("Like Shift lead")),
            fields.field(tr("Address"), "address", kind="text", hint=hint),
        ),
        _examples(unfolded=not old),
        html.H3(tr("When to tell")),
        fields.group(
            *(_wait(kind, (old.waits if old else USUAL_WAITS).get(kind)) for kind in KINDS),
            fields.field(tr("Quiet from"), "quiet_from", quiet[0], kind="text", hint=tr("Like 22:00, or empty")),
            fields.field(tr("Quiet until"), "quiet_until", quiet[1], kind="text", hint=tr("Like 06:00, or empty")),
        ),
        ui.caption(tr("In quiet hours only calls for help are sent. A trouble that lasts is told when they end.")),
        _lines(tap.screen, old.lines if old else ()),
    ]
    confirm = ui.submit(tr("Save"), save.id(id=id or uuid.uuid4().hex, is_new=not id))
    return Dialog(tr("Change {name}", name=old.name) if old else tr("Add a receiver"), body, [confirm], "xl")


def _examples(*, unfolded: bool) -> Content:
    rows = [
        html.Div([html.Dt(channel_name(channel)), html.Dd([html.Code(example), ui.caption(tr(how))])])
        for channel, (example, how) in EXAMPLES.items()
    ]
    return html.Details([html.Summary(tr("Examples of addresses")), html.Dl(rows)], open=unfolded, className="examples")


def _wait(kind: Kind, minutes: int | None) -> Content:
    offered = [0] if kind == "help" else sorted({*_MINUTES, minutes or 0})
    # Translators: how long a trouble must last before it is told, such as "After 10 min".
    options = {
        str(each): tr("After {duration}", duration=duration(each)) if each else tr("At once") for each in offered
    } | {_NEVER: tr("Never")}
    return fields.select(tr(LABELS[kind]), kind, options, _NEVER if minutes is None else str(minutes))


def _lines(screen: Screen, chosen: tuple[str, ...]) -> Content:
    logs = screen.services.store.line_logs()
    names = {log.key: shown(log.name) for log in logs if log.key in chosen or log.is_in_the_plant}
    if not (names := {key: key for key in chosen} | names):
        return ui.note(tr("Alerts cover lines on the real clock, and there is none yet. Practice lines send nothing."))
    return fields.choices(tr("Only these lines (choose none for all)"), "lines", names, list(chosen))


@action("supervisor")
def save(tap: Tap, id: str, is_new: bool) -> Done:
    form, alerts = tap.form, tap.screen.services.alerts
    if not (name := form.text("name", needed=True)).isprintable():
        raise form.refuse("name", tr("must be plain text on one line. Type it again."))
    address = form.text("address", needed=is_new or alerts.receivers.get(id).address_lost)
    if not (waits := {kind: form.count(kind) for kind in KINDS if form.text(kind) != _NEVER}):
        raise CaseError(tr("This receiver would be told of nothing. Choose a wait for at least one trouble."))
    data = {"id": id, "name": name, "lines": form.several("lines"), "waits": waits, "quiet": _quiet_hours(form)}
    alerts.set_receiver(form.checked(Receiver, data), address, tap.screen.person)
    return Done(tr("Saved. Tap Send a test to see whether messages arrive.") if address else tr("Saved"))


def _quiet_hours(form: Form) -> QuietHours | None:
    if not form.text("quiet_from") and not form.text("quiet_until"):
        return None
    quiet = QuietHours(form.clock("quiet_from"), form.clock("quiet_until"))
    if quiet.start == quiet.end:
        raise form.refuse("quiet_until", tr("is the time at which they begin. Give another, or empty both fields."))
    return quiet
