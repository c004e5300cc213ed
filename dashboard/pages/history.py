"""The record of a line: when, who, what, and what it did."""

from datetime import date, datetime
from typing import Any

from dashboard import ui
from dashboard.pages.page import Page, Parts
from dashboard.roles import role_for
from dashboard.screen import Screen
from dashboard.service.history import effect_text, entry_text
from dashboard.storage.logs import Entry
from solver import wording
from solver.domain.parsing import parse_event

_PAGE_SIZE = 50


def _draw(screen: Screen) -> Parts:
    log = screen.log
    newest = min(log.head.number, (screen.view.before or log.head.number + 1) - 1)
    oldest = max(1, newest - _PAGE_SIZE + 1)
    entries = screen.services.plant.logs.between(log.key, oldest - 1, newest)
    tools = [
        ui.button([ui.icon("clock-history"), "View a past moment"], dialog={"name": "past"}),
        ui.link([ui.icon("download"), "Case file"], f"/download/{log.key}/case.json", download=""),
        ui.link([ui.icon("download"), "Workbook"], f"/download/{log.key}/case.xlsx", download=""),
    ]
    paging = ui.div(
        "row-of",
        ui.button(
            "Newer",
            enabled=newest < log.head.number,
            go={"before": n if (n := newest + _PAGE_SIZE + 1) <= log.head.number else None},
        ),
        ui.button("Older", enabled=oldest > 1, go={"before": oldest}),
        ui.span(
            "caption",
            f"Entries {oldest:,} to {newest:,} of {log.head.number:,}. Undo adds an entry; nothing is ever erased.",
        ),
    )
    headings = ["Entry", "When", "Who", "What", "Note", "Effect on the running plan", "Actions"]
    rows = [_row(screen, entry) for entry in reversed(entries)]
    body = (
        [ui.table(headings, rows, "history"), paging]
        if rows
        else [ui.note("Nothing has happened yet. Apply a plan on Dispatch to begin.")]
    )
    return {"history": ui.card("History", *body, tools=tools)}


def _row(screen: Screen, entry: Entry) -> list[Any]:
    log = screen.log
    event = parse_event(entry.body) if entry.kind == "event" else None
    known = datetime.fromisoformat(entry.effect["at"]) if entry.effect else None
    happened: date = event.at if event else known or entry.recorded_at
    instant = log.timeline.situation.workdays.instant(happened)
    late = known and (known - instant).total_seconds() > 90
    when = [wording.moment(happened), ui.div("caption", f"entered {wording.moment(known)}") if late and known else None]
    standing = entry.number not in log.undone and entry.number >= log.first_live
    text = entry_text(entry)
    if entry.kind == "undo":
        text += (
            f": {entry_text(screen.services.plant.undone_event(log, entry.number))}"
            if entry.number >= log.first_live
            else ""
        )
    status = "" if standing else " (undone)" if entry.number in log.undone else " (before starting again)"
    view = f"/dispatch/{log.key}?at={(known or instant).isoformat()}&upto={entry.number}"
    actions = [ui.link("View", view, aria_label=f"View the line after entry {entry.number}")]
    if standing and entry.kind in ("event", "undo"):
        allowed = screen.may(role_for(event, rings_locked=log.locked) if event else "operator")
        actions.append(
            ui.button(
                "Undo",
                hint=f"Undo entry {entry.number}",
                enabled=allowed,
                do={"name": "undo", "entries": [entry.number]},
            )
        )
    what = [ui.span("" if standing else "struck", text if len(text) < 240 else text[:240] + "…"), status]
    return [
        entry.number,
        when,
        entry.who,
        what,
        event.note if event else "",
        effect_text(entry),
        ui.div("row-of joined", *actions),
    ]


PAGE = Page("History", lambda: [ui.slot("history")], _draw)
