"""Working time on Set-up: its card, the editor of shifts, and the move to shifts from a day of whole units."""

import re
from collections.abc import Iterator
from datetime import time
from functools import cache
from itertools import count, takewhile
from typing import NamedTuple
from zoneinfo import available_timezones

from dash import ALL, Input, Output, ctx, hooks

from dashboard.components.line_fields import translated
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import CaseError, wording
from solver.domain import MINUTES_A_DAY, NOW, WEEKDAYS, Calendar, LineEdit, Shift, holiday_warning, minutes
from solver.files import typed_days
from solver.language import as_stored, current, marked, shown, tr, tr_as
from solver.limits import MAX_SHIFTS
from solver.worktime import SHIFT_PRESETS, move_to_shifts

_MOST_CLOSED_SHOWN = 4
LABELS = {
    "name": marked("Shift name"),
    "start": marked("Starts at"),
    "end": marked("Ends at"),
    "breaks": marked("Breaks"),
    "days": marked("Starts on"),
    "max_overtime_h": marked("Most overtime, h a day"),
}
_TIME = r"(\d{1,2}(?:[:.]\d\d)?|\d{3,4})"
_BREAK = re.compile(rf"{_TIME}\s*(?:-|–|to|do|bis)\s*{_TIME}")
_WEEK = 7 * MINUTES_A_DAY
_TONES = 3
Block = tuple[float, float, str, str]  # from and to, in minutes from the start of the week; its CSS class; its text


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
        return cls(shown(shift.name), list(shift.days), f"{shift.start:%H:%M}", f"{shift.end:%H:%M}", breaks)


def card(screen: Screen) -> Content:
    situation, may = screen.situation, screen.may("supervisor")
    calendar = situation.workdays.calendar
    closed = [wording.day(day, situation.today) for day in sorted(set(calendar.closed)) if day >= situation.today]
    facts = {
        tr("Shifts"): "; ".join(map(_shift_text, calendar.shifts or ())),
        tr("Working day"): not calendar.shifts
        and tr(
            "{hours} h from {time}", hours=wording.number(calendar.shift_h, 2), time=f"{calendar.shift_start:%H:%M}"
        ),
        tr("Overtime"): tr("Up to {hours} h a day", hours=wording.number(calendar.max_overtime_h, 2))
        if calendar.max_overtime_h
        else tr_as("overtime", "None"),
        tr("Public holidays"): calendar.country,
        tr("Closed days"): wording.listing(wording.first_few(closed, _MOST_CLOSED_SHOWN)),
        tr("Time zone"): calendar.time_zone,
    }
    warning = holiday_warning(calendar.country, range(situation.today.year, situation.due_day.year + 1))
    offer = ui.note(
        tr(
            "With shifts you can enter breaks, several shifts and stops by the clock. "
            "What has been made stays as it is."
        ),
        "info",
        ui.button(tr("Move to shifts"), move.id(), enabled=may),
    )
    body = [week(calendar), ui.facts(facts), warning and ui.note(warning, "warn"), not calendar.shifts and offer]
    return ui.card(
        tr("Working time"),
        *body,
        tools=[ui.button(tr("Edit"), ask.id(), enabled=may, hint=tr("Edit the working time"))],
    )


def _shift_text(shift: Shift) -> str:
    return wording.sentences(wording.shift(shift.name), wording.span(f"{shift.start:%H:%M}", f"{shift.end:%H:%M}"))


def _days() -> dict[str, str]:
    return dict(zip(WEEKDAYS, current().weekdays, strict=True))


@action("supervisor")
def move(tap: Tap) -> Done:
    workdays = tap.screen.situation.workdays
    if not workdays.whole_days:
        raise CaseError(tr("This line has shifts already. Edit them instead."))
    return tap.record(move_to_shifts(workdays, tap.screen.now), toast=tr("Moved to shifts, with the same hours"))


