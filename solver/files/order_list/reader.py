"""A list of orders, as an ERP exports it."""

from collections.abc import Sequence
from datetime import date

from solver import wording
from solver.domain import Line, Order, date_of, lies_before
from solver.errors import CaseError, quoted, suggestion
from solver.files.file_import import FileImport
from solver.files.tables.columns import Column, names
from solver.files.tables.records import Record
from solver.files.tables.table import read_table
from solver.limits import MAX_QUEUE

COLUMNS = [
    Column(
        "id",
        "Order",
        "id",
        names(
            "order id, order no, order number, work order, production order, job, job no, zlecenie, nr zlecenia, "
            "numer zlecenia, zamówienie, nr zamówienia, Auftrag, Auftragsnummer, Auftragsnr, Fertigungsauftrag"
        ),
        required=True,
        symbols=names("no, nr, number"),
    ),
    Column("name", "Name", "text", names("customer, description, klient, nazwa, opis, Kunde, Bezeichnung")),
    Column(
        "product",
        "Product",
        "id",
        names("item, item no, part, part no, article, material, produkt, wyrób, indeks, Artikel, Artikelnummer, Teil"),
    ),
    Column(
        "quantity",
        "Quantity",
        "whole",
        names("qty, order quantity, units, pieces, ilość, liczba sztuk, Menge, Auftragsmenge, Stückzahl, Anzahl"),
        required=True,
    ),
    Column(
        "start",
        "Start",
        "date",
        names("start date, earliest start, release date, not before, początek, data rozpoczęcia, Beginn, Starttermin"),
    ),
    Column(
        "due",
        "Due",
        "date",
        names("due date, delivery date, deadline, termin, termin dostawy, termin realizacji, Liefertermin, Endtermin"),
        required=True,
    ),
    # Not "priority": an ERP's 1 is mostly its most urgent, which is the opposite of a weight.
    Column("weight", "Weight", names=names("waga zlecenia, Gewichtung")),
]
_MOST_OFFERED = 30  # products, as answers to a question
_LEAVE_OUT, _NO_PRODUCT = "(leave out)", "(none)"


def read_orders(data: bytes, file_import: FileImport, line: Line, known: Sequence[Order], today: date) -> list[Order]:
    """In the file's order. `known` is the present order and then the queue.

    A known order keeps whatever its row leaves empty. A new one may start today.
    """
    before, rows = {order.id: order for order in known}, dict[str, Record]()
    orders = []
    for record in read_table(data, COLUMNS, file_import, "orders"):
        if (first := rows.setdefault(record.get("id", ""), record)) is not record and "id" in record:
            record.refuse(
                "id", f"{quoted(record['id'])} stands in row {first.row} too. Give each order its own number."
            )
        elif order := _order(record, line, before.get(record.get("id", "")), today):
            orders.append(_as_far_as_it_can_change(record, order, known[0]))
    file_import.finish()
    if not orders:
        raise CaseError("The file lists no order. Give a row for each, under the headings Order, Quantity and Due.")
    if (count := sum(order.id != known[0].id for order in orders)) > MAX_QUEUE:
        raise CaseError(f"The file lists {count:,} waiting orders, over the limit of {MAX_QUEUE}. Leave the last out.")
    return orders


def merged_queue(queue: Sequence[Order], listed: Sequence[Order], *, keep_others: bool) -> list[Order]:
    """A known order keeps its place, and new ones join the end."""
    new = {order.id: order for order in listed}
    kept = [new.pop(order.id, order) for order in queue if keep_others or order.id in new]
    if (count := len(kept) + len(new)) > MAX_QUEUE:
        raise CaseError(f"{count:,} orders would be waiting, over the limit of {MAX_QUEUE}. Remove some first.")
    return [*kept, *new.values()]


def _order(record: Record, line: Line, old: Order | None, today: date) -> Order | None:
    if "product" in record and not _settle_product(record, line):
        return None
    given = (old.model_dump() if old else {"start": today}) | record
    if "id" not in record and "id" not in record.failed:
        record.refuse("id", "is empty. Give each order its number.")
    if "due" in record:
        if "start" not in record and lies_before(record["due"], given["start"]):
            given["start"] = date_of(record["due"])
        if date_of(record["due"]) < today:
            record.doubt("due", "It lies in the past.")
    if line.products and not given.get("product"):
        record.doubt("product", "It has no product, so it would run on the machines' own tables.")
    return record.checked(Order, given)


def _settle_product(record: Record, line: Line) -> bool:
    """Resolves the row's product by id or name, or asks. False if the row is left out or still unclear."""
    written = record["product"]
    if line.product(written):
        return True
    alike = [each.id for each in line.products if written.casefold() in (each.id.casefold(), each.name.casefold())]
    if len(alike) == 1:
        record["product"] = alike[0]
        return True
    if len(line.products) > _MOST_OFFERED:
        mend = suggestion(written, [each.id for each in line.products])
        record.refuse("product", f"the line has no product {quoted(written)}. {mend} Or add it in Set-up.")
        return False
    text = f"{record.place('product')}: the line has no product {quoted(written)}. Add it in Set-up, or say what it is."
    options = {_LEAVE_OUT: "leave its orders out", _NO_PRODUCT: "made on the machines' own tables"}
    options |= {each.id: wording.dotted(each.id, each.name) for each in line.products}
    answer = record.context.file_import.answer(f"product.{written}", text, options, remember=True)
    if answer == _LEAVE_OUT:
        record.leave_out(f"this line does not make {quoted(written)}")
    record["product"] = None if answer == _NO_PRODUCT else answer
    return answer not in (None, _LEAVE_OUT)


def _as_far_as_it_can_change(record: Record, order: Order, present: Order) -> Order:
    if order.id != present.id:
        return order
    if order.product != present.product:
        record.doubt("product", "This order is being made already, so it keeps its product.")
    return present.model_copy(update={"quantity": order.quantity, "due": order.due})
