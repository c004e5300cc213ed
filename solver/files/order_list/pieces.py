"""The units of an order list's quantities: in a title, in a column, or typed into the cells."""

import re
from dataclasses import replace

from solver import wording
from solver.errors import quoted
from solver.files.formats.sheet import Sheet
from solver.files.order_list.cells import heading_of, topic, written
from solver.files.order_list.columns import COUNTS, PRODUCT, UNIT
from solver.files.tables.headings import Header
from solver.files.tables.number_columns import split_unit
from solver.files.tables.records import Record
from solver.files.tables.table import Table
from solver.files.tables.units import PIECES, squeezed
from solver.language import plural, tr

_LEAVE_OUT = "(leave out)"
_USUAL_SIZES = (2, 3, 4, 5, 6, 8, 10, 12, 15, 16, 20, 24, 25, 30, 36, 40, 48, 50, 60, 100, 200, 250, 500, 1000)
_OTHER_UNITS = re.compile(
    r"box(es)?|cartons?|ctn|pallets?|pal|packs?|sets?|pairs?|dozens?|doz|kg|lbs?|kartons?|kar|kisten?|paletten?|satz|paar"
    r"|opak(owani[ae])?|op|palet[ay]|kpl"
)
_THOUSANDS = re.compile(r"(?i)\b(thousands?|tausend|tsd|tys|tysi[ąę]c\w*|(in|w|x|×) ?1[ .,]?000s?)\b|'000")
_OF_PIECES = re.compile(r"(?i)quantit|qty|pieces|pcs|units|menge|stück|stk|ilo[sś][cć]|szt")
_OF_MONEY = re.compile(r"(?i)value|price|cost|amount|wert|preis|betr[aä]g|warto|kwot|\b(ceny|eur|pln|usd|zł)\b|[€$£]")


def with_title_unit(sheet: Sheet, header: Header) -> Header:
    """The header, hinting at thousands if a title says that the quantities are in them."""
    is_said = any(_OF_PIECES.search(title) and not _OF_MONEY.search(title) for title in _titles(sheet, header))
    return replace(header, piece_hints=("1000 pcs",) * is_said)


def _titles(sheet: Sheet, header: Header) -> list[str]:
    """The parts of the titles that speak of thousands."""
    cells = (cell for number, row in sheet.rows.items() if number < header.row for cell in row)
    parts = (part for cell in cells if isinstance(cell, str) for part in re.split(r";|, ", cell[:300]))
    return [part for part in parts if _THOUSANDS.search(part)]


def find_unit_column(table: Table) -> None:
    """Under an unknown heading, a column that holds nothing but units of quantity is the column of units."""
    if heading_of(table, UNIT) or UNIT.key in table.mapper.unsettled:
        return
    after = {heading.index + 1 for column in COUNTS if (heading := heading_of(table, column))}
    for heading in (heading for heading in table.mapper.unspoken(UNIT) if heading.index in after):
        texts = {written(table, record, heading) for record in table.records} - {""}
        if texts and all(not t.isdigit() and (PIECES.find(t) or _OTHER_UNITS.fullmatch(squeezed(t))) for t in texts):
            table.chosen[UNIT] = heading
            return


def settle_scale(table: Table, record: Record) -> None:
    """Sets how many pieces the row's unit is, asking if need be. The row is left out while nobody says."""
    cells = (table.cell(record, heading) for column in COUNTS if (heading := heading_of(table, column)))
    typed = {unit for cell in cells if (unit := split_unit(cell)[1])}
    stated = {unit for unit in (*typed, written(table, record, UNIT)) if squeezed(unit)}
    units = {PIECES.find(unit) or unit.casefold() for unit in stated}
    if not units or (typed and units <= set(PIECES.factors) and not heading_of(table, UNIT)):
        return  # the table reads these by itself
    if len(units) > 1:
        record.refuse(UNIT.key, tr("this row gives its quantities in several units. Give them all in pieces."))
        record.scale = 1
    elif (unit := units.pop()) in PIECES.factors:
        record.scale = PIECES.factors[unit]
    elif size := _pieces_in(table, record, unit):
        record.scale = size
    else:
        record.leave_out(tr("its quantity is in {unit}, not in pieces", unit=quoted(unit)))


def _pieces_in(table: Table, record: Record, unit: str) -> float | None:
    file_import, product = table.context.file_import, written(table, record, PRODUCT)
    key = ".".join(filter(None, ["pieces", squeezed(unit), product]))
    options = {_LEAVE_OUT: tr("leave these orders out")}
    options |= {str(size): plural(size, "{count} piece", "{count} pieces") for size in (1, *_USUAL_SIZES)}
    given = file_import.answers.get(key) or file_import.recall(topic(table, key)) or ""
    if re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", given) and float(given):
        options.setdefault(given, _size_text(given))
    if product:
        text = tr(
            "{place}: the file does not say how many pieces of {product} one {unit} is.",
            place=record.place(),
            product=quoted(product),
            unit=quoted(unit),
        )
    else:
        text = tr(
            "{place}: the file does not say how many pieces one {unit} is.", place=record.place(), unit=quoted(unit)
        )
    answer = file_import.answer(key, text, options, remember=topic(table, key))
    return None if answer in (None, _LEAVE_OUT) else float(answer or 0)


def _size_text(given: str) -> str:
    if given.isdigit():
        return plural(int(given), "{count} piece", "{count} pieces")
    # Translators: {fraction} is never a whole number.
    return tr("{fraction} pieces", fraction=wording.with_marks(given))


def ask_about_thousands(table: Table) -> None:
    """Asks for the unit of a column of quantities where one part of the file speaks of thousands and another not."""
    counts = {c: figures for c, figures in table.figures.items() if c in COUNTS}
    titles = _titles(table.context.sheet, table.header)
    in_the_air = any(not _OF_MONEY.search(title) or _OF_PIECES.search(title) for title in titles)
    in_the_air |= any(figures.unit != PIECES.own for figures in counts.values())
    for column, figures in counts.items():
        scales = {record.scale for record in table.records if record.get(column.key)}
        is_open = None in scales and in_the_air and not figures.stated
        if not figures.told and (is_open or (1 in scales and figures.unit != PIECES.own)):
            place = table.heading_place(column)
            text = tr(
                "{place}: the file speaks of thousands, but not clearly of this column. Which unit holds?", place=place
            )
            figures.ask(table.unit_key(column), text, PIECES.names)
