"""Reads a table by its headings into records, and keeps how it was understood so that a preview can show it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import Any

from solver import wording
from solver.errors import CaseError, quoted
from solver.files.file_import import FileImport
from solver.files.formats import read_sheets
from solver.files.formats.sheet import MOST_COLUMNS, WIDEST, Limits, Measure, Sheet, Unreadable, cell_at
from solver.files.tables import values
from solver.files.tables.columns import Column, Fit, units_in
from solver.files.tables.headings import Header, Heading, find_header, is_word, unit_in_group
from solver.files.tables.mapping import Context, Mapper
from solver.files.tables.number_columns import NumberColumn, split_unit
from solver.files.tables.records import Record
from solver.files.tables.sheet_selection import one_sheet, reads, reads_hidden, visible
from solver.files.tables.summaries import Summaries
from solver.files.tables.unit_columns import unit_columns
from solver.files.tables.units import squeezed, unit_label
from solver.files.tables.values import Values
from solver.language import plural, tr

_NO_FIGURE = ("-", "–", "—", "n/a", "N/A")
_NO_DATE = ("00.00.0000", "00/00/0000", "0000-00-00")


def read_table(data: bytes, columns: Sequence[Column], file_import: FileImport, topic: str) -> list[Record]:
    """The rows of a file's one table. The caller checks them, and ends with `reading.finish()`."""
    sheets, sheet = table_sheet(data, columns, file_import, topic)
    table = Table(Context(sheet, file_import, topic), Values(sheets, file_import), columns)
    table.announce()
    return table.records


def table_sheet(
    data: bytes, columns: Sequence[Column], file_import: FileImport, topic: str, limits: Limits = WIDEST
) -> tuple[list[Sheet], Sheet]:
    """The sheets of a file that can be seen, and the one of them that holds its table."""
    sheets = visible(read_sheets(data, file_import, limits), file_import)
    if not sheets:
        raise CaseError(tr("The file is empty. Give one that holds a table."))
    return sheets, one_sheet(sheets, columns, file_import, topic)


def header_of(context: Context, columns: Sequence[Column]) -> Header:
    row = context.file_import.answers.get(f"{context.scope}headings")
    if row is not None and not (row.isascii() and row.isdigit() and len(row) < 8):
        raise CaseError(
            tr(
                "The row of the headings: {answer} is no row. Give its number, or 0 if there is none.",
                answer=quoted(row),
            )
        )
    return find_header(context.sheet, columns, None if row is None else int(row))


