"""An order's quantity, from what a list calls ordered, open and made, and from what the line has counted."""

from solver import wording
from solver.domain import Order
from solver.files.order_list.cells import heading_of, topic
from solver.files.order_list.columns import OPEN, ORDERED, QUANTITY
from solver.files.tables.records import Record
from solver.files.tables.table import Table
from solver.files.tables.units import squeezed
from solver.language import plural, tr

_SAYS_ORDERED = tuple(squeezed(name) for name in (*ORDERED, "ordered", "bestellt", "zamówiono"))


def still_open(table: Table, record: Record) -> int | None:
    """What the row leaves to be made, which may be 0 or less. None if it gives no open or made quantity."""
    for key in ("quantity", "open", "made"):
        if isinstance(figure := record.get(key), float):
            record.refuse(
                key, tr("{number} is no whole number. Give whole pieces.", number=wording.with_marks(f"{figure:g}"))
            )
            del record[key]
    if record.get("made", 0) < 0:
        record.refuse("made", tr("is below 0. Give the pieces that are made."))
    if "open" in record:
        return int(record["open"])
    if "quantity" not in record or record.failed & {"open", "made"}:
        return None
    if "made" in record and record["quantity"] > 0:
        return int(record["quantity"] - record["made"])
    if not heading_of(table, OPEN):
        return None
    text = tr("{place} is empty. How much of such an order is open?", place=record.place("open"))
    options = {"all": tr("all of it"), "none": tr("nothing")}
    answer = table.context.file_import.ask("empty_open", text, options, remember=topic(table, "empty_open"))
    return int(record["quantity"]) if answer == "all" else 0


def of_begun_order(table: Table, record: Record, old: Order, made: int, left: int | None) -> int:
    """The line counts what it makes of such an order, so an open quantity changes nothing. `left` is `still_open`."""
    file_import, listed = table.context.file_import, int(record.get("quantity", old.quantity))
    if listed == old.quantity or left == old.quantity != listed:
        return old.quantity
    if left is None:
        return old.quantity if _is_open_quantity(table, record, old, made) else listed
    if "open" not in record and record.get("made") == made:
        return listed  # the list and the line count alike
    options = {"keep": tr("keep their quantity"), "ordered": tr("take the list's ordered quantity")}
    chosen = file_import.offer("begun", tr("Begun orders whose ordered quantity differs in the list"), options)
    return listed if chosen == "ordered" else old.quantity


def _is_open_quantity(table: Table, record: Record, old: Order, made: int) -> bool:
    file_import, heading, remembered = (
        table.context.file_import,
        heading_of(table, QUANTITY),
        topic(table, "quantity is"),
    )
    if heading is None or squeezed(heading.text).startswith(_SAYS_ORDERED):
        return False
    is_answered = "quantity" in file_import.answers or file_import.recall(remembered)
    if not is_answered and not (made and record["quantity"] < old.quantity):
        return False
    text = plural(
        made,
        "{place}: {count} of {quantity} is made of order {order}, and the list gives {listed}. "
        "Is that the open quantity?",
        "{place}: {count} of {quantity} are made of order {order}, and the list gives {listed}. "
        "Is that the open quantity?",
        place=record.place("quantity"),
        quantity=wording.whole(old.quantity),
        order=old.id,
        listed=wording.whole(record["quantity"]),
    )
    options = {"open": tr("yes, so begun orders keep their quantity"), "ordered": tr("no, it is the whole order's")}
    return file_import.ask("quantity", text, options, remember=remembered) == "open"
