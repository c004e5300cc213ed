"""Which column of a sheet holds what: as the user says, as remembered, or as it is headed. Nothing is guessed."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.errors import CaseError, quoted, suggestion
from solver.files.file_import import FileImport
from solver.files.formats.sheet import Sheet
from solver.files.tables.columns import Column, Fit, units_in
from solver.files.tables.headings import Heading
from solver.files.tables.units import squeezed
from solver.language import tr
from solver.wording import listing

NONE = "none"


@dataclass(frozen=True)
class Context:
    """Where a table is read. `scope` goes before the keys of its questions, and `topic` before what is remembered."""

    sheet: Sheet
    file_import: FileImport
    topic: str
    scope: str = ""
    own_format: bool = False  # a case workbook, whose headings Taktboard wrote

    def topic_of(self, heading: Heading, *more: str) -> str:
        return "/".join([self.topic, squeezed(heading.text)[:80] or heading.letter, *more])


class Mapper:
    def __init__(self, context: Context, row: int, headings: Sequence[Heading], columns: Sequence[Column]) -> None:
        """`headings` are those of the columns that hold anything, in `row`."""
        self._context, self._file_import = context, context.file_import
        self._row, self._headings, self._columns = row, headings, columns
        self._meanings = {heading: heading.meaning(columns) for heading in headings}
        self._told = self._answers()
        self.chosen: dict[Column, Heading] = {}
        self.unsettled: set[str] = set()  # the keys of columns that a question or a problem is about

    def run(self) -> None:
        candidates = {column: self._candidates(column) for column in self._columns}
        for column, rivals in candidates.items():
            if (
                len(rivals) == 1
                and self._fit(rivals[0], column) > Fit.PART
                and not self._look_alikes(rivals[0], column)
            ):
                self.chosen[column] = rivals[0]
        for column, rivals in candidates.items():
            if column in self.chosen or (self._answer(column.key) == NONE and not column.required):
                continue
            place = self._context.sheet.place(self._row or 1)
            rivals += self._look_alikes(rivals[0], column) if len(rivals) == 1 else []
            if len(rivals) > 1:
                names = listing([quoted(rival.text) for rival in rivals[:6]])
                self.ask(
                    column,
                    tr(
                        "{place}: each of {headings} could be {column}. Which is it?",
                        place=place,
                        headings=names,
                        column=column.shown_label,
                    ),
                    rivals,
                )
            elif rivals:
                self.ask(
                    column,
                    tr(
                        "{place}: is {heading} the column for {column}?",
                        place=place,
                        heading=quoted(rivals[0].text),
                        column=column.shown_label,
                    ),
                    rivals,
                )
            elif column.required and (free := self.free()):
                self.ask_which(column, free)
            elif column.required:
                self.unsettled.add(column.key)
                self._file_import.problem(
                    place, tr("no column is headed {heading}. Add the heading.", heading=column.title)
                )

    def free(self) -> list[Heading]:
        return [heading for heading in self._headings if heading not in self.chosen.values()]

    def is_told(self, heading: Heading) -> bool:
        """Whether the user gave this heading its meaning, now or earlier."""
        return self._settled(heading) is not None

    def unspoken(self, column: Column) -> list[Heading]:
        """The free headings that may still be this column, for all that the user has said."""
        return [] if self._answer(column.key) else [heading for heading in self.free() if not self._settled(heading)]

    def ask(self, column: Column, text: str, headings: list[Heading]) -> None:
        """Asks which of these headings is the column, and marks the column as unsettled."""
        options = {heading.letter: heading.label for heading in headings[:30]}
        key = f"{self._context.scope}column.{column.key}"
        self._file_import.answer(key, text, options | ({} if column.required else {NONE: tr("none of them")}))
        self.unsettled.add(column.key)

    def ask_which(self, column: Column, headings: list[Heading]) -> None:
        """As `ask`, for a column that no heading names."""
        place = self._context.sheet.place(self._row or 1)
        text = tr("{place}: no column is headed {column}. Which one holds it?", place=place, column=column.shown_label)
        self.ask(column, text, headings)

    def _answer(self, name: str) -> str | None:
        return self._file_import.answers.get(f"{self._context.scope}column.{name}")

    def _answers(self) -> dict[Heading, str]:
        """The key that the user gives each heading, by column.C=cycle_s or by column.cycle_s=C."""
        told, keys = {}, [column.key for column in self._columns]
        for heading in self._headings:
            if (key := self._answer(heading.letter)) is not None:
                if key not in (*keys, NONE):
                    raise CaseError(
                        tr(
                            "{place}: {answer} is no meaning. {mend}",
                            place=heading.label,
                            answer=quoted(key),
                            mend=suggestion(key, [*keys, NONE]),
                        )
                    )
                told[heading] = key
        for column in self._columns:
            if (name := self._answer(column.key)) not in (None, NONE):
                told = {heading: key for heading, key in told.items() if key != column.key}
                told[self._named(str(name), column)] = column.key
        self._file_import.learnt |= {self._context.topic_of(heading): key for heading, key in told.items()}
        return told

    def _named(self, name: str, column: Column) -> Heading:
        by_letter = {heading.letter: heading for heading in self._headings}
        by_text = [heading for heading in self._headings if squeezed(heading.text) == squeezed(name)]
        if found := by_letter.get(name) or (by_text[0] if len(by_text) == 1 else by_letter.get(name.upper())):
            return found
        raise CaseError(
            tr(
                "{column}: the table has no column {name}. {mend}",
                column=column.shown_label,
                name=quoted(name),
                mend=suggestion(name, by_letter),
            )
        )

    def _settled(self, heading: Heading) -> str | None:
        """The meaning that the user gave this heading, now or earlier. Taktboard's own titles win over memory."""
        if heading in self._told or not heading.text:
            return self._told.get(heading)
        key, meaning = self._file_import.recall(self._context.topic_of(heading)), self._meanings[heading]
        overrules_title = meaning and meaning[1].fit == Fit.TITLE and meaning[0].key != key
        if overrules_title or key not in (NONE, *(column.key for column in self._columns)):
            return None
        return None if key in self._told.values() and key != NONE else key

    def _fit(self, heading: Heading, column: Column) -> int:
        """How well the heading matches the column, as a `Fit`; 0 if not at all."""
        if (key := self._settled(heading)) is not None:
            return Fit.TITLE + 1 if key == column.key else 0
        meaning = self._meanings[heading]
        return meaning[1].fit if meaning and meaning[0] is column else 0

    def _candidates(self, column: Column) -> list[Heading]:
        if self._answer(column.key) == NONE:
            return []
        fits = {heading: fit for heading in self._headings if (fit := self._fit(heading, column))}
        best = max(fits.values(), default=0)
        if best > Fit.TITLE or (best == Fit.TITLE and not column.numeric):
            least = best  # beside a column headed Note, one headed Remarks is just another column
        elif not column.numeric:
            least = Fit.SYMBOL if best > Fit.PART or not (column.required or column.heads_rows) else Fit.PART
        else:
            least = Fit.SYMBOL if self._context.own_format and best > Fit.PART else Fit.PART
        found = [heading for heading, fit in fits.items() if fit >= least]
        return [heading for heading in found if heading.index not in self._context.sheet.hidden_columns] or found

    def _look_alikes(self, heading: Heading, column: Column) -> list[Heading]:
        """Unknown headings with the column's kind of unit, which make a bare symbol such as T doubtful."""
        if self._fit(heading, column) != Fit.SYMBOL or not column.numeric:
            return []
        unknown = [other for other in self._headings if not self._meanings[other] and not self._settled(other)]
        return [o for o in unknown if any(column.measured_in.find(unit) for unit in (*units_in(o.text), *o.units))]
