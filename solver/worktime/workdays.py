"""When the plant works: each date's shifts, with every stop, extra time and change of hours laid over them.

Each second belongs to one date, and each date has spans of regular time and of possible overtime. The article's
calendar is the special case of one unbroken shift a day.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from itertools import islice
from typing import Literal, NamedTuple

from solver.domain import MINUTES_A_DAY, WEEKDAYS, Calendar, Shift, minutes, public_holidays
from solver.errors import CaseError
from solver.language import plural, stock
from solver.lazy import lazy
from solver.limits import MAX_STOPS
from solver.worktime import spans
from solver.worktime.clock import Clock
from solver.worktime.spans import Exact, Span, Spans, seconds_in

DAY = timedelta(days=1)
DAY_S = 86_400
# Translators: the name of a shift that is made of extra time.
EXTRA = stock("Extra")
_WHOLE_DAY = stock("Shift")  # the name of the one shift of the article's calendar
_LOOKED_AT = timedelta(days=400)  # how far the next or last working time is looked for
CalendarStatus = Literal["shift", "break", "stop", "overtime", "off"]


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
    """One date's working time, in Unix seconds."""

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


class Period(NamedTuple):
    """A `Window` with instants in place of Unix seconds."""

    day: date
    start: datetime
    end: datetime
    overtime: bool


class ShiftTime(NamedTuple):
    """One shift on one date, breaks included and overtime not."""

    name: str
    day: date
    start: datetime
    end: datetime


