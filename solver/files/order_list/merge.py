"""Merges an order list with the orders that a line has. No order is closed or removed unless a person says so."""

from datetime import date, datetime, time
from typing import Any

from solver import wording
from solver.domain import Order, date_of, lies_before
from solver.errors import CaseError, quoted
from solver.files.file_import import FileImport
from solver.files.order_list import changes, quantities
from solver.files.order_list.identities import settle_product
from solver.files.order_list.outcome import KnownOrders, Merge, MergeRow
from solver.files.order_list.reader import Row, read_rows
from solver.files.tables.records import Record
from solver.files.tables.table import Table
from solver.language import plural, tr
from solver.limits import MAX_QUEUE


def merge_order_list(data: bytes, file_import: FileImport, known: KnownOrders) -> Merge:
    """What the line's orders would be with this list. Raises Unclear while it has questions, or else CaseError."""
    table, rows = read_rows(data, file_import, known)
    merger = _Merger(table, known)
    for row in _one_for_each_order(rows):
        merger.take(row)
    table.announce()
    file_import.finish()
    if not rows:
        raise CaseError(
            tr(
                "The file lists no order. Give a row for each, under the headings {order}, {quantity} and {due}.",
                order="Order",
                quantity="Quantity",
                due="Due",
            )
        )
    return merger.result()


def _one_for_each_order(rows: list[Row]) -> list[Row]:
    """An order may come once for each of the line's work centres, or once more on a row that is left out."""
    first: dict[str | None, Row] = {}
    for row in sorted(rows, key=lambda row: bool(row.why)):
        record, other = row.record, first.setdefault(row.id, row).record
        if other is record or row.why or not row.id:
            continue
        same = all(record.get(key) == other.get(key) for key in ("product", "quantity", "open", "made", "due"))
        if same and record.get("centre") != other.get("centre"):
            record.leave_out(tr("repeats an order for another of this line's work centres"))
        else:
            record.refuse(
                "id",
                tr("{id} stands in row {row} too. Give each order its own number.", id=quoted(row.id), row=other.row),
            )
    return [row for row in rows if first[row.id] is row or (row.id == "" and not row.why)]


