"""Which known order and which product a row means, where a spreadsheet has dropped zeros or a name stands for an id."""

import re

from solver import wording
from solver.domain import Line
from solver.errors import quoted, suggestion
from solver.files.order_list.cells import by_number, topic, without_zeros, written
from solver.files.order_list.columns import ID
from solver.files.order_list.outcome import KnownOrders
from solver.files.tables.records import Record
from solver.files.tables.table import Table
from solver.language import tr

_MOST_OFFERED = 30  # products, as answers to a question
_LEAVE_OUT, _NO_PRODUCT, _NEW = "(leave out)", "(none)", "(new)"
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+")


def known_ids(known: KnownOrders) -> list[str]:
    return list(dict.fromkeys([*(o.id for o in (known.present, *known.queue) if o.id is not None), *known.ended]))


def order_ids(table: Table, known: KnownOrders) -> dict[int | None, str]:
    """By row. A number that differs from a known id only in leading zeros is that id, unless the list has both."""
    texts = {record.row: written(table, record, ID) for record in table.records}
    ids, listed = set(known_ids(known)), set(texts.values())
    alike = by_number(sorted(ids - listed))
    for record in table.records:
        text = texts[record.row]
        if _ROUNDED.fullmatch(text):
            record.refuse(
                "id", tr("a spreadsheet has rounded this number to {number}. Export the column as text.", number=text)
            )
        elif text not in ids and (fitting := alike.get(without_zeros(text))):
            options = {each: tr("order {id}", id=each) for each in fitting} | {_NEW: tr("a new order")}
            question = tr("{place}: {id} fits several orders. Which is it?", place=record.place("id"), id=quoted(text))
            meant = table.context.file_import.ask(f"order.{text}", question, options) if fitting[1:] else fitting[0]
            texts[record.row] = text if meant == _NEW else meant
    return texts


def settle_product(table: Table, record: Record, line: Line) -> bool:
    """Resolves the row's product by id or name, or asks. False if the row is left out or still unclear."""
    text = record["product"]
    if line.product(text):
        return True
    spelling = without_zeros(text.casefold())
    alike = [p.id for p in line.products if spelling in (without_zeros(p.id.casefold()), p.name.casefold() or None)]
    if len(alike) == 1:
        record["product"] = alike[0]
        return True
    if len(line.products) > _MOST_OFFERED and not alike:
        mend = suggestion(text, [each.id for each in line.products])
        record.refuse(
            "product",
            tr("the line has no product {product}. {mend} Or add it in Set-up.", product=quoted(text), mend=mend),
        )
        return False
    question = tr(
        "{place}: the line has no product {product}. Add it in Set-up, or say what it is.",
        place=record.place("product"),
        product=quoted(text),
    )
    options = {_LEAVE_OUT: tr("leave its orders out"), _NO_PRODUCT: tr("made on the machines' own tables")}
    options |= {each.id: wording.dotted(each.id, each.name) for each in line.products if not alike or each.id in alike}
    key = f"product.{text}"
    answer = record.context.file_import.answer(key, question, options, remember=topic(table, key))
    if answer == _LEAVE_OUT:
        record.leave_out(tr("this line does not make {product}", product=quoted(text)))
    record["product"] = None if answer == _NO_PRODUCT else answer
    return answer not in (None, _LEAVE_OUT)
