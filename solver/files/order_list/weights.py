"""Tells the weight for lateness from the mass of a part, which lists head with the same word."""

import re

from solver.files.order_list.cells import heading_of, topic, written
from solver.files.order_list.columns import ID, PRODUCT, WEIGHT
from solver.files.order_list.outcome import KnownOrders
from solver.files.tables.headings import Heading
from solver.files.tables.number_columns import split_unit
from solver.files.tables.table import Table
from solver.files.tables.units import squeezed
from solver.files.tables.values import sure_number
from solver.language import tr

_MASSES = {"kg", "g", "t", "lb", "lbs", "oz"}
_SIZES = re.compile(
    r"(?i)length|width|height|diameter|thick|volume|länge|breite|höhe|durchmesser|długo|szeroko|średnic|ø|\bmm\b"
)
_LIKELY_WEIGHTS = range(11)
_DOWNLOAD = ["order", "name", "product", "quantity", "start", "due", "weight", "made"]


def is_own_download(table: Table) -> bool:
    return [squeezed(heading.text) for heading in table.header.headings[: len(_DOWNLOAD)]] == _DOWNLOAD


def drop_masses(table: Table, known: KnownOrders) -> None:
    """Leaves the column Weight unread if it holds masses, and asks where it may."""
    heading = heading_of(table, WEIGHT)
    if not heading or table.mapper.is_told(heading) or is_own_download(table):
        return
    if _has_unit_of_mass(table, heading):
        del table.chosen[WEIGHT]
    elif squeezed(heading.text) == "weight" and (_may_be_mass(table, heading, known) or _is_answered(table)):
        place = table.context.sheet.place(table.header.row or 1, heading.index)
        text = tr("{place}: this {heading} may be the mass of the parts. What is it?", place=place, heading="Weight")
        options = {"mass": tr("a mass, which is not read"), "lateness": tr("what an hour late counts for")}
        if table.context.file_import.ask("weight", text, options, remember=topic(table, "weight is")) == "mass":
            del table.chosen[WEIGHT]


def _is_answered(table: Table) -> bool:
    file_import = table.context.file_import
    return "weight" in file_import.answers or file_import.recall(topic(table, "weight is")) is not None


def _has_unit_of_mass(table: Table, heading: Heading) -> bool:
    units = {*heading.units, *(split_unit(table.cell(record, heading))[1] for record in table.records)}
    for beside in (other for other in table.mapper.free() if other.index == heading.index + 1):
        units |= {written(table, record, beside) for record in table.records}
    return not _MASSES.isdisjoint(map(squeezed, units))


def _may_be_mass(table: Table, heading: Heading, known: KnownOrders) -> bool:
    """Whether it would change a weight, and stands beside sizes, follows the product or has unlikely figures."""
    before = {order.id: order.weight for order in (known.present, *known.queue)}
    rows = [(r, sure_number(cell)) for r in table.records if (cell := table.cell(r, heading)) is not None]
    new = [weight for record, weight in rows if weight != before.get(written(table, record, ID), 1)]
    pairs = {(written(table, record, PRODUCT), weight) for record, weight in rows}
    follows_product = 1 < len(pairs) == len({product for product, _ in pairs}) < len(rows)
    beside_sizes = any(_SIZES.search(other.text) for other in table.headings)
    return bool(new) and (follows_product or beside_sizes or any(weight not in _LIKELY_WEIGHTS for weight in new))
