"""The card Alerts: every receiver and its state. Only supervisors see it."""

from collections.abc import Hashable
from datetime import datetime
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from dash import html

from dashboard.alerts import KINDS, Receiver, StoredReceiver
from dashboard.components.alerts import editor
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver import wording
from solver.language import marked, shown, tr, tr_as

_NONE_YET = marked("Nobody is told of trouble yet. Add a receiver to get messages by mail, Teams, ntfy or a webhook.")
_LINKS_WONT_WORK = marked(
    "A phone cannot open the links in these messages. Start Taktboard with --url to give them an address."
)


def version(screen: Screen) -> Hashable:
    return screen.services.alerts.version() if screen.person.may("supervisor") else None


def card(screen: Screen) -> Content:
    if not screen.person.may("supervisor"):
        return None
    alerts = screen.services.alerts
    rows = [_cells(screen, stored) for stored in alerts.receivers.by_id.values()]
    local = urlsplit(alerts.post.site).hostname in (None, "127.0.0.1", "::1", "localhost")
    return ui.card(
        tr("Alerts"),
        ui.table([tr("Receiver"), tr("Is told"), tr("Status"), ""], rows, "receivers")
        if rows
        else ui.caption(tr(_NONE_YET)),
        bool(rows) and local and ui.caption(tr(_LINKS_WONT_WORK)),
        tools=[ui.button([ui.icon("plus-lg"), tr("Add a receiver")], editor.ask.id())],
    )


def _cells(screen: Screen, stored: StoredReceiver) -> list[Content]:
    receiver, (channel, host) = stored.receiver, stored.destination
    id, name = receiver.id, receiver.name
    buttons = ui.row(
        ui.button(
            tr("Send a test"),
            send_test.id(id=id),
            hint=tr("Send a test to {name}", name=name),
            enabled=not stored.address_lost,
        ),
        ui.button(tr_as("verb", "Change"), editor.ask.id(id=id), hint=tr("Change {name}", name=name)),
        ui.button(tr("Remove"), ask_remove.id(id=id), hint=tr("Remove {name}", name=name)),
    )
    who: Content = [name, ui.caption(wording.dotted(editor.channel_name(channel), host))]
    return [who, _choices(screen, receiver), _state(screen, stored), buttons]


def _choices(screen: Screen, receiver: Receiver) -> Content:
    names = {log.key: shown(log.name) for log in screen.services.store.line_logs()}
    lines = wording.listing([names.get(key, key) for key in receiver.lines]) or tr("All lines")
    quiet = receiver.quiet and tr(
        "Quiet from {start} to {end}", start=f"{receiver.quiet.start:%H:%M}", end=f"{receiver.quiet.end:%H:%M}"
    )
    waits = [
        wording.remarked(tr(editor.LABELS[kind]), receiver.waits[kind] and editor.duration(receiver.waits[kind]))
        for kind in KINDS
        if kind in receiver.waits
    ]
    return [html.Div(wording.dotted(lines, quiet)), ui.caption(wording.dotted(*waits))]


def _state(screen: Screen, stored: StoredReceiver) -> Content:
    alerts, store = screen.services.alerts, screen.services.store
    if stored.receiver.id in alerts.post.tests:
        return ui.status(tr("A test is being sent."))
    delivery, problem = alerts.post.deliveries.get(stored.receiver.id), alerts.problem(stored)
    if stored.address_lost:
        return [ui.status(tr("The address is lost."), "warn"), ui.caption(problem)]
    if delivery is None or bool(delivery.problem) != bool(problem):
        return ui.status(tr("Nothing has been sent yet."))
    when = wording.moment(datetime.fromtimestamp(delivery.at, ZoneInfo(store.zone)))
    if problem:
        return [ui.status(tr("Sending failed on {when}.", when=when), "warn"), ui.caption(problem)]
    return ui.status(tr("The last message was sent on {when}.", when=when))


@action("supervisor")
def send_test(tap: Tap, id: str) -> Done:
    tap.screen.services.alerts.send_test(id, tap.screen.person)
    return Done()


@action("supervisor")
def ask_remove(tap: Tap, id: str) -> Dialog:
    name = tap.screen.services.alerts.receivers.get(id).receiver.name
    said = html.P(tr("It will get no more messages, and its address is forgotten."))
    return Dialog(
        tr("Remove {name}?", name=name), [said], [ui.submit(tr("Remove"), remove.id(id=id), look="danger")], None
    )


@action("supervisor")
def remove(tap: Tap, id: str) -> Done:
    tap.screen.services.alerts.remove_receiver(id, tap.screen.person)
    return Done(tr("The receiver has been removed."))
