"""The record of a line: when, who, what, and what it did."""

from dataclasses import replace
from datetime import date, datetime
from itertools import groupby
from typing import Literal, NamedTuple
from urllib.parse import urlencode

from dashboard.frame import Done, Page, Screen, Tap, action, add_download, add_page, download_links, go, undo
from dashboard.service import UNDOABLE, as_steps, effect_text, entry_text, role_to_undo
from dashboard.storage import Entry
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.domain import Event, parse_event
from solver.files import ExportTable
from solver.language import marked, shown, tr, tr_as

_SHOWN, _DOWNLOADED = 50, 5000  # entries at a time
_LONGEST_TEXT = 240
_HEADINGS = [
    marked("Entry"),
    marked("When"),
    marked("Who"),
    marked("What"),
    marked("Note"),
    marked("Effect on the running plan"),
]
_Fate = Literal["undone", "set_aside"]
_FATES: dict[_Fate, str] = {"undone": marked("undone"), "set_aside": marked("before starting again")}


class _Row(NamedTuple):
    entry: Entry
    event: Event | None
    happened: date
    entered: datetime | None
    text: str
    fate: _Fate | None  # None while the entry stands
    first: int  # the number of the first entry that was recorded with it

    @property
    def fate_text(self) -> str:
        return tr(_FATES[self.fate]) if self.fate else ""

    @property
    def note(self) -> str:
        """An edit's automatic note is followed by the names of what was edited."""
        stored = self.event.note if self.event else ""
        what, colon, subject = stored.partition(": ")
        return text if (text := shown(stored)) != stored else shown(what) + colon + subject


def _entries(screen: Screen, most: int) -> list[Entry]:
    log = screen.log
    newest = min(log.head.number, (screen.address.before or log.head.number + 1) - 1)
    return screen.services.store.logs.between(log.key, max(0, newest - most), newest)


def _steps(screen: Screen) -> list[_Row]:
    """The newest first. What one tap recorded is one row, unless its entries have had different fates."""
    rows = []
    for step in as_steps(_entries(screen, _SHOWN)):
        for _, alike in groupby((_read(screen, entry) for entry in step), key=lambda row: row.fate):
            parts = list(alike)
            first = parts[0]
            last, text = parts[-1].entry, "; ".join(part.text for part in parts)
            effect = last.effect | {"before": first.entry.effect.get("before")} if last.effect else {}
            rows.append(first._replace(entry=replace(last, effect=effect), text=text))
    return rows[::-1]


def _read(screen: Screen, entry: Entry) -> _Row:
    log, text = screen.log, entry_text(entry, screen.log.line)
    event = parse_event(entry.body) if entry.kind == "event" else None
    entered = log.instant(datetime.fromisoformat(entry.effect["at"])) if entry.effect else None
    if entry.kind == "undo" and entry.number >= log.first_live:
        text = f"{text}: {entry_text(screen.services.store.undone_event(log, entry.number), log.line)}"
    fate: _Fate | None = (
        "undone" if entry.number in log.undone else "set_aside" if entry.number < log.first_live else None
    )
    return _Row(entry, event, event.at if event else entered or entry.recorded_at, entered, text, fate, entry.number)


def history(screen: Screen) -> Content:
    log, rows = screen.log, _steps(screen)
    tools = [
        ui.button([ui.icon("clock-history"), tr("View a past moment")], ask_moment.id()),
        *download_links(screen, "history"),
        ui.file_link(tr("Case file"), f"/download/{log.key}/case.json"),
        ui.file_link(tr("Workbook"), f"/download/{log.key}/case.xlsx"),
    ]
    if not rows:
        return ui.card(
            tr("History"), ui.note(tr("Nothing has happened yet. Apply a plan on Dispatch to begin.")), tools=tools
        )
    newest, oldest = rows[0].entry.number, rows[-1].first
    newer = newest + _SHOWN + 1
    paging = ui.row(
        ui.button(
            tr("Newer"),
            go.id(to={"before": newer if newer <= log.head.number else None}),
            enabled=newest < log.head.number,
        ),
        ui.button(tr("Older"), go.id(to={"before": oldest}), enabled=oldest > 1),
        ui.caption(
            tr(
                "Entries {first} to {last} of {total}. Undo adds an entry and erases nothing.",
                first=wording.whole(oldest),
                last=wording.whole(newest),
                total=wording.whole(log.head.number),
            )
        ),
    )
    table = ui.table([*map(tr, _HEADINGS), ""], [_cells(screen, row) for row in rows], "history stacking")
    return ui.card(tr("History"), table, paging, tools=tools)


def _cells(screen: Screen, row: _Row) -> list[Content]:
    log, number = screen.log, row.entry.number
    instant = log.instant(row.happened)
    today = screen.services.store.wall() if log.clock == "real" else screen.now
    when: list[Content] = [wording.moment(instant if isinstance(row.happened, datetime) else row.happened, today)]
    if row.entered and (row.entered - instant).total_seconds() > 90:
        when.append(ui.caption(tr("entered {when}", when=wording.moment(row.entered, today))))
    then = urlencode({"at": (row.entered or instant).isoformat(), "upto": number})
    buttons = [ui.link(tr_as("verb", "View"), f"/dispatch/{log.key}?{then}")]
    if not row.fate and row.entry.kind in UNDOABLE:
        undone = screen.services.store.undone_event(log, number) if row.entry.kind == "undo" else row.entry
        allowed = screen.may(role_to_undo(undone, log))
        target = undo.id(line=log.key, entries=[number])
        buttons.append(ui.button(tr("Undo"), target, enabled=allowed, hint=tr("Undo entry {entry}", entry=number)))
    what: list[Content] = [
        ui.span("struck" if row.fate else "", wording.shortened(row.text, _LONGEST_TEXT)),
        row.fate and f" ({row.fate_text})",
    ]
    effect = effect_text(row.entry, log.line)
    return [number, when, shown(row.entry.who), what, row.note, effect, ui.div("row-of joined", *buttons)]


def history_table(screen: Screen) -> ExportTable:
    rows = [
        [
            row.entry.number,
            row.happened.isoformat(),
            shown(row.entry.who),
            wording.remarked(row.text, row.fate_text),
            row.note,
            effect_text(row.entry, screen.log.line),
        ]
        for row in (_read(screen, entry) for entry in _entries(screen, _DOWNLOADED)[::-1])
    ]
    return ExportTable(list(map(tr, _HEADINGS)), rows)


@action("viewer")
def ask_moment(tap: Tap) -> Dialog:
    body = [fields.group(*fields.instant(tr_as("date", "Day"), tr("Time"), "at", tap.screen.now))]
    return Dialog(tr("View a past moment"), body, [ui.submit(tr_as("verb", "View"), view_moment.id())], None)


@action("viewer")
def view_moment(tap: Tap) -> Done:
    return Done(href=f"/dispatch/{tap.screen.log.key}?at={tap.form.instant('at').isoformat()}")


add_download("history", history_table)
add_page(
    Page(name="history", title=marked("History"), layout=lambda _: [ui.region("history")], regions={"history": history})
)
