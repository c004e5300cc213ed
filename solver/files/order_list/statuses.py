"""Tells open orders from closed ones by their status: words in three languages, and SAP's codes."""

import re
from datetime import date
from functools import lru_cache
from typing import Literal

from solver.errors import quoted
from solver.files.order_list.cells import heading_of, topic, written
from solver.files.order_list.columns import MADE, OPEN, QUANTITY, STATUS, SYSTEM_STATUS
from solver.files.tables.dates import readings
from solver.files.tables.records import Record
from solver.files.tables.table import Table
from solver.files.tables.units import squeezed
from solver.files.tables.values import either_way, sure_number
from solver.language import tr

Status = Literal["open", "closed", "cancelled"]


def _words(text: str, polish_stems: str = "") -> frozenset[str]:
    return frozenset([*text.split(), *(stem + ending for stem in polish_stems.split() for ending in "eyao")])


_CANCELLED = _words(
    "cancelled canceled cancel void voided deleted rejected storniert storno geloscht geloescht abgebrochen annulliert "
    "dlfl dlt lovm lokz loevm",
    "anulowan usuniet wycofan odrzucon skasowan",
)
_CLOSED = _words(
    "closed done complete completed finished ended delivered shipped invoiced fulfilled archived abgeschlossen "
    "geschlossen erledigt fertig beendet geliefert ausgeliefert fertiggemeldet endruckgemeldet abgerechnet "
    "teco clsd dlv cnf tabg abgs glft ruck rueck ztch zamk",
    "zamkniet zakonczon zrealizowan wykonan dostarczon ukonczon wyslan rozliczon",
)
_OPEN = _words(
    "open opened new created released planned firm firmed scheduled started running active progress process production "
    "wip waiting queued pending approved printed late overdue incomplete unfinished offen neu angelegt eroffnet "
    "freigegeben geplant eingeplant begonnen gestartet aktiv arbeit bearbeitung produktion fertigung laufend lauft "
    "teilgeliefert teilruckgemeldet unerledigt toku trakcie realizacji produkcji wykonania oczekuje "
    "crtd rel prel pcnf pdlv erof frei tfre truc tgli zwol",
    "otwart now utworzon zwolnion planowan zaplanowan rozpoczet aktywn uruchomion realizowan zatwierdzon oczekujac "
    "niezakonczon niezrealizowan niewykonan nierozpoczet",
)
_YES, _NO = _words("yes y x true ja j wahr tak"), _words("no n false nein falsch nie")
_HELD = _words("hold held stop lkd sper")  # short enough to pass for a code that does not matter
_NOT_YET = _words("not non nicht nie partly partially partial part teilweise teil czesciowo")
_FILLERS = _words(
    "in w do is ist yet noch jeszcze and und i order auftrag zlecenie fully technically technisch technicznie short "
    "vollstandig calkowicie"
)


@lru_cache(maxsize=1024)
def status_in(text: str) -> Status | None:
    """None if it takes a person to say. Of several in a cell, any that ends the order holds."""
    parts = [part for part in re.split(r"[\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])) if part]
    found: set[Status | None] = set()
    is_held = not_yet = False
    for part in parts:
        word = squeezed(part)
        if word in _NOT_YET:
            not_yet = True
        elif word in _FILLERS:
            continue
        elif not_yet:
            is_begun_word = word in _CLOSED or word in ("started", "released", "confirmed", "begonnen", "freigegeben")
            found.add("open" if is_begun_word else None)
            not_yet = False
        elif word in _CANCELLED or word in _CLOSED or word in _OPEN:
            found.add("cancelled" if word in _CANCELLED else "closed" if word in _CLOSED else "open")
        elif word in _HELD:
            is_held = True
        elif not (part.isupper() and 3 <= len(part) <= 4):  # SAP has many codes that say nothing of this
            found.add(None)
    if not_yet and found == {"closed"}:  # as in "delivered in part"
        return "open"
    if None in found or "%" in text or (not_yet and found - {"open"}):
        return None
    if "cancelled" in found or "closed" in found:
        return "cancelled" if "cancelled" in found else "closed"
    return "open" if (found or not_yet) and not is_held else None


def ask_for_the_column(table: Table) -> None:
    """Where a column under an unknown heading holds nothing but statuses, and some of them end an order."""
    if heading_of(table, STATUS) or table.mapper.unsettled:
        return
    records = table.records
    texts = {h: {written(table, record, h) for record in records} - {""} for h in table.mapper.unspoken(STATUS)}
    found = {heading: set(map(status_in, own)) for heading, own in texts.items() if len(own) < 100}
    if likely := [heading for heading, statuses in found.items() if None not in statuses and statuses - {"open"}]:
        table.mapper.ask_which(STATUS, likely)


def ticked_off(table: Table) -> set[int | None]:
    """The rows that a column such as Done or Open calls closed, by yes and no or by a date. It is then no quantity."""
    rows: set[int | None] = set()
    for column, closing in ((MADE, _YES), (OPEN, _NO)):
        if not (heading := heading_of(table, column)) or not heading_of(table, QUANTITY):
            continue
        cells = {record.row: cell for record in table.records if (cell := table.cell(record, heading)) is not None}
        if cells and {squeezed(str(cell)) for cell in cells.values()} <= _YES | _NO:
            rows |= {row for row, cell in cells.items() if squeezed(str(cell)) in closing}
            del table.chosen[column]
        elif cells and column is MADE and all(map(_is_date, cells.values())):
            text = tr(
                "The column {heading} holds dates. Is an order with a date there closed?", heading=quoted(heading.text)
            )
            options = {"open": tr("no, do not read the column"), "closed": tr("yes, leave it out")}
            if table.context.file_import.ask("dated", text, options, remember=topic(table, "dated")) == "closed":
                rows.update(cells)
            del table.chosen[column]
    return rows


def _is_date(cell: object) -> bool:
    return isinstance(cell, date) or (
        isinstance(cell, str) and sure_number(cell) is None and not either_way(cell) and bool(readings(cell).dates)
    )


def status_of(table: Table, record: Record) -> Status:
    """A row without a status is open. One that is not understood is asked about, and counts as closed until then."""
    texts = {c.key: text for c in (STATUS, SYSTEM_STATUS) if squeezed(text := written(table, record, c))}
    found = {key: status_in(text) for key, text in texts.items()}
    if ended := next((status for status in found.values() if status in ("closed", "cancelled")), None):
        return ended
    for key in (key for key, status in found.items() if status is None):
        name = f"status.{' '.join(texts[key].replace('=', ' ').split())[:60]}"
        text = tr(
            "{place}: the status {status} is not understood. Are such orders to be made?",
            place=record.place(key),
            status=quoted(texts[key]),
        )
        options = {"open": tr("yes, plan them"), "closed": tr("no, leave them out")}
        if table.context.file_import.answer(name, text, options, remember=topic(table, name)) != "open":
            return "closed"
    return "open"
