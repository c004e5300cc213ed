"""The card of the machines that report for themselves."""

from collections.abc import Hashable
from typing import Any

from dash import html

from dashboard.actions import Done, Tap, action
from dashboard.components import ui
from dashboard.components.dialog import Dialog
from dashboard.pages.dispatch.signals import status
from dashboard.pages.setup import sources_dialogs
from dashboard.pages.setup.sources_dialogs import key_at, label_of, place_of
from dashboard.screen import Screen
from dashboard.signals.counts import counting_links
from dashboard.signals.link import Link
from dashboard.signals.settings import KINDS
from solver import wording


def version(screen: Screen) -> Hashable:
    hub = screen.services.signals
    return tuple((id(x), status(x, hub.now()), x.problem, x.tracker.parts) for x in hub.links(screen.log.key))


def card(screen: Screen) -> Any:
    if not screen.situation.line.machines:
        return None
    links = screen.services.signals.links(screen.log.key)
    connect = ui.button("Connect a machine", sources_dialogs.ask_address.id(), enabled=screen.may("supervisor"))
    if not links:
        said = "Optional: machines can report their counts and stops through MTConnect, OPC UA or MQTT."
        return ui.card("Machine signals", ui.caption(said), tools=[connect])
    table = ui.table(["Machine", "Source", "Now", "Parts seen", ""], [_row(screen, link) for link in links])
    return ui.card("Machine signals", table, ui.caption(_counting(screen)), tools=[connect])


def _row(screen: Screen, link: Link) -> list[Any]:
    hub, allowed, place = screen.services.signals, screen.may("supervisor"), place_of(link.key)
    gone = "" if hub.workplan(screen.log).machines_behind(link.key) else "The line no longer has this machine."
    buttons = [
        ui.button("Change", sources_dialogs.ask_address.id(place=place), enabled=allowed and not gone),
        ui.button("Remove", ask_remove.id(place=place), enabled=allowed),
    ]
    return [
        label_of(link.key),
        [KINDS[link.source.kind], ui.caption(link.source.url)],
        [ui.status(*status(link, hub.now())[:2]), ui.caption(gone or link.problem)],
        f"{link.tracker.parts:,}",
        ui.div("row-of joined", *buttons),
    ]


def _counting(screen: Screen) -> str:
    hub = screen.services.signals
    workplan = hub.workplan(screen.log)
    if screen.log.clock != "real":
        return "This line has a practice clock, so it shows signals but takes no counts or questions from them."
    if workplan.counter is None:
        return "The last machine works a second shift, so counts are typed for now."
    if not (counting := counting_links(workplan, hub.links(screen.log.key))):
        counter = wording.remarked(
            workplan.counter, workplan.situation.line.by_id[workplan.counter].count > 1 and "each of its machines"
        )
        return f"Counts are still typed. Connect the count of the last operation, {counter}, to end that."
    if not any(link.checkpoint.has_counted for link in counting):
        return (
            f"{workplan.counter} counts toward the order from its first part. If its counter never moves, count cycles."
        )
    return f"The parts of {workplan.counter} count toward the order. A typed count corrects them."


@action("supervisor")
def ask_remove(tap: Tap, place: str) -> Dialog:
    key = key_at(tap.screen, place)
    said = html.P("It will no longer be read, and its password is forgotten. What it has counted stays.")
    confirm = ui.submit("Remove", remove.id(place=place_of(key)), look="danger")
    return Dialog(f"Remove the source of {label_of(key)}?", [said], [confirm], None)


@action("supervisor")
def remove(tap: Tap, place: str) -> Done:
    tap.screen.services.signals.remove_source(key := key_at(tap.screen, place), tap.screen.person)
    return Done(f"{label_of(key)} is no longer read")
