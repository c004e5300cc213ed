"""A picture of the week: a row for each day, with its shifts, their breaks and the overtime that may follow."""

from collections.abc import Iterator

from dashboard.widgets import Content, ui
from solver import wording
from solver.domain import MINUTES_A_DAY, WEEKDAYS, Calendar, Shift, minutes

_WEEK = 7 * MINUTES_A_DAY
_TONES = 3
Block = tuple[float, float, str, str]  # from and to, in minutes from the start of the week; its CSS class; its text


def week(calendar: Calendar) -> Content:
    blocks = list(_blocks(calendar))
    rows = [
        ui.div("week-day", ui.span("name", name.capitalize()), ui.div("track", *_on_day(blocks, number)))
        for number, name in enumerate(WEEKDAYS)
    ]
    scale = ui.div("scale", *(ui.span("", f"{hour:02}") for hour in range(0, 25, 3)))
    hours = sum(_hours(calendar))
    said = wording.sentences(
        f"{wording.number(hours, 2)} regular hours a week.",
        any(shift.breaks for shift in calendar.shifts or ()) and "Gaps in a shift are breaks.",
        any(css == "overtime" for _, _, css, _ in blocks) and "Hatched time may be worked as overtime.",
    )
    picture = ui.div(
        "week", ui.div("week-day", ui.span("name"), scale), *rows, role="img", aria_label="The working week"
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
            on_top.append((midnight + room[0], midnight + room[1], "shift", shift.label))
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
