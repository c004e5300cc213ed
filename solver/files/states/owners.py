"""Whose states the rows of a table are: which machine's, and which product's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from solver.domain import Line
from solver.errors import quoted
from solver.files.states.columns import MACHINE
from solver.files.tables.mapping import NONE
from solver.files.tables.records import Record
from solver.files.tables.table import Table
from solver.files.tables.units import squeezed
from solver.language import tr
from solver.lazy import lazy

Owner = tuple[str, str]  # a product, empty for the machine's own table, and a machine
_LABEL = re.compile(r"(?i)^(machine|station|maszyna|stanowisko|obrabiarka|maschine|anlage|produ[ck]t|wyrób)\b\W*")


@dataclass(frozen=True)
class Names:
    """Ids, and the names that they also go by."""

    names: Mapping[str, str]

    @lazy
    def _spellings(self) -> dict[str, str | None]:
        """The id for each normalised spelling, or None where several share it. An id wins over another's name."""
        found: dict[str, str | None] = {}
        for form in ("{1}{0}", "{0}{1}", "{1}", "{0}"):
            own: dict[str, str | None] = {}
            for key, name in self.names.items():
                spelling = squeezed(form.format(key, name)).lstrip("0")
                own[spelling] = None if spelling in own else key
            found |= own
        return found | {"": None}

    def find(self, text: str) -> str | None:
        """The id that is meant, where case, spaces or leading zeros were lost on the way, or a name stands for it."""
        if text in self.names:
            return text
        meant = (self._spellings.get(squeezed(spelling).lstrip("0")) for spelling in (text, _LABEL.sub("", text)))
        return next(filter(None, meant), None)

    @property
    def options(self) -> dict[str, str]:
        return {key: f"{key} {name}".strip() for key, name in self.names.items()}


def machines_of(line: Line) -> Names:
    return Names({key: machine.name for key, machine in line.by_id.items()})


def products_of(line: Line) -> Names:
    return Names({product.id: product.name for product in line.products})


def name_machines(table: Table, machines: Names, products: Names, default: str) -> None:
    """Gives each record its machine as the file names it.

    A machine holds for the rows below, whether it stands in its column, in a hidden row, or alone on a row. So does a
    product that stands alone on a row.
    """
    sheet, heading = table.context.sheet, table.chosen.get(MACHINE)
    above = (cell for number, cells in sheet.rows.items() if number < table.header.row for cell in cells)
    titles = [cell for cell in above if isinstance(cell, str)]
    machine = next(filter(None, map(machines.find, titles)), default)
    product = next(filter(None, map(products.find, [*titles, sheet.name])), None)
    for record in table.rows:
        if record.title and not machines.find(record.title) and products.find(record.title):
            product = record.title
            record.leave_out(tr("names the product of the rows below"))
        elif record.title and not record.title.startswith("#"):
            machine = record.title
            if machines.find(machine):
                record.leave_out(tr("names the machine of the rows below"))
        elif record.left_out and record.row in sheet.hidden_rows and heading and table.cell(record, heading):
            machine = str(table.cell(record, heading)).removesuffix(".0")
        elif not record.left_out:
            if heading and "machine" not in record and machine != default:
                table.context.file_import.remark(tr("An empty machine cell was read as the machine above it."))
            machine = record.setdefault("machine", machine)
            if product:
                record.setdefault("product", product)
    if heading is None:
        _ask_for_the_column(table, machines)


def _ask_for_the_column(table: Table, machines: Names) -> None:
    """Where a column under an unknown heading names machines, or the rows would otherwise have none."""
    records = table.records[:200]
    ownerless = not all(machines.find(record["machine"]) for record in records)
    ownerless &= not any(key.partition(".")[0] == "machine" for key in table.context.file_import.answers)
    texts = {h: [c for r in records if isinstance(c := table.cell(r, h), str)] for h in table.mapper.unspoken(MACHINE)}
    likely = [heading for heading, cells in texts.items() if any(map(machines.find, cells)) or (ownerless and cells)]
    if likely and not table.mapper.unsettled:
        table.mapper.ask_which(MACHINE, likely)


def by_owner(tables: list[Table], line: Line, default_product: str) -> dict[Owner, list[Record]]:
    """A machine or product that the line does not have is asked about."""
    machines, products = machines_of(line), products_of(line)
    named = {record.get("product") for table in tables for record in table.records}
    one_thing = len(named) == 1 and not line.products  # the line makes it, whatever the sheet calls it
    owners: dict[tuple[str, str], Owner | None] = {}
    groups: dict[Owner, list[Record]] = {}
    for table in (table for table in tables if not table.mapper.unsettled):
        _fill_products(table)
        for record in table.records:
            if (given := (record.get("product", ""), record["machine"])) not in owners:
                product = default_product if one_thing or not given[0] else _product(record, products)
                machine = _machine(record, machines)
                owners[given] = None if machine is None or product is None else (product, machine)
            if owner := owners[given]:
                groups.setdefault(owner, []).append(record)
            elif (
                not table.context.file_import.questions and "machine" not in record.failed
            ):  # else its fault must stand
                record.leave_out(tr("not of this line"))
    return groups


def _fill_products(table: Table) -> None:
    above, options = "", {"above": tr("the product above"), "own": tr("the machine's own table")}
    for record in table.records:
        if above and "product" not in record:
            text = tr("{place} is empty. Whose settings are these?", place=record.place("product"))
            record.update(
                {"product": above} if table.context.file_import.ask("empty_product", text, options) == "above" else {}
            )
        above = record.get("product", above)


def _machine(record: Record, machines: Names) -> str | None:
    name, file_import = record["machine"], record.context.file_import
    if (found := machines.find(name)) or "machine" in record.failed:
        return found
    if not name:
        return file_import.answer(
            "machine", tr("{place} names no machine. Whose settings are these?", place=record.place()), machines.options
        )
    text = tr("{place}: there is no machine {machine}. Which is meant?", place=record.place(), machine=quoted(name))
    answer = file_import.answer(
        f"machine.{name}", text, machines.options | {NONE: tr("none: leave its rows out")}, remember=True
    )
    return answer if answer in machines.names else None


def _product(record: Record, products: Names) -> str | None:
    if found := products.find(name := record["product"]):
        return found
    text = tr(
        "{place}: the line has no product {product}. Whose settings are these?",
        place=record.place(),
        product=quoted(name),
    )
    options = products.options | {"own": tr("the machines' own tables"), NONE: tr("nobody's: leave them out")}
    answer = record.context.file_import.answer(f"product.{name}", text, options, remember=True)
    return answer if answer in products.names else "" if answer == "own" else None
