"""Reads what was typed into the editor of shifts."""

import re
from datetime import time
from itertools import count, takewhile
from typing import Any, NamedTuple

from dashboard.forms import Form
from solver import CaseError
from solver.domain.calendar import Shift
from solver.files.tables.values import typed_days

# The picture of the week follows the fields with these labels.
LABELS = {
    "name": "Shift name",
    "start": "Starts at",
    "end": "Ends at",
    "breaks": "Breaks",
    "days": "Starts on",
    "max_overtime_h": "Most overtime, h a day",
}
_TIME = r"(\d{1,2}(?:[:.]\d\d)?|\d{3,4})"
_BREAK = re.compile(rf"{_TIME}\s*(?:-|–|to)\s*{_TIME}")


class ShiftRow(NamedTuple):
    """One shift as it stands in its fields."""

    name: str
    days: list[str]
    start: str
    end: str
    breaks: str

    @classmethod
    def of(cls, shift: Shift) -> "ShiftRow":
        breaks = ", ".join(f"{start:%H:%M}-{end:%H:%M}" for start, end in shift.breaks)
        return cls(shift.name, list(shift.days), f"{shift.start:%H:%M}", f"{shift.end:%H:%M}", breaks)


def field_name(number: int, key: str) -> str:
    return f"shift_{number}_{key}"


def rows_in(form: Form) -> list[ShiftRow]:
    def row(number: int) -> ShiftRow:
        name, start, end, breaks = (form.text(field_name(number, key)) for key in ("name", "start", "end", "breaks"))
        return ShiftRow(name, form.several(field_name(number, "days")), start, end, breaks)

    return [row(number) for number in takewhile(lambda number: field_name(number, "start") in form.values, count())]


def shifts_of(rows: list[ShiftRow]) -> list[Shift]:
    if not rows:
        raise CaseError("There is no shift. Add one.")
    shifts = []
    for number, row in enumerate(rows, 1):
        try:
            shifts.append(_shift(row))
        except CaseError as error:
            raise CaseError(*(f"Shift {number}: {problem}" for problem in error.problems)) from None
    return shifts


def _shift(row: ShiftRow) -> Shift:
    form = Form({}, LABELS)
    if not row.days:
        raise form.refuse("days", "no day is chosen. Choose one, or remove the shift.")
    breaks = []
    for text in filter(None, map(str.strip, re.split("[,;]", row.breaks))):
        if not (match := _BREAK.fullmatch(text)):
            raise form.refuse("breaks", "cannot be read. Write each like 10:00-10:30, with commas between.")
        breaks.append((_clock("breaks", match[1]), _clock("breaks", match[2])))
    times = {"start": _clock("start", row.start), "end": _clock("end", row.end), "breaks": breaks}
    return form.checked(Shift, {"name": row.name, "days": row.days, **times})


def _clock(key: str, text: str) -> time:
    """A whole hour may be typed alone, and midnight as 24:00."""
    text = f"{text}:00" if re.fullmatch(r"\d{1,2}", text) else text
    return Form({key: re.sub(r"^24[:.,]?00$", "00:00", text)}, LABELS).clock(key)


def common_in(form: Form) -> dict[str, Any]:
    """What both kinds of calendar have."""
    try:
        closed = sorted(set(typed_days(form.text("closed"))))
    except ValueError as error:
        raise form.refuse("closed", str(error)) from None
    country, dash, region = form.text("country").partition("-")
    return {
        "max_overtime_h": form.optional("max_overtime_h") or 0,
        "country": country.upper() + dash + region or None,
        "time_zone": form.text("time_zone") or None,
        "closed": closed,
    }