@action("supervisor")
def ask(tap: Tap) -> Dialog:
    calendar = tap.screen.situation.workdays.calendar
    common = {
        "max_overtime_h": fields.typed(calendar.max_overtime_h),
        "country": calendar.country or "",
        "time_zone": calendar.time_zone or "",
        "closed": "\n".join(map(str, sorted(set(calendar.closed)))),
    }
    if calendar.shifts:
        return _shifts_dialog([ShiftRow.of(shift) for shift in calendar.shifts], common)
    day = [
        fields.field(tr("Regular hours a day"), "shift_h", calendar.shift_h),
        fields.field(tr("The day starts"), "shift_start", f"{calendar.shift_start:%H:%M}", kind="text"),
        fields.choices(tr("Working days"), "weekdays", _days(), list(calendar.weekdays)),
    ]
    return Dialog(
        tr("Working time"), [fields.group(*day), _common_fields(common)], [ui.submit(tr("Save"), save_day.id())]
    )


@action("supervisor")
def change_rows(tap: Tap, preset: str = "", remove: int | None = None) -> Dialog:
    """Takes a preset, removes a shift, or adds one. All else that was typed stays."""
    form, rows = tap.form, rows_in(tap.form)
    if preset in SHIFT_PRESETS:
        rows = [ShiftRow.of(Shift.model_validate(shift)) for shift in SHIFT_PRESETS[preset][1]]
    elif remove is not None:
        rows = [row for number, row in enumerate(rows) if number != remove]
    else:
        rows.append(ShiftRow("", list(WEEKDAYS[:5]), rows[-1].end if rows else "06:00", "", ""))
    return _shifts_dialog(
        rows, {name: form.text(name) for name in ("max_overtime_h", "country", "time_zone", "closed")}
    )


@action("supervisor")
def save(tap: Tap) -> Done:
    return _save(tap, {"shifts": shifts_of(rows_in(tap.form))})


@action("supervisor")
def save_day(tap: Tap) -> Done:
    form = tap.form
    if not form.several("weekdays"):
        raise form.refuse("weekdays", tr("none is chosen. Choose at least one."))
    if not 0 < form.number("shift_h") <= 24 - (form.optional("max_overtime_h") or 0):
        raise form.refuse("shift_h", tr("must be above 0, and with the overtime at most 24."))
    day = {"shift_h": form.number("shift_h"), "shift_start": form.clock("shift_start")}
    return _save(tap, day | {"weekdays": form.several("weekdays")})


def _save(tap: Tap, data: dict[str, object]) -> Done:
    calendar = tap.form.checked(Calendar, data | common_in(tap.form))
    return tap.record(
        [LineEdit(type="line", at=NOW, calendar=calendar)], toast=tr("Changed the working time from today on")
    )


@hooks.callback(
    Output({"week": ALL}, "children"),
    [Input({"field": ALL, "label": ALL}, "value")],
    prevent_initial_call=True,
)
def redraw_week(*_: object) -> list[Content]:
    """The picture follows what is typed."""
    form = Form({field["id"]["field"]: field.get("value") for group in ctx.inputs_list for field in group}, {})
    return [_picture(rows_in(form), form.text("max_overtime_h")) for _ in ctx.outputs_list]


def _picture(rows: list[ShiftRow], overtime: str) -> Content:
    form = Form({"max_overtime_h": overtime}, translated(LABELS))
    try:
        data = {"shifts": shifts_of(rows), "max_overtime_h": form.optional("max_overtime_h") or 0}
        return week(form.checked(Calendar, data))
    except CaseError as error:
        return ui.note(wording.capital(error.problems[0]), "info")


def _shifts_dialog(rows: list[ShiftRow], common: dict[str, str]) -> Dialog:
    presets = [ui.button(tr(label), change_rows.id(preset=key)) for key, (label, _) in SHIFT_PRESETS.items()]
    editor = ui.div(
        "stack",
        ui.row(*presets, ui.button(tr("Add a shift"), change_rows.id(), enabled=len(rows) < MAX_SHIFTS)),
        *(_row_fields(number, row, removable=len(rows) > 1) for number, row in enumerate(rows)),
        ui.caption(
            tr("A shift belongs to the day on which it starts. For a short Friday, add a shift for that day alone.")
        ),
        _common_fields(common),
    )
    picture = ui.div("week-place", _picture(rows, common["max_overtime_h"]), id={"week": "edited"})
    return Dialog(tr("Shifts"), [ui.div("shifts-editor", editor, picture)], [ui.submit(tr("Save"), save.id())], "xl")


