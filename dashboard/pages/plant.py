"""Every line at a glance, those in trouble first."""

from collections.abc import Hashable
from datetime import date
from typing import NamedTuple

from dash import html

from dashboard.components import signals, verdict_bar
from dashboard.components.alerts import card as alerts
from dashboard.components.alerts import missing_backup
from dashboard.frame import Page, Screen, add_download, add_page, download_links
from dashboard.service import LineLog, Verdict, verdict
from dashboard.widgets import Content, ui
from solver import wording
from solver.files import ExportTable
from solver.language import marked, plural, shown, tr
from solver.plans import Situation, likely_day, running_plan
from solver.timeline import units_ahead

_URGENCY = ("bad", "warn", "calm")
_HEADINGS = [marked("Line"), marked("How it stands"), marked("Progress"), marked("Finishes"), marked("Due")]


class _LineSummary(NamedTuple):
    log: LineLog
    situation: Situation
    said: Verdict
    finish: date | None


def _standings(screen: Screen) -> list[_LineSummary]:
    store, found = screen.services.store, []
    for log in (log for log in store.line_logs() if not log.archived):
        snapshot = store.live(log)
        running = running_plan(snapshot.situation) if snapshot.situation.remaining else None
        said = verdict_bar.with_signals(screen.at(line=log.key), verdict(snapshot, running, store.now(log)))
        found.append(
            _LineSummary(log, snapshot.situation, said, likely_day(snapshot.situation, running) if running else None)
        )
    return sorted(found, key=lambda standing: _URGENCY.index(standing.said.tone))


def lines(screen: Screen) -> list[Content]:
    rows = [_cells(*standing) for standing in _standings(screen)]
    tools = [
        screen.person.may("supervisor") and ui.link([ui.icon("plus-lg"), tr("New line")], "/new", "primary"),
        *(download_links(screen, "plant") if rows else []),
    ]
    listing = (
        ui.table(list(map(tr, _HEADINGS)), rows, "plant stacking")
        if rows
        else ui.note(tr("No line is in use. Start with New line."))
    )
    logs = screen.services.store.line_logs()
    archived = [ui.link(shown(log.name), f"/line/{log.key}") for log in logs if log.archived]
    return [
        missing_backup.notice(screen),
        ui.card(tr("Plant"), listing, tools=tools),
        *([ui.card(tr("Archived"), ui.row(*archived))] if archived else []),
    ]


def _cells(log: LineLog, situation: Situation, said: Verdict, finish: date | None) -> list[Content]:
    bar = ui.progress(situation.produced, situation.order.quantity, tr("Progress of {line}", line=shown(log.name)))
    return [
        ui.link(shown(log.name), f"/dispatch/{log.key}"),
        [html.Div(ui.status(said.headline, said.tone)), said.reason],
        [bar, html.Div(_progress(situation)), ui.caption(_pace(situation))],
        wording.day(finish, situation.today) if finish else "–",
        wording.day(situation.due_day, situation.today),
    ]


def plant_table(screen: Screen) -> ExportTable:
    rows = [
        [shown(log.name), said.headline, _progress(now), finish, now.due_day]
        for log, now, said, finish in _standings(screen)
    ]
    return ExportTable(list(map(tr, _HEADINGS)), rows)


def _progress(situation: Situation) -> str:
    made, quantity = wording.whole(situation.produced), wording.whole(situation.order.quantity)
    return tr("{made} of {quantity}", made=made, quantity=quantity)


def _pace(situation: Situation) -> str:
    """Against the steady output that would finish just on the due date."""
    if not situation.remaining or not (ahead := units_ahead(situation)):
        return ""
    if ahead > 0:
        return plural(ahead, "{count} unit ahead of an even pace", "{count} units ahead of an even pace")
    return plural(-ahead, "{count} unit behind an even pace", "{count} units behind an even pace")


def _version(screen: Screen) -> Hashable:
    store = screen.services.store
    logs = tuple((log.key, log.head, store.now(log).replace(second=0)) for log in store.line_logs())
    asked = tuple(bool(signals.question(screen.at(line=key))) for key, *_ in logs)
    return logs, asked, alerts.version(screen), missing_backup.reason(screen)


add_download("plant", plant_table)
add_page(
    Page(
        name="plant",
        title=marked("Plant"),
        layout=lambda _: [ui.region("lines", "stack"), ui.region("alerts")],
        regions={"lines": lines, "alerts": alerts.card},
        version=_version,
        of_a_line=False,
    )
)
