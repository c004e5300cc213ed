"""Importing the list of orders that an ERP exports."""

from collections import Counter

from dashboard.components.imports.importer import Held, Importer
from dashboard.components.line_edits import Target
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import Snapshot
from dashboard.widgets import Content, ui
from solver import wording
from solver.domain import Event
from solver.files import FileImport, Merge
from solver.language import marked, plural, tr
from solver.orders import events_to_merge, merged_list

_MOST_LISTED = 100
# Translators: what an import does to an order.
_WHAT = {
    "removed": marked("Removed"),
    "changed": marked("Changed"),
    "added": marked("New"),
    "left_out": marked("Left out"),
    "kept": marked("Kept"),
}


def _read(screen: Screen, target: Target, data: bytes, file_import: FileImport) -> Merge:
    return merged_list(screen.snapshot.timeline, data, file_import)


def _summary(screen: Screen, target: Target, merge: Merge) -> list[Content]:
    counts = Counter(row.what for row in merge.rows)
    said = wording.commas(
        # Translators: this and the next four count the orders of an imported list.
        plural(counts["added"], "{count} new", "{count} new"),
        plural(counts["changed"], "{count} changed", "{count} changed"),
        plural(counts["unchanged"], "{count} unchanged", "{count} unchanged"),
        counts["left_out"] and plural(counts["left_out"], "{count} left out", "{count} left out"),
        counts["removed"] and plural(counts["removed"], "{count} removed", "{count} removed"),
    )
    rows = [[row.id, tr(label), row.why] for what, label in _WHAT.items() for row in merge.rows if row.what == what]
    rows += [[row.id, tr("Unchanged"), row.why] for row in merge.rows if row.what == "unchanged" and row.why]
    hidden = len(rows) - _MOST_LISTED
    return [
        ui.note(wording.sentences(f"{said}.", counts["added"] and tr("New orders join the end of the queue."))),
        ui.table([tr("Order"), tr("What happens"), tr("Details")], rows[:_MOST_LISTED]) if rows else None,
        ui.caption(plural(hidden, "… and {count} more.", "… and {count} more.")) if hidden > 0 else None,
    ]


@action("supervisor")
def confirm(tap: Tap, held: Held) -> Done:
    merge, read_from = ORDERS.result(tap, held), tap.screen.situation

    def events(snapshot: Snapshot) -> list[Event]:
        situation = snapshot.situation
        if (situation.order, situation.queue) != (read_from.order, read_from.queue):
            raise Conflict(tr("The orders have changed at this very moment. Look at the preview again."))
        return events_to_merge(situation, merge)

    taken = sum(row.what in ("added", "changed", "removed") for row in merge.rows)
    imported = plural(taken, "The list has changed {count} order", "The list has changed {count} orders")
    return tap.record(events, imported if taken else tr("The list changes nothing"))


ORDERS = Importer(
    name="orders",
    title=marked("Import orders"),
    read=_read,
    summary=_summary,
    confirm=confirm,
    confirm_label=marked("Use these orders"),
)


def button(screen: Screen) -> Content:
    return ORDERS.button(tr("Import orders"), enabled=screen.may("supervisor"))
