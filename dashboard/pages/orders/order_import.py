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
from solver.language import plural
from solver.orders import events_to_merge, merged_list

_MOST_LISTED = 100
_WHAT = {"removed": "Removed", "changed": "Changed", "added": "New", "left_out": "Left out", "kept": "Kept"}


def _read(screen: Screen, target: Target, data: bytes, file_import: FileImport) -> Merge:
    return merged_list(screen.snapshot.timeline, data, file_import)


def _summary(screen: Screen, target: Target, merge: Merge) -> list[Content]:
    counts = Counter(row.what for row in merge.rows)
    said = wording.commas(
        f"{counts['added']:,} new",
        f"{counts['changed']:,} changed",
        f"{counts['unchanged']:,} unchanged",
        counts["left_out"] and f"{counts['left_out']:,} left out",
        counts["removed"] and f"{counts['removed']:,} removed",
    )
    rows = [[row.id, label, row.why] for what, label in _WHAT.items() for row in merge.rows if row.what == what]
    rows += [[row.id, "Unchanged", row.why] for row in merge.rows if row.what == "unchanged" and row.why]
    return [
        ui.note(wording.sentences(f"{said}.", counts["added"] and "New orders join the end of the queue.")),
        ui.table(["Order", "What happens", "Details"], rows[:_MOST_LISTED]) if rows else None,
        ui.caption(f"… and {len(rows) - _MOST_LISTED:,} more.") if len(rows) > _MOST_LISTED else None,
    ]


@action("supervisor")
def confirm(tap: Tap, held: Held) -> Done:
    merge, read_from = ORDERS.result(tap, held), tap.screen.situation

    def events(snapshot: Snapshot) -> list[Event]:
        situation = snapshot.situation
        if (situation.order, situation.queue) != (read_from.order, read_from.queue):
            raise Conflict("The orders have changed at this very moment. Look at the preview again.")
        return events_to_merge(situation, merge)

    taken = sum(row.what in ("added", "changed", "removed") for row in merge.rows)
    imported = plural(taken, "The list has changed {count} order", "The list has changed {count} orders")
    return tap.record(events, imported if taken else "The list changes nothing")


ORDERS = Importer(
    name="orders",
    title="Import orders",
    read=_read,
    summary=_summary,
    confirm=confirm,
    confirm_label="Use these orders",
)


def button(screen: Screen) -> Content:
    return ORDERS.button("Import orders", enabled=screen.may("supervisor"))