class Table:
    """`rows` are all that stand below the headings, and `records` those of them that are not left out.

    `sift` sees the table once its columns are known and before any value is read. It may leave rows out, and says
    whether the others can be read yet.
    """

    def __init__(
        self,
        context: Context,
        reader: Values,
        columns: Sequence[Column],
        header: Header | None = None,
        sift: "Callable[[Table], bool] | None" = None,
    ) -> None:
        self.context, self.columns, self._values = context, columns, reader
        self.header = header or header_of(context, columns)
        sheet = context.sheet
        self._body = {number: cells for number, cells in sheet.rows.items() if number > self.header.last_row}
        self.headings = self._headings_in_use()
        self.mapper = Mapper(context, self.header.row, self.headings, columns)
        if sheet.rows:
            self.mapper.run()
        self.chosen = self.mapper.chosen
        self.rows = [self._start(number, cells) for number, cells in self._body.items()]
        unsifted = self.records
        self.is_read = sift is None or sift(self)
        sifted = [record for record in unsifted if record.left_out]
        records = self.records if self.is_read else []
        free = {heading: {self.cell(record, heading) for record in records} - {None} for heading in self.mapper.free()}
        bare = [column for column in self.chosen if column.numeric and not self._stated(column)]
        self._unit_columns = unit_columns(self.chosen, free, bare)
        self.figures = {column: self._figures(column, records, sifted) for column in self.chosen if column.numeric}
        if self.is_read:
            self._fill()
        context.file_import.tables.append(self)

    @property
    def records(self) -> list[Record]:
        return [record for record in self.rows if not record.left_out]

    def cell(self, record: Record, heading: Heading) -> Any:
        return cell_at(self._body[record.row or 0], heading.index)

    def cells(self, record: Record) -> list[Any]:
        return self._body[record.row or 0]

    def unit_key(self, column: Column) -> str:
        return f"{self.context.scope}unit.{self.chosen[column].letter}"

    def heading_place(self, column: Column) -> str:
        return f"{self.context.sheet.place(self.header.row or 1, self.chosen[column].index)} ({column.shown_label})"

    def answer_keys(self) -> set[str]:
        """Those that mean something for this table."""
        names = [*(heading.letter for heading in self.headings), *(column.key for column in self.columns)]
        return {f"{self.context.scope}{kind}.{name}" for kind in ("column", "unit") for name in names}

    def unused(self) -> list[Heading]:
        """Columns that hold data and are not read."""
        free, records = (h for h in self.mapper.free() if h.index not in self._unit_columns.values()), self.records
        return [h for h in free if any(self.cell(record, h) not in (None, "") for record in records)]

    def announce(self) -> None:
        """Says what was left out or converted."""
        sheet = self.context.sheet
        for remark in self._remarks():
            self.context.file_import.remark(
                tr("Sheet {name}: {remark}", name=sheet.name, remark=remark) if sheet.name else remark
            )

    def _remarks(self) -> Iterator[str]:
        for column, figures in self.figures.items():
            if figures.unit != column.measured_in.own and not self.context.file_import.questions:
                yield tr(
                    "{column} was converted from {unit}.",
                    column=column.shown_label,
                    unit=quoted(unit_label(figures.unit)),
                )
        if (unused := self.unused()) and not self.mapper.unsettled:
            names = ", ".join(quoted(heading.text) if heading.text else heading.where for heading in unused)
            yield plural(len(unused), "Left out the column {names}.", "Left out the columns {names}.", names=names)
        for column, heading in self.chosen.items():
            if heading.index in self.context.sheet.hidden_columns:
                yield tr(
                    "{column} was read from the hidden column {letter}.",
                    column=column.shown_label,
                    letter=heading.letter,
                )
        if self.context.sheet.too_wide:
            yield tr("Left out all columns beyond the first {limit}.", limit=wording.whole(MOST_COLUMNS))
        reasons: dict[str, list[str]] = {}
        for record in self.rows:
            if record.left_out and not record.unremarked:
                reasons.setdefault(record.left_out, []).append(str(record.row))
        for why, rows in list(reasons.items())[:12]:
            numbers = wording.commas(*rows[:12], rows[12:] and "…")
            yield plural(
                len(rows),
                "Left out row {rows}: {why}.",
                "Left out {count} rows ({rows}): {why}.",
                rows=numbers,
                why=why,
            )

    def _headings_in_use(self) -> list[Heading]:
        """Without empty columns, and without the copies that merged cells make."""

        def cells(heading: Heading) -> list[Any]:
            return [cell_at(row, heading.index) for row in self._body.values()]

        found: list[Heading] = []
        for heading in self.header.headings:
            named = (meaning := heading.meaning(self.columns)) and meaning[1].fit > Fit.PART
            if named or any(cell_at(row, heading.index) is not None for row in self._body.values()):
                copy = found and found[-1].text == heading.text != "" and cells(found[-1]) == cells(heading)
                found += [] if copy else [heading]
        return found

    def _start(self, number: int, cells: list[Any]) -> Record:
        """A record without values as yet, left out if its row is of a kind that holds none."""
        sheet, header, record = self.context.sheet, self.header, Record(self.context, number, self.chosen)
        record.failed |= self.mapper.unsettled
        filled = [cell for cell in cells if cell not in (None, "")]
        first = filled[0] if filled else ""
        read = [
            (c, cell)
            for c, h in self.chosen.items()
            if c.kind != "text" and (cell := cell_at(cells, h.index)) is not None
        ]
        leads = len(read) == 1 and read[0][0].heads_rows and not self.mapper.unsettled
        alone = leads or (len(filled) == 1 and isinstance(first, str))
        spread = is_word(first) and all(cell == first for cell in filled)
        comment = bool(sheet.delimiter) and str(first).startswith("# ") and all(map(is_word, filled))
        if any(cells == sheet.rows.get(row) for row in range(header.row - 1, header.last_row + 1)) and len(filled) > 1:
            record.leave_out(tr("repeats the headings"))
            record.unremarked = True
        elif (alone or spread or comment) and sum(column.required for column in self.columns) > 1:
            record.title = str(read[0][1] if leads else first).removesuffix(".0")
            record.leave_out(tr("only says {text}", text=quoted(record.title)))
        elif self.chosen and all(cell_at(cells, h.index) in (None, "") for h in self.chosen.values()):
            record.leave_out(tr("empty in the columns that are read"))
        if number in sheet.hidden_rows and not reads_hidden(self.context.file_import):
            record.leave_out(tr(sheet.hidden_rows[number]))
            record.unremarked = False
        return record

    def _stated(self, column: Column) -> list[str]:
        """The units that stand in or around a column's heading."""
        heading = self.chosen[column]
        match = heading.match(column)
        stated = [*(match.units if match and match.fit > Fit.PART else units_in(heading.text)), *heading.units]
        if heading.own and (group := unit_in_group(heading)) and column.measured_in.find(group):
            stated.append(group)
        return stated

    def _figures(self, column: Column, records: list[Record], sifted: list[Record]) -> NumberColumn:
        heading = self.chosen[column]
        cells = [cell for record in records if (cell := self._cell_for(record, column)) is not None]
        figures = NumberColumn(self.context, self._values, column, [c for c in cells if not isinstance(c, Unreadable)])
        match = heading.match(column)
        if cells:
            place = self.heading_place(column)
            keys = (self.unit_key(column), f"{self.context.scope}unit.{column.key}")
            hints = (
                self.header.hints
                if column.measured_in.own in ("s", "h")
                else self.header.piece_hints * (column.kind == "whole")
            )
            topic = (
                "" if self.context.own_format and match and match.fit == Fit.TITLE else self.context.topic_of(heading)
            )
            needs_unit = any(squeezed(name) in squeezed(heading.text) for name in column.need_a_unit)
            figures.settle(place, keys, topic, self._stated(column), hints, needs_unit=needs_unit)
            in_pieces = [self._cell_for(record, column) for record in records if record.scale in (None, 1)]
            figures.settle_marks(in_pieces, [self.cell(record, heading) for record in sifted])
        return figures

    def _cell_for(self, record: Record, column: Column) -> Any:
        cell = self.cell(record, self.chosen[column])
        if cell is None or cell == "" or (column.numeric and cell in _NO_FIGURE):
            return None
        if column.kind == "date" and cell in _NO_DATE:
            return None
        if record.scale is not None and column.kind == "whole":
            return split_unit(cell)[0]
        if column in self._unit_columns and (unit := cell_at(self._body[record.row or 0], self._unit_columns[column])):
            return Measure(cell, unit) if isinstance(cell, int | float) else f"{cell} {unit}"
        return cell

    def _fill(self) -> None:
        file_import = self.context.file_import
        summaries = Summaries(self.chosen, self.headings, by_figures_only=self.context.own_format)
        for record in self.rows:
            if record.title:
                summaries.end_group()
            if record.left_out:
                continue
            faults = self._convert(record)
            sums_up = summaries.is_one(record, {heading: self.cell(record, heading) for heading in summaries.labelled})
            if sums_up and not reads(file_import, "totals", tr("Rows of totals and averages")):
                record.leave_out(tr("sums up other rows"))
                summaries.end_group()
                continue
            for key, text in faults.items():
                record.refuse(key, text)
            summaries.add(record)

    def _convert(self, record: Record) -> dict[str, str]:
        """Fills the record, and returns what is wrong with it, by key."""
        if self.has_slipped(record):
            record.failed |= {column.key for column in self.columns}
            delimiter = quoted(self.context.sheet.delimiter)
            return {
                "": tr(
                    "has more cells than the heading. Put values that hold {delimiter} in quotes.", delimiter=delimiter
                )
            }
        faults = {}
        for column in self.chosen:
            if (cell := self._cell_for(record, column)) is not None:
                try:
                    record[column.key] = self._value(record, column, cell)
                except CaseError:
                    raise
                except ValueError as error:
                    faults[column.key] = str(error)
        return faults

    def _value(self, record: Record, column: Column, cell: Any) -> Any:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.why)
        if column.numeric:
            scale = (record.scale or 1) if column.kind == "whole" else 1
            number, record.units[column.key] = self.figures[column].read(cell, lambda: record.place(column.key), scale)
            return number
        sheet, bare = self.context.sheet, cell.value if isinstance(cell, Measure) else cell
        match column.kind:
            case "id":
                return values.identifier(bare, sheet)
            case "text":
                return values.text(cell, sheet)
            case "word":
                return "_".join(str(cell).casefold().replace("-", " ").split())
            case "flag":
                return values.flag(bare)
            case "clock":
                return values.clock(bare)
        return self._values.moment(bare, record.place(column.key))

    def has_slipped(self, record: Record) -> bool:
        """Whether a CSV row has more cells than the headings, as an unquoted decimal comma causes."""
        sheet, row, cells = self.context.sheet, self.header.row, self.cells(record)
        width = max(len(sheet.rows.get(number, ())) for number in (row - 1, row, self.header.last_row))
        if not sheet.delimiter or not row or len(cells) <= width:
            return False
        note_last = any(h.index == width - 1 and column.kind == "text" for column, h in self.chosen.items())
        return any(cells[width:]) or (sheet.delimiter == "," and str(cells[width - 1]).isdigit() and note_last)

    def ask_about_units(self, plausible: Callable[[str, float], bool], keys: Collection[str]) -> None:
        """Asks for a column's unit if most of its figures are implausible and another unit would mend that."""
        for column, figures in self.figures.items():
            filled = [record for record in self.records if column.key in record]
            odd = [record for record in filled if column.key in record.doubts]
            if column.key not in keys or figures.told_now or 2 * len(odd) <= len(filled):
                continue
            first, units = odd[0], column.measured_in
            if others := figures.likely_units(self._cell_for(first, column), partial(plausible, column.key)):
                text = wording.sentences(
                    f"{first.place(column.key)}: {first.doubts[column.key]}", tr("Which unit is this column in?")
                )
                figures.ask(
                    self.unit_key(column), text, [unit for unit in units.names if unit in (*others, figures.unit)]
                )


def tables_read(file_import: FileImport) -> list[Table]:
    """Each table of the file, as it was understood."""
    return [table for table in file_import.tables if isinstance(table, Table)]
