"""Reads an order list into the rows that concern one line, each with its order's id and whether it is still open."""

import hashlib
from dataclasses import dataclass, replace

from solver.files.file_import import ORDER_LISTS, FileImport
from solver.files.formats.sheet import Limits, Sheet, cell_at
from solver.files.order_list import centres, pieces, weights
from solver.files.order_list.cells import heading_of, without_zeros, written
from solver.files.order_list.columns import COLUMNS, DUE, ID, OPEN, PRODUCT, QUANTITY
from solver.files.order_list.identities import known_ids, order_ids
from solver.files.order_list.outcome import KnownOrders
from solver.files.order_list.statuses import Status, ask_for_the_column, status_of, ticked_off
from solver.files.tables.columns import Column, Fit
from solver.files.tables.headings import Header
from solver.files.tables.mapping import Context
from solver.files.tables.records import Record
from solver.files.tables.summaries import has_summary_word
from solver.files.tables.table import Table, header_of, table_sheet
from solver.files.tables.units import squeezed
from solver.files.tables.values import Values, sure_number
from solver.language import marked, tr, tr_as

_LIMITS = Limits(20_000, 500_000, marked("Export only the open orders, or only those of this line."))
_ENDED = {
    "finished": marked("This line has finished it."),
    "closed_short": marked("This line has closed it short."),
    "cancelled": marked("It was cancelled on this line."),
}


@dataclass
class Row:
    """One of this line's. `id` is None for a present order that has none, and empty where the cell is."""

    id: str | None
    record: Record
    status: Status = "open"
    why: str = ""  # for a person, if it is left out

    def leave_out(self, why: str, remark: str) -> None:
        self.why = why
        self.record.leave_out(remark)


def read_rows(data: bytes, file_import: FileImport, known: KnownOrders) -> tuple[Table, list[Row]]:
    """In the file's order, and none while it is unclear which they are. The caller ends with `file_import.finish()`."""
    sheets, sheet = table_sheet(data, COLUMNS, file_import, "orders", _LIMITS)
    header = pieces.with_title_unit(sheet, header_of(Context(sheet, file_import, ""), COLUMNS))
    context, rows = Context(sheet, file_import, _topic(header)), list[Row]()

    def sift(table: Table) -> bool:
        _ask_for_lacking_columns(table, known)
        for record in table.records:
            if not table.mapper.unsettled and _names_no_order(table, record):
                record.leave_out(tr("names no order"))
        ask_for_the_column(table)
        own = centres.take_own_rows(table, known.line, {without_zeros(each) for each in known_ids(known)})
        if own and not table.mapper.unsettled:
            rows.extend(_open_rows(table, known))
        return own and not table.mapper.unsettled

    table = Table(
        context, Values(sheets, file_import, context.topic, year_first=True), _columns(sheet, header), header, sift
    )
    pieces.ask_about_thousands(table)
    return table, [row for row in rows if row.why or not row.record.left_out]


def _topic(header: Header) -> str:
    """The same for all lists with these headings, in any order."""
    headings = "|".join(sorted(squeezed(heading.text) for heading in header.headings if heading.text or not header.row))
    return ORDER_LISTS + hashlib.sha256(headings.encode()).hexdigest()[:16]


def _columns(sheet: Sheet, header: Header) -> list[Column]:
    """A column headed No that counts 1, 2, 3 numbers the rows, and is not taken for the orders' ids unasked."""
    body = [cells for number, cells in sheet.rows.items() if number > header.last_row]
    for heading in header.headings:
        if (match := heading.match(ID)) and match.fit == Fit.SYMBOL:
            numbers = [n for cells in body if (n := sure_number(cell_at(cells, heading.index))) is not None]
            if numbers == list(range(1, len(numbers) + 1)):
                return [replace(ID, symbols=()) if column is ID else column for column in COLUMNS]
    return list(COLUMNS)


def _ask_for_lacking_columns(table: Table, known: KnownOrders) -> None:
    mapper, place = table.mapper, table.context.sheet.place(table.header.row or 1)
    if not any(heading_of(table, column) or column.key in mapper.unsettled for column in (QUANTITY, OPEN)):
        if free := mapper.free():
            needed = replace(QUANTITY, required=True)
            mapper.ask_which(needed, free)
        if not free or table.context.file_import.answers.get("column.quantity") == "none":
            mapper.unsettled.add(QUANTITY.key)
            table.context.file_import.problem(
                place, tr("no column is headed {heading}. Add the heading.", heading=QUANTITY.title)
            )
    if not heading_of(table, PRODUCT) and not mapper.unsettled:
        products, records = {without_zeros(product.id) for product in known.line.products}, table.records
        cells = {h: [without_zeros(written(table, record, h)) for record in records] for h in mapper.unspoken(PRODUCT)}
        if likely := [heading for heading, texts in cells.items() if not products.isdisjoint(texts)]:
            mapper.ask_which(PRODUCT, likely)


def _names_no_order(table: Table, record: Record) -> bool:
    """As a total does, which in the list of a whole plant is not the sum of this line's rows."""
    name = written(table, record, ID)
    return not written(table, record, DUE) and (not name or has_summary_word(name))


def _open_rows(table: Table, known: KnownOrders) -> list[Row]:
    """Leaves out those that are not to be made, so that nothing else in them is asked about."""
    ids, ticked = order_ids(table, known), ticked_off(table)
    rows = [Row(ids[record.row], record) for record in table.records]
    if known.present.id is None and rows and not rows[0].id and weights.is_own_download(table):
        rows[0].id = None
    current = {order.id for order in (known.present, *known.queue)}
    pieces.find_unit_column(table)
    for row in (row for row in rows if not table.has_slipped(row.record)):
        row.status = "closed" if row.record.row in ticked else status_of(table, row.record)
        if row.status == "closed":
            row.leave_out(tr("The list calls it closed."), tr_as("of an order", "closed"))
        elif row.status == "cancelled":
            row.leave_out(tr("The list calls it cancelled."), tr_as("of an order", "cancelled"))
        elif sure_number(written(table, row.record, OPEN)) == 0:
            row.status = "closed"
            row.leave_out(tr("Nothing of it is open."), tr("nothing is open"))
        elif row.id and row.id in known.ended and row.id not in current and not _adds_ended(table):
            row.leave_out(tr(_ENDED[known.ended[row.id]]), tr("ended on this line"))
        else:
            pieces.settle_scale(table, row.record)
            row.why = tr("Its quantity is not in pieces.") if row.record.left_out else ""
    weights.drop_masses(table, known)
    return rows


def _adds_ended(table: Table) -> bool:
    options = {"skip": tr("leave them out"), "add": tr("make them again")}
    return table.context.file_import.offer("ended", tr("Orders that have ended on this line"), options) == "add"
