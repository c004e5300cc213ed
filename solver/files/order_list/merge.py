"""Merges an order list with the orders that a line has."""

from solver.files.file_import import FileImport
from solver.files.order_list.outcome import KnownOrders, Merge, MergeRow
from solver.files.order_list.reader import merged_queue, read_orders


def merge_order_list(data: bytes, file_import: FileImport, known: KnownOrders) -> Merge:
    before = {order.id: order for order in (known.present, *known.queue)}
    listed = {o.id: o for o in read_orders(data, file_import, known.line, list(before.values()), known.today)}
    rows = [
        MergeRow(str(key), "added" if key not in before else "unchanged" if before[key] == order else "changed", "")
        for key, order in listed.items()
    ]
    missing = [str(order.id) for order in known.queue if order.id not in listed]
    options = {"keep": "keep them", "remove": "remove them"}
    keep = not missing or file_import.offer("missing", "Waiting orders that the list lacks", options) == "keep"
    rows += [MergeRow(key, "kept" if keep else "removed", "It is not in the list.") for key in missing]
    present = listed.pop(known.present.id, known.present)
    return Merge(present, tuple(merged_queue(known.queue, list(listed.values()), keep_others=keep)), tuple(rows))
