"""The top of the Shift page, read from ten metres: whether the line runs and since when, and the order."""

from datetime import datetime
from typing import NamedTuple

from dash import html

from dashboard.components import call_for_help, chosen_shift, handover_note, signals, verdict_bar
from dashboard.components.reports import report_count, report_scrap
from dashboard.frame import Screen
from dashboard.service import Snapshot, activity_text, verdict
from dashboard.widgets import Content, ui
from solver import wording
from solver.language import tr, tr_as
from solver.plans import performers, running_plan


class _Standing(NamedTuple):
    tone: ui.Tone
    headline: str
    detail: str


def status(screen: Screen) -> Content:
    """Always of now, so it gives way while an earlier shift is shown."""
    if screen.address.get("shift"):
        return None
    tone, headline, detail = _standing(screen)
    words = ui.div("grow", html.H2([ui.icon(ui.SIGNS[tone]), headline]), html.P(detail), role="status")
    return ui.div(f"verdict hall {tone}", words, verdict_bar.order(screen))


def _standing(screen: Screen) -> _Standing:
    snapshot = Snapshot(screen.log, screen.now)  # the screen's own may be five minutes old, and miss a break's start
    situation = snapshot.situation
    said = verdict(snapshot, running_plan(situation) if situation.remaining else None, screen.now)
    if snapshot.timeline.activity() != "running" or not situation.line.machines:
        if said.state != "stopped" and (since := _waiting_since(snapshot)):
            headline = tr("Standing since {time}", time=wording.clock_time(since, screen.now))
            return _Standing(said.tone, headline, f"{said.headline}. {said.reason}")
        if said.tone == "calm" or said.state in ("stopped", "complete", "no_plan", "empty"):
            return _Standing(said.tone, said.headline, said.reason)
        return _Standing(said.tone, activity_text(snapshot), f"{said.headline}. {said.reason}")
    if stop := _seen_stop(screen):
        return stop
    if (doubted := verdict_bar.with_signals(screen, said)) != said and signals.doubts_the_plan(screen):
        return _Standing(doubted.tone, doubted.headline, doubted.reason)
    said = doubted
    since = _running_since(screen)
    headline = tr("Running since {time}", time=wording.clock_time(since, screen.now))
    return _Standing(said.tone, headline, said.reason if said.tone == "calm" else f"{said.headline}. {said.reason}")


def _waiting_since(snapshot: Snapshot) -> datetime | None:
    """The failure that the running plan waits for."""
    failed = snapshot.situation.failed if snapshot.timeline.activity() == "waiting" else []
    return snapshot.timeline.history.out_since(failed)


def _seen_stop(screen: Screen) -> _Standing | None:
    """The longest stop that the machines' signals show now and the log does not, a fault before a wait."""
    hub, situation = screen.services.signals, screen.situation
    in_use = set(performers(situation).values())
    stops = [
        (stop.kind == "fault", stop.until - stop.since, link.key.machine)
        for link in hub.links(screen.log.key)
        if link.key.machine in in_use and not situation.condition(link.key.machine).down
        for stop in link.tracker.open_stops(hub.now())
        if stop.kind != "silent" and stop.until - stop.since >= max(60, link.short_s)
    ]
    if not stops:
        return None
    fault, seconds, machine = max(stops)
    values = {"machine": situation.line.label(machine), "time": wording.lasting(seconds)}
    headline = (
        tr("{machine} has had a fault for {time}", **values)
        if fault
        else tr("{machine} has stood for {time}", **values)
    )
    return _Standing("bad" if fault else "warn", headline, tr("Its signals show it. Nobody has reported a failure."))


def _running_since(screen: Screen) -> datetime:
    """The end of the last time in which the line was thought to stand, as far back as this shift's start."""
    account = screen.once(chosen_shift.account)
    since = account.now
    for spell in reversed(account.spells):
        if spell.seconds and (spell.activity != "running" or since - spell.end >= 1):
            break
        since = min(since, spell.start)
    return account.clock.at(since)


def buttons(screen: Screen) -> Content:
    allowed, now = screen.may("operator"), not screen.address.get("shift")
    return ui.div(
        "hall-buttons",
        now and ui.button(tr_as("verb", "Count"), report_count.ask.id(), look="primary", enabled=allowed),
        ui.button(tr("Enter scrap"), report_scrap.ask.id(), enabled=allowed),
        now and handover_note.button(screen),
        ui.file_link(tr("Handover"), f"/handover/{screen.log.key}{screen.address.query('shift')}"),
        call_for_help.button(screen),
    )