class _Merger:
    def __init__(self, table: Table, known: KnownOrders) -> None:
        self._table, self._known, self._file_import = table, known, table.context.file_import
        self._orders = {order.id: order for order in (known.present, *known.queue)}
        self._listed: set[str | None] = set()
        self._rows: list[MergeRow] = []

    def take(self, row: Row) -> None:
        record, old = row.record, self._orders.get(row.id)
        self._listed.add(row.id)
        left = None if row.why else quantities.still_open(self._table, record)
        if left is not None and left <= 0 and not (old and self._is_complete_on_both_sides(record, old)):
            row.status = "closed"
            row.leave_out(tr("Nothing of it is open."), tr("nothing is open"))
        if not row.why and "product" in record and not settle_product(self._table, record, self._known.line):
            row.why = tr("This line does not make its product.")
        if old and row.status != "open":
            self._end(old, row.why)
        elif row.why:
            self._rows.append(MergeRow(row.id or "", "left_out", row.why))
        elif old and self._is_begun(old):
            self._change_begun(record, old, left)
        elif order := self._checked(row, old, record.get("quantity") if left is None else left):
            self._put(old, order)

    def result(self) -> Merge:
        if missing := [str(order.id) for order in self._known.queue if order.id not in self._listed]:
            text = tr("Waiting, but not in this list: {orders}", orders=wording.listing(wording.first_few(missing, 8)))
            removes = self._removes("missing", text)
            self._rows += [
                MergeRow(each, "removed" if removes else "kept", tr("It is not in the list.")) for each in missing
            ]
        gone = {row.id for row in self._rows if row.what == "removed"}
        present, *queue = (order for order in self._orders.values() if order.id not in gone)
        if len(queue) > MAX_QUEUE:
            raise CaseError(
                plural(
                    len(queue),
                    "There would be {count} waiting order, over the limit of {limit}. "
                    "Export fewer weeks, or add a column {heading} that says which orders are this line's.",
                    "There would be {count} waiting orders, over the limit of {limit}. "
                    "Export fewer weeks, or add a column {heading} that says which orders are this line's.",
                    limit=MAX_QUEUE,
                    heading="Work centre",
                )
            )
        return Merge(present, tuple(queue), tuple(self._rows))

    def _removes(self, key: str, text: str) -> bool:
        return self._file_import.offer(key, text, {"keep": tr("keep them"), "remove": tr("remove them")}) == "remove"

    def _made(self, order: Order) -> int:
        return max(order.made, self._known.made.get(order.id, 0))

    def _is_begun(self, order: Order) -> bool:
        return order.id == self._known.present.id or order.id in self._known.made or order.made > 0

    def _is_complete_on_both_sides(self, record: Record, old: Order) -> bool:
        return self._made(old) >= old.quantity == record.get("quantity")

    def _put(self, old: Order | None, order: Order, note: str = "") -> None:
        self._orders[order.id] = order
        name, today = order.id or "", self._known.today
        if old is None:
            self._rows.append(MergeRow(name, "added", changes.addition(order, today)))
        elif old == order:
            self._rows.append(MergeRow(name, "unchanged", note))
        else:
            self._rows.append(MergeRow(name, "changed", wording.remarked(changes.differences(old, order, today), note)))

    def _end(self, old: Order, why: str) -> None:
        """For a known order that the list would end. It stays as it is unless a person says otherwise."""
        if old.id != self._known.present.id:
            text = tr("Waiting orders that the list calls closed, cancelled or complete")
            if self._removes("closed", text):
                self._rows.append(MergeRow(old.id or "", "removed", why))
            else:
                self._put(old, old, wording.sentences(why, tr("It stays in the queue.")))
            return
        made = self._made(old)
        options = {
            "keep": tr("go on making it"),
            "complete": plural(made, "cut it to the {count} that is made", "cut it to the {count} that are made"),
        }
        text = tr("The present order, which the list calls closed, cancelled or complete")
        if old.made < made < old.quantity and self._file_import.offer("present", text, options) == "complete":
            self._put(old, old.model_copy(update={"quantity": made}), why)
        else:
            self._put(old, old, wording.sentences(why, tr("It stays the present order.")))

    def _change_begun(self, record: Record, old: Order, left: int | None) -> None:
        made, notes = self._made(old), []
        quantity = quantities.of_begun_order(self._table, record, old, made, left)
        if 0 < quantity <= made and quantity != old.quantity:
            self._end(
                old,
                plural(
                    made,
                    "The list gives {quantity}, and {count} is made already.",
                    "The list gives {quantity}, and {count} are made already.",
                    quantity=wording.whole(quantity),
                ),
            )
            return
        if quantity == old.quantity and (record.get("quantity", quantity) != quantity or "open" in record):
            notes.append(tr("It keeps its quantity, since the line counts what is made."))
        if record.get("product", old.product) != old.product:
            record.doubt("product", tr("This order is begun, so it keeps its product."))
        given: dict[str, Any] = self._given(record, old) | {"quantity": quantity, "product": old.product}
        if old.id == self._known.present.id:
            given = {**old.model_dump(), "quantity": quantity, "due": given["due"]}
            if lies_before(given["due"], old.start):
                given["due"] = old.due
                notes.append(tr("It keeps its due date, since the list's lies before its start."))
        if order := record.checked(Order, given):
            self._put(old, order, wording.sentences(*notes))

    def _checked(self, row: Row, old: Order | None, quantity: int | None) -> Order | None:
        record = row.record
        if not row.id and "id" not in record.failed:
            record.refuse("id", tr("is empty. Give each order its number."))
        given = self._given(record, old) | {"id": row.id} | ({} if quantity is None else {"quantity": quantity})
        if self._known.line.products and not given.get("product"):
            record.doubt("product", tr("It has no product, so it would run on the machines' own tables."))
        if record.failed & {"open", "made"}:
            record.failed.add("quantity")
        return record.checked(Order, given)

    def _given(self, record: Record, old: Order | None) -> dict[str, Any]:
        """A known order keeps whatever its row leaves empty. A new one may start today."""
        given: dict[str, Any] = old.model_dump() if old else {"start": self._known.today}
        given |= {key: record[key] for key in ("name", "product", "weight") if key in record}
        for key in (key for key in ("start", "due") if key in record):
            given[key] = given[key] if old and _is_written_as(given[key], record[key]) else record[key]
        if "due" in record:
            if "start" not in record and lies_before(given["due"], given["start"]):
                given["start"] = date_of(given["due"])
            if date_of(given["due"]) < self._known.today:
                record.doubt("due", tr("It lies in the past."))
        return given


def _is_written_as(known: date, listed: date) -> bool:
    """Whether a list gives this time as tables do: to the minute, without its offset, and midnight as a plain date."""
    if not isinstance(known, datetime):
        return False
    shown = known.replace(second=0, tzinfo=None)
    return listed == shown or (shown.time() == time(0) and listed == shown.date())