def _row_fields(number: int, row: ShiftRow, *, removable: bool) -> Content:
    def text(key: str, hint: str = "") -> Content:
        return fields.field(tr(LABELS[key]), field_name(number, key), getattr(row, key), kind="text", hint=hint)

    remove = ui.button(
        tr("Remove"),
        change_rows.id(remove=number),
        enabled=removable,
        hint=tr("Remove shift {number}", number=number + 1),
    )
    days = fields.choices(tr(LABELS["days"]), field_name(number, "days"), _days(), row.days)
    times = ui.div(
        "times", text("name"), text("start"), text("end"), text("breaks", tr("Like 10:00-10:30, 12:00-12:15"))
    )
    return ui.div(
        "shift-row",
        times,
        ui.div("days", days, remove),
        role="group",
        aria_label=tr("Shift {number}", number=number + 1),
    )


def _common_fields(values: dict[str, str]) -> Content:
    zone = values["time_zone"]
    zones = {name: name.replace("_", " ") for name in sorted({*_zones(), zone} - {""})}
    return fields.group(
        fields.field(tr(LABELS["max_overtime_h"]), "max_overtime_h", values["max_overtime_h"]),
        fields.field(
            tr("Public holidays of"), "country", values["country"], kind="text", hint=tr("A code such as PL or DE-BY")
        ),
        fields.select(
            tr("Time zone"), "time_zone", zones if zone else {"": tr("None: no clock changes")} | zones, zone
        ),
        fields.text_area(tr("Closed days"), "closed", values["closed"], tr("One date a row, like 2026-12-24")),
    )


@cache
def _zones() -> list[str]:
    return [name for name in available_timezones() if name == "UTC" or ("/" in name and not name.startswith("Etc/"))]


def field_name(number: int, key: str) -> str:
    return f"shift_{number}_{key}"


def rows_in(form: Form) -> list[ShiftRow]:
    def row(number: int) -> ShiftRow:
        name, start, end, breaks = (form.text(field_name(number, key)) for key in ("name", "start", "end", "breaks"))
        return ShiftRow(name, form.several(field_name(number, "days")), start, end, breaks)

    return [row(number) for number in takewhile(lambda number: field_name(number, "start") in form.values, count())]


def shifts_of(rows: list[ShiftRow]) -> list[Shift]:
    if not rows:
        raise CaseError(tr("There is no shift. Add one."))
    shifts = []
    for number, row in enumerate(rows, 1):
        try:
            shifts.append(_shift(row))
        except CaseError as error:
            raise CaseError(
                *(tr("Shift {number}: {problem}", number=number, problem=problem) for problem in error.problems)
            ) from None
    return shifts


def _shift(row: ShiftRow) -> Shift:
    form = Form({}, translated(LABELS))
    if not row.days:
        raise form.refuse("days", tr("no day is chosen. Choose one, or remove the shift."))
    breaks = []
    for text in filter(None, map(str.strip, re.split("[,;]", row.breaks))):
        if not (match := _BREAK.fullmatch(text)):
            raise form.refuse("breaks", tr("cannot be read. Write each like 10:00-10:30, with commas between."))
        breaks.append((_clock("breaks", match[1]), _clock("breaks", match[2])))
    times = {"start": _clock("start", row.start), "end": _clock("end", row.end), "breaks": breaks}
    return form.checked(Shift, {"name": as_stored(row.name), "days": row.days, **times})


