"""Reads a column of figures, in the unit that its heading, a row beside that, or its cells give."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import time, timedelta
from statistics import median
from typing import Any

from solver import wording
from solver.errors import quoted
from solver.files.formats.sheet import Measure
from solver.files.tables.columns import Column
from solver.files.tables.mapping import Context
from solver.files.tables.units import currency_in, unit_label
from solver.files.tables.values import Values, decimal_marks, either_way, sure_number, with_mark
from solver.language import tr
from solver.lazy import lazy

_WITH_UNIT = re.compile(
    r"([€$£]?)\s*('?[-+−]?(?:\d[\d\s.,'’]*?)?\d(?:[eE][+-]?\d+)?)\s*((?:[^\W\d_]|[%€$£/])\D{0,29})?"
)
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:[.,]\d+)?)(?: ?(min|h))?")
_SPELT_OUT = re.compile(r"(?:(\d{1,4}) ?h)? ?(?:(\d{1,4}) ?m(?:in)?)? ?(?:(\d{1,4}(?:[.,]\d+)?) ?s(?:e[ck])?)?")
_OTHER_MARK = {".": ",", ",": "."}
_CLOCKS = ("mm:ss", "h:mm")


def split_unit(cell: Any) -> tuple[Any, str]:
    """A cell's figure, and the unit that it shows or has typed into it."""
    if isinstance(cell, Measure):
        return cell.value, cell.unit
    if isinstance(cell, str) and not cell.isdigit() and (match := _WITH_UNIT.fullmatch(cell[:80])):
        return match[2], match[1] + (match[3] or "")
    return cell, ""


