"""When the plant works: the calendar with every change of hours laid over it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache

from solver.domain.calendar import WEEKDAYS, Calendar
from solver.domain.public_holidays import public_holidays
from solver.lazy import lazy

DAY = timedelta(days=1)


@lru_cache(maxsize=1024)
def exact(value: float) -> Fraction:
    """The decimal that was typed, so that 0.85 × 28,800 s divides without a rounding slip."""
    return Fraction(f"{value:.14g}")


def dates(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


@dataclass(frozen=True)
class Workdays:
    calendar: Calendar
    changed_hours: Mapping[date, float] = field(default_factory=dict)

    @lazy
    def _closed(self) -> frozenset[date]:
        return frozenset(self.calendar.closed)

    def is_usual(self, day: date) -> bool:
        """Whether the calendar itself has it as a working day."""
        calendar = self.calendar
        if WEEKDAYS[day.weekday()] not in calendar.weekdays or day in self._closed:
            return False
        return calendar.country is None or day not in public_holidays(calendar.country, day.year)

    def hours(self, day: date) -> float:
        if day in self.changed_hours:
            return self.changed_hours[day]
        return self.calendar.shift_h if self.is_usual(day) else 0

    def seconds(self, day: date) -> tuple[Fraction, Fraction]:
        """Regular seconds, and the most overtime that can follow them before the next shift."""
        return _seconds(self.hours(day), self.calendar.max_overtime_h)

    def working(self, first: date, last: date) -> Iterator[date]:
        return (day for day in dates(first, last) if self.hours(day))

    def with_hours(self, first: date, last: date, hours: float) -> "Workdays":
        """A range changes working days, those opened earlier included. A single date may also open a closed day."""
        days = [day for day in dates(first, last) if first == last or self.is_usual(day) or self.hours(day)]
        return replace(self, changed_hours={**self.changed_hours, **dict.fromkeys(days, hours)})

    def instant(self, when: date) -> datetime:
        """A plain date means the start of that day's shift."""
        return when if isinstance(when, datetime) else datetime.combine(when, self.calendar.shift_start)

    def locate(self, when: datetime) -> tuple[date, int]:
        """The date of the shift that `when` belongs to, and the seconds since that shift began."""
        day = when.date() if when.time() >= self.calendar.shift_start else when.date() - DAY
        return day, int((when - self.instant(day)).total_seconds())


@lru_cache(maxsize=256)
def _seconds(hours: float, overtime_h: float) -> tuple[Fraction, Fraction]:
    regular = exact(hours) * 3600
    return regular, min(exact(overtime_h) * 3600, 86_400 - regular) if regular else Fraction(0)