def dates(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


@dataclass(frozen=True)
class Workdays:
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
        """The date's regular hours."""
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
        return [(_WHOLE_DAY, (start, start + length))] if length else []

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

    @property
    def whole_days(self) -> bool:
        """Whether this is the article's calendar, on which only whole units of a day count."""
        return self.calendar.shifts is None

    @lazy
    def longest_day_s(self) -> Exact:
        """The regular time of the weekly pattern's longest day."""
        if self.whole_days:
            return seconds_in(self.calendar.shift_h)
        return 60 * max(sum(shift.working_minutes for shift in self.calendar.shifts_on(day)) for day in WEEKDAYS)

    @property
    def longest_day_h(self) -> float:
        return float(self.longest_day_s / 3600)

    @lazy
    def widest_day_h(self) -> float:
        """The most hours from the start of a date's first shift to the end of its last."""
        days = filter(None, map(self.calendar.shifts_on, WEEKDAYS))
        return max(((day[-1].span[1] - day[0].span[0]) / 60 for day in days), default=self.calendar.shift_h)

    # Changes

    def with_calendar(self, calendar: Calendar, now: datetime) -> "Workdays":
        """With this calendar from today on. Without a zone of its own, it keeps the one in force."""
        if calendar.time_zone is None and self.calendar.time_zone:
            calendar = calendar.model_copy(update={"time_zone": self.calendar.time_zone})
        fresh = Workdays(calendar)
        today, seconds, at = fresh.date_of(now), fresh.clock.seconds, self.clock.at
        held = not self.earlier or self.earlier[-1][0] < today
        return Workdays(
            calendar,
            self.changed_hours,
            tuple(
                Adjustment((seconds(at(start)), seconds(at(end))), extra) for (start, end), extra in self.adjustments
            ),
            (*self.earlier, (today, self.calendar)) if held else self.earlier,
        )

    def with_hours(self, first: date, last: date, hours: float) -> "Workdays":
        """With these regular hours on the range's working days. A single date may also open a closed day."""
        days = [day for day in dates(first, last) if first == last or self.is_usual(day) or self.hours(day)]
        return replace(self, changed_hours={**self.changed_hours, **dict.fromkeys(days, hours)})

    def with_adjustment(self, start: datetime, end: datetime, now: datetime, *, extra: bool) -> "Workdays":
        seconds, kept = self.clock.seconds, list(self.adjustments)
        if len(kept) >= MAX_STOPS:
            oldest = min(kept, key=lambda adjustment: adjustment.span[1])
            if oldest.span[1] > seconds(now):
                raise CaseError(
                    plural(
                        MAX_STOPS,
                        "{count} stop or extra time lies ahead already. Change the shifts instead.",
                        "{count} stops and extra times lie ahead already. Change the shifts instead.",
                    )
                )
            kept.remove(oldest)
        return replace(self, adjustments=(*kept, Adjustment((seconds(start), seconds(end)), extra)))

    def forgetting(self, before: date) -> "Workdays":
        """Without what only concerns earlier dates, so that an old line carries no more than a new one."""
        return Workdays(
            self.calendar,
            {day: hours for day, hours in self.changed_hours.items() if day >= before},
            tuple(adjustment for adjustment in self.adjustments if adjustment.span[1] > self.begin(before)),
            tuple(entry for entry in self.earlier if entry[0] > before),
        )

    # Dates

    def working(self, first: date, last: date) -> Iterator[date]:
        return (day for day in dates(first, last) if self.hours(day))

    def working_day_after(self, day: date, ahead: int = 1) -> date:
        """The next working day, or the one so many on. Without any in sight, every date counts."""
        return next(islice(self.working(day + DAY, day + _LOOKED_AT), ahead - 1, None), day + ahead * DAY)

    def date_of(self, when: date) -> date:
        """The date that this time belongs to. A plain date is its own."""
        return self.date_at(self.clock.seconds(when)) if isinstance(when, datetime) else when

    def date_at(self, second: Exact) -> date:
        day = date(1970, 1, 2) + DAY * int(second // DAY_S)  # no zone is a day ahead of UTC
        while second < self.begin(day):
            day -= DAY
        return day

    # Instants

    def instant(self, when: date) -> datetime:
        """Any date or time as the plant's. A plain date means the start of its first shift, or midnight."""
        if isinstance(when, datetime):
            return self.clock.instant(when)
        calendar = self._pattern(when).calendar
        first = next((shift.start for shift in self._shifts(when)), None) if calendar.shifts else calendar.shift_start
        return self.clock.at(self.clock.on(when, minutes(first) if first else 0))

    def end_of(self, due: date) -> datetime:
        """The instant of a due time. A plain date ends with the last second that belongs to it."""
        return self.clock.instant(due) if isinstance(due, datetime) else self.clock.at(self.begin(due + DAY))

    def locate(self, when: datetime) -> tuple[date, int]:
        """The date that `when` belongs to, and the seconds since that date began."""
        day = self.date_of(when)
        return day, int(self.clock.seconds(when) - self.begin(day))

    def windows(self, since: Exact, till: Exact) -> Iterator[Window]:
        """The regular time and possible overtime between two Unix seconds, in order."""
        day = self.date_at(since)
        while self.begin(day) < till:
            for window in self.day(day).windows:
                if since <= window.start and window.end <= till:
                    yield window
                elif (start := max(window.start, since)) < (end := min(window.end, till)):
                    yield Window(day, start, end, window.overtime)
            day += DAY

    def period(self, window: Window) -> Period:
        return Period(window.day, self.clock.at(window.start), self.clock.at(window.end), window.overtime)

    def periods(self, since: datetime, till: datetime) -> list[Period]:
        return [self.period(window) for window in self.windows(self.clock.seconds(since), self.clock.seconds(till))]

    def regular_seconds(self, since: datetime, till: datetime) -> float:
        windows = self.windows(self.clock.seconds(since), self.clock.seconds(till))
        return float(sum(window.end - window.start for window in windows if not window.overtime))

    def next_working(self, when: datetime) -> datetime | None:
        """`when` itself in regular time, else the start of the next."""
        windows = self.windows(self.clock.seconds(when), self.clock.seconds(when + _LOOKED_AT))
        return next((self.clock.at(window.start) for window in windows if not window.overtime), None)

    def status(self, when: datetime) -> CalendarStatus:
        """What the calendar says of this instant. "overtime" means that it may be worked, if it is booked."""
        second, day = self.clock.seconds(when), self.day(self.date_of(when))
        if spans.holds(day.regular, second):
            return "shift"
        if spans.holds(day.overtime, second):
            return "overtime"
        if not spans.holds((span for _, span in day.shifts), second):
            return "off"
        return "stop" if spans.holds((span for span, extra in self.adjustments if not extra), second) else "break"

    # Shifts

    def shifts(self, first: date, last: date) -> list[ShiftTime]:
        """Those that belong to these dates, in order."""
        at = self.clock.at
        return [
            ShiftTime(name, day, at(start), at(end))
            for day in dates(first, last)
            for name, (start, end) in self.day(day).shifts
        ]

    def shifts_between(self, since: datetime, till: datetime) -> list[ShiftTime]:
        """Those that overlap this period."""
        since, till = self.instant(since), self.instant(till)
        return [s for s in self.shifts(self.date_of(since), self.date_of(till)) if s.start < till and since < s.end]

    def last_shift(self, when: datetime) -> ShiftTime | None:
        """The latest shift to have started by then."""
        second, today = self.clock.seconds(when), self.date_of(when)
        for day in (today - back * DAY for back in range(_LOOKED_AT.days)):
            for name, (start, end) in reversed(self.day(day).shifts):
                if start <= second:
                    return ShiftTime(name, day, self.clock.at(start), self.clock.at(end))
        return None

    def shift_at(self, when: datetime) -> ShiftTime | None:
        """The shift that this instant lies in, or None. Overtime counts to the shift before it."""
        return None if self.status(when) == "off" else self.last_shift(when)