def _clock(key: str, text: str) -> time:
    """A whole hour may be typed alone, and midnight as 24:00."""
    text = f"{text}:00" if re.fullmatch(r"\d{1,2}", text) else text
    return Form({key: re.sub(r"^24[:.,]?00$", "00:00", text)}, translated(LABELS)).clock(key)


def common_in(form: Form) -> dict[str, object]:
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


def week(calendar: Calendar) -> Content:
    blocks = list(_blocks(calendar))
    rows = [
        ui.div("week-day", ui.span("name", name), ui.div("track", *_on_day(blocks, number)))
        for number, name in enumerate(current().weekdays)
    ]
    scale = ui.div("scale", *(ui.span("", f"{hour:02}") for hour in range(0, 25, 3)))
    hours = sum(_hours(calendar))
    said = wording.sentences(
        tr("{hours} h of regular time a week.", hours=wording.number(hours, 2)),
        any(shift.breaks for shift in calendar.shifts or ()) and tr("Gaps in a shift are breaks."),
        any(css == "overtime" for _, _, css, _ in blocks) and tr("Hatched time may be worked as overtime."),
    )
    picture = ui.div(
        "week", ui.div("week-day", ui.span("name"), scale), *rows, role="img", aria_label=tr("The working week")
    )
    return ui.div("", picture, ui.caption(said))


def _hours(calendar: Calendar) -> list[float]:
    if calendar.shifts:
        return [shift.working_minutes / 60 for day in WEEKDAYS for shift in calendar.shifts_on(day)]
    return [calendar.shift_h for day in WEEKDAYS if day in calendar.weekdays]


def _blocks(calendar: Calendar) -> Iterator[Block]:
    """Those that are drawn on top come later."""
    days: list[list[Block]] = []
    on_top: list[Block] = []
    for number, weekday in enumerate(WEEKDAYS):
        midnight, day = number * MINUTES_A_DAY, list[Block]()
        for shift in calendar.shifts_on(weekday):
            tone = (calendar.shifts or ()).index(shift) % _TONES
            day.append((midnight + shift.span[0], midnight + shift.span[1], f"shift tone-{tone}", ""))
            on_top += [(midnight + start, midnight + end, "pause", "") for start, end in shift.pauses]
            room = _longest_piece(shift)
            on_top.append((midnight + room[0], midnight + room[1], "shift", shown(shift.label)))
        if not calendar.shifts and weekday in calendar.weekdays:
            start = midnight + minutes(calendar.shift_start)
            day.append((start, start + calendar.shift_h * 60, "shift tone-0", f"{wording.number(calendar.shift_h)} h"))
        days += [day] if day else []
    for day, next_start in zip(days, [*(day[0][0] for day in days[1:]), days[0][0][0] + _WEEK], strict=True):
        if (end := min(next_start, day[-1][1] + calendar.max_overtime_h * 60)) > day[-1][1]:
            yield day[-1][1], end, "overtime", ""
        yield from day
    yield from on_top


def _longest_piece(shift: Shift) -> tuple[int, int]:
    """Between its breaks and midnight, where there is room for its name."""
    edges = [shift.span[0], *(edge for pause in shift.pauses for edge in pause), shift.span[1]]
    pieces = zip(edges[::2], edges[1::2], strict=True)
    halves = (
        half for start, end in pieces for half in ((start, min(end, MINUTES_A_DAY)), (max(start, MINUTES_A_DAY), end))
    )
    return max(halves, key=lambda piece: piece[1] - piece[0])


def _on_day(blocks: list[Block], number: int) -> Iterator[Content]:
    """What runs past midnight goes on in the next row, and Sunday night in Monday's."""
    for start, end, css, text in blocks:
        for midnight in (number * MINUTES_A_DAY, number * MINUTES_A_DAY + _WEEK):
            left, right = max(0, start - midnight), min(MINUTES_A_DAY, end - midnight)
            if left < right:
                place = {"left": f"{left / MINUTES_A_DAY:.2%}", "width": f"{(right - left) / MINUTES_A_DAY:.2%}"}
                yield ui.span(css, text if 2 * (right - left) >= end - start else "", style=place)