class NumberColumn:
    """`unit` is the column's. A cell may have another of its own, unless the user has set one for them all."""

    def __init__(self, context: Context, values: Values, column: Column, cells: Sequence[Any]) -> None:
        self._context, self._values, self._column, self._units = context, values, column, column.measured_in
        parts = [split_unit(cell) for cell in cells if not _is_duration(cell)]
        self._marks = decimal_marks(figure for figure, _ in parts)
        values.marks |= self._marks
        self._parts = parts
        self._shown = {unit: self._units.find(unit) for unit in dict.fromkeys(unit for _, unit in parts)}
        self.unit = self._units.own
        self.stated = False  # whether the file names it
        self.told = self.told_now = False  # by the user, at any time or for this file
        self.currencies: set[str] = set()

    def settle(
        self,
        place: str,
        keys: Sequence[str],
        topic: str,
        stated: Sequence[str],
        hints: Sequence[str],
        *,
        needs_unit: bool,
    ) -> None:
        """Finds the unit, or asks for it under the first of `keys`. `hints` count only where nothing is stated.

        The answer is remembered under `topic`, if there is one. With `needs_unit`, having none is asked about too.
        """
        file_import, units = self._context.file_import, self._units
        shown = [text for text in self._shown if text and (text != "%" or self._shown[text])]
        texts = [*stated, *shown] if len(self._shown) == 1 else list(stated)
        found = {text: units.find(text) for text in texts}
        named = {unit for unit in found.values() if unit} or {unit for hint in hints if (unit := units.find(hint))}
        if units.money:
            self.currencies = {code for text in (*stated, *shown) if (code := currency_in(text))}
        self.stated = bool(named)
        is_clear = len(named) == 1 and None not in found.values()
        topic = f"{topic}/unit/{'|'.join(texts)[:80]}" if topic and not is_clear else ""  # memory overrules no unit
        key = next((key for key in keys if key in file_import.answers), None)
        answer = (units.find(file_import.answers[key]) or None) if key else file_import.recall(topic)
        if answer in units.names:
            self.unit, self.told, self.told_now = answer, True, key is not None
            file_import.learnt |= {topic: answer} if key and topic else {}
            return
        self.unit = min(named, default=units.own)
        if unknown := [text for text, unit in found.items() if unit is None]:
            doubt = tr("the unit {unit} is not understood.", unit=quoted(unknown[0]))
        elif len(named) > 1:
            doubt = tr(
                "this column is given several units: {units}.", units=wording.listing([*map(unit_label, sorted(named))])
            )
        elif not named and "" in self._shown and (others := set(self._shown.values()) - {"", None, units.own}):
            doubt = tr("some cells are in {unit} and others have no unit.", unit=unit_label(min(map(str, others))))
        elif needs_unit and not named and "" in self._shown:
            doubt = tr("this heading names a time, but no unit.")
        elif not key:
            return
        else:
            doubt = tr("the unit is not known.")
        self.ask(key or keys[0], wording.sentences(f"{place}: {doubt}", tr("Which unit holds?")), units.names)

    def settle_marks(self, in_pieces: Sequence[Any], others: Sequence[Any]) -> None:
        """Finds the decimal mark of a column of whole pieces, where 1,500 cannot be 1.5.

        `in_pieces` are its cells that no unit of their row scales, and `others` those of rows that are left out.
        """
        if self._column.kind != "whole" or self._marks:
            return
        if len(marks := decimal_marks(others)) == 1:
            self._marks = marks
        elif self._units.factors.get(self.unit) == 1:
            figures = [
                figure for figure, shown in map(split_unit, in_pieces) if self._shown.get(shown) in ("", self.unit)
            ]
            separators = {mark for figure in figures if (mark := either_way(figure)) and not figure.endswith("000")}
            self._marks = {_OTHER_MARK[mark] for mark in separators}
            # A column written with three decimals throughout looks the same, so the rest of the file must not object.
            objecting = self._values.marks | ({","} if self._context.sheet.delimiter == ";" else set())
            if separators & objecting and all(map(either_way, figures)) and any(f.endswith("000") for f in figures):
                self._marks |= separators
            self._values.whole_marks |= self._marks

    def ask(self, key: str, text: str, units: Sequence[str]) -> None:
        self._context.file_import.answer(key, text, {unit: _in(unit) for unit in units})

    def read(self, cell: Any, place: Callable[[], str], scale: float = 1) -> tuple[float, str]:
        """The figure in Taktboard's unit, and the unit that it had. Raises ValueError with the mend.

        A `scale` other than 1 is the size of its row's own unit, which then holds in place of the column's.
        """
        if scale != 1:
            number = float(f"{self._number(cell, place) * scale:.12g}")
            return int(number) if number.is_integer() else number, self._units.own
        if _is_duration(cell) and "mm:ss" in self._units.factors:
            return self._units.convert(self._seconds(cell), "s"), "s"
        figure, shown = split_unit(cell)
        own = self._shown.get(shown, None if shown else "")
        mixed = len(self._shown) > 1
        if own is None and (mixed or shown == "%" or shown not in self._shown):
            raise ValueError(
                tr(
                    "{cell} is not in a unit of {column}. Write it as a number.",
                    cell=quoted(str(cell)),
                    column=self._column.shown_label,
                )
            )
        unit = own if own and mixed else self.unit
        if unit in _CLOCKS:
            raise ValueError(
                tr(
                    "{cell} is not a time in {unit}. Write it like 1:13, or choose another unit.",
                    cell=quoted(str(cell)),
                    unit=unit,
                )
            )
        number = self._units.convert(self._number(figure, place), unit)
        return int(number) if self._column.kind == "whole" and number.is_integer() else number, unit

    def likely_units(self, cell: Any, plausible: Callable[[float], bool]) -> list[str]:
        """Other units than the column's, in which this cell would be plausible."""
        if _is_duration(cell):
            return ["mm:ss"] if self.unit != "mm:ss" and plausible(self._seconds(cell) / 60) else []
        figure = self._number(split_unit(cell)[0], str)
        others = (unit for unit in self._units.factors if unit not in (self.unit, *_CLOCKS))
        return [unit for unit in others if plausible(self._units.convert(figure, unit))]

    def _number(self, figure: Any, place: Callable[[], str]) -> float:
        return self._values.number(figure, place, self._marks_for(figure))

    def _marks_for(self, figure: Any) -> set[str]:
        """The decimal marks that this figure may have, by its column and then by the rest of the file."""
        if self._marks or not (separator := either_way(figure)):
            return self._marks
        marks = self._values.marks
        if self._column.kind == "whole":
            return self._values.whole_marks or marks
        if self._usual is not None:
            as_decimals, as_thousands = (
                abs(math.log10(abs(with_mark(figure, mark))) - self._usual)
                for mark in (separator, _OTHER_MARK[separator])
            )
            if as_thousands < 1:  # within ten times the column's other figures, so the other reading is far from them
                return marks | {_OTHER_MARK[separator]}
            if as_thousands < as_decimals:
                return marks
        is_plain_csv = separator == "." and self._context.sheet.delimiter == ","
        return marks or ({"."} if is_plain_csv and (self._usual is not None or self.unit != "pcs") else set())

    @lazy
    def _usual(self) -> float | None:
        """The middle one of the column's unambiguous figures, as a power of ten."""
        sizes = [math.log10(number) for figure, _ in self._parts if (number := sure_number(figure)) and number > 0]
        return median(sizes) if sizes else None

    def _seconds(self, cell: Any) -> float:
        if isinstance(cell, time):
            cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
        if isinstance(cell, timedelta):
            seconds = round(cell.total_seconds(), 3)
            # A spreadsheet takes a typed 1:13 for an hour and 13 minutes.
            return seconds / 60 if self.unit == "mm:ss" and self.told and seconds % 60 == 0 else seconds
        match = _CLOCK.fullmatch(cell) or _SPELT_OUT.fullmatch(cell)
        assert match
        hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups()[:3])
        in_hours = match.re is _CLOCK and not match[1] and (match[4] or self.unit) in ("h", "h:mm")
        return (hours * 3600 + minutes * 60 + seconds) * (60 if in_hours else 1)


def _in(unit: str) -> str:
    """'in min'. A unit that is spelt out, such as 'per h', stands alone."""
    is_spelt_out = unit in ("days", "share") or "each" in unit or "per " in unit or unit == "as written"
    # Translators: {unit} is a symbol, such as min or kW.
    return unit_label(unit) if is_spelt_out else tr("in {unit}", unit=unit_label(unit))


def _is_duration(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, time | timedelta)
    if ":" in cell:
        return bool(_CLOCK.fullmatch(cell))
    match = _SPELT_OUT.fullmatch(cell) if cell[-1].isalpha() else None
    return match is not None and sum(map(bool, match.groups())) > 1
