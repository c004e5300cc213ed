"""Works out each date from the calendar, with every stop, extra time and change of hours laid over it.

Each second belongs to one date, and each date has spans of regular time and of possible overtime. The article's
calendar is the special case of one unbroken shift a day.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from solver.domain import MINUTES_A_DAY, WEEKDAYS, Calendar, Shift, minutes, public_holidays
from solver.lazy import lazy
from solver.worktime import spans
from solver.worktime.clock import Clock
from solver.worktime.spans import Exact, Span, Spans, seconds_in

DAY = timedelta(days=1)
DAY_S = 86_400
EXTRA = "Extra"  # the name of a shift that is made of extra time


class Window(NamedTuple):
    """Regular time or possible overtime, in Unix seconds, with the date that it belongs to."""

    day: date
    start: Exact
    end: Exact
    overtime: bool


class Adjustment(NamedTuple):
    """A stop or extra time. Where two overlap, the later one holds."""

    span: Span  # in Unix seconds
    extra: bool


class WorkDay(NamedTuple):
    """In Unix seconds."""

    shifts: tuple[tuple[str, Span], ...]  # by name, in order
    regular: Spans
    overtime: Spans  # at the cap
    overtime_from: Exact  # the end of the last shift
    windows: tuple[Window, ...]  # both kinds, in order


class _Pattern(NamedTuple):
    calendar: Calendar
    week: list[list[Shift]]  # from Monday
    closed: frozenset[date]

    @classmethod
    def of(cls, calendar: Calendar) -> "_Pattern":
        return cls(calendar, [calendar.shifts_on(weekday) for weekday in WEEKDAYS], frozenset(calendar.closed))


@dataclass(frozen=True)
class Days:
    calendar: Calendar
    changed_hours: Mapping[date, float] = field(default_factory=dict)
    adjustments: tuple[Adjustment, ...] = ()
    earlier: tuple[tuple[date, Calendar], ...] = ()  # each held for the dates before its own

    @lazy
    def clock(self) -> Clock:
        return Clock(self.calendar.time_zone)

    def is_usual(self, day: date) -> bool:
        """Whether the calendar itself has it as a working day."""
        calendar, week, closed = self._pattern(day)
        weekday = day.weekday()
        if not (week[weekday] if calendar.shifts else WEEKDAYS[weekday] in calendar.weekdays) or day in closed:
            return False
        return calendar.country is None or day not in public_holidays(calendar.country, day.year)

    def hours(self, day: date) -> float:
        """Of regular time."""
        calendar = self._pattern(day).calendar
        if calendar.shifts:
            return float(spans.length(self.day(day).regular) / 3600)
        return self.changed_hours.get(day, calendar.shift_h if self.is_usual(day) else 0)

    def day(self, day: date) -> WorkDay:
        if day not in self._days:
            self._days[day] = self._work_day(day)
        return self._days[day]

    def begin(self, day: date) -> Exact:
        """The first second that belongs to this date."""
        if day not in self._begins:
            self._begins[day] = self._begin(day)
        return self._begins[day]

    @lazy
    def _days(self) -> dict[date, WorkDay]:
        return {}

    @lazy
    def _begins(self) -> dict[date, Exact]:
        return {}

    @lazy
    def _patterns(self) -> list[tuple[date, _Pattern]]:
        """Each with the date from which it holds."""
        since = [date.min, *(day for day, _ in self.earlier)]
        calendars = [*(calendar for _, calendar in self.earlier), self.calendar]
        return list(zip(since, map(_Pattern.of, calendars), strict=True))

    def _pattern(self, day: date) -> _Pattern:
        if day >= self._patterns[-1][0]:
            return self._patterns[-1][1]
        return next(pattern for since, pattern in reversed(self._patterns) if since <= day)

    def _shifts(self, day: date) -> list[Shift]:
        return self._pattern(day).week[day.weekday()] if self.is_usual(day) else []

    def _on(self, day: date, span: tuple[int, int]) -> Span:
        return self.clock.on(day, span[0]), self.clock.on(day, span[1])

    def _shift_spans(self, day: date) -> list[tuple[str, Span]]:
        calendar = self._pattern(day).calendar
        if calendar.shifts:
            return [(shift.label, self._on(day, shift.span)) for shift in self._shifts(day)]
        start, length = self.clock.on(day, minutes(calendar.shift_start)), seconds_in(self.hours(day))
        return [("Shift", (start, start + length))] if length else []

    def _begin(self, day: date) -> Exact:
        """Midnight, or later if work of the date before runs on, but no later than the date's own first work."""
        calendar = self._pattern(day).calendar
        if not calendar.shifts:
            return self.clock.on(day, minutes(calendar.shift_start))
        eve, (midnight, next_midnight) = day - DAY, self._on(day, (0, MINUTES_A_DAY))
        shifts_end = max((span[1] for _, span in self._shift_spans(eve)), default=midnight - DAY_S)
        runs_on = [midnight, shifts_end + seconds_in(calendar.max_overtime_h)]
        own = [span[0] for _, span in self._shift_spans(day)]
        for (start, end), extra in self.adjustments:
            if extra and self.clock.on(eve, 0) <= start < midnight and end - start <= DAY_S:
                runs_on.append(end)
            elif extra and midnight <= start < next_midnight:
                own.append(max(start, shifts_end))
        return min([max(runs_on), next_midnight, *own])

    def _work_day(self, day: date) -> WorkDay:
        calendar, begin, end = self._pattern(day).calendar, self.begin(day), self.begin(day + DAY)
        own = self._shift_spans(day)
        if not own and not self.adjustments:
            return WorkDay((), (), (), end, ())
        shifts = [(name, (start, min(end, until))) for name, (start, until) in own]
        regular = spans.joined(span for _, span in shifts)
        for pause in (pause for shift in self._shifts(day) for pause in shift.pauses):
            regular = spans.without(regular, self._on(day, pause))
        overtime_from = shifts[-1][1][1] if shifts else end
        overtime = spans.within([(overtime_from, overtime_from + seconds_in(calendar.max_overtime_h))], begin, end)
        for span, extra in self.adjustments if calendar.shifts else ():
            if span[0] < end and begin < span[1]:
                regular = spans.joined([*regular, span]) if extra else spans.without(regular, span)
                overtime = spans.without(overtime, span)
        if self.adjustments:
            regular = added = spans.within(regular, begin, end)
            for _, span in shifts:
                added = spans.without(added, span)
            shifts = sorted([*shifts, *((EXTRA, span) for span in added)], key=lambda shift: shift[1])
        windows = [Window(day, *span, late) for late, some in ((False, regular), (True, overtime)) for span in some]
        return WorkDay(tuple(shifts), regular, overtime, overtime_from, tuple(sorted(windows)))
