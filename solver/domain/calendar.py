"""When the plant works: shifts by the clock, or the article's working day of so many hours."""

from datetime import time
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pydantic import Field, field_validator, model_validator

from solver.domain.fields import AtMost, ClockTime, Day, EndTime, Hours, Model, Name
from solver.domain.holiday_calendars import country_and_region
from solver.errors import quoted
from solver.limits import MAX_BREAKS, MAX_CLOSED_DAYS, MAX_SHIFTS

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
Weekdays = Annotated[tuple[Weekday, ...], AtMost(100, "days")]
WHOLE_DAY_KEYS = ("shift_h", "shift_start", "weekdays")
MINUTES_A_DAY = 24 * 60


def minutes(clock: time) -> int:
    return clock.hour * 60 + clock.minute


class Shift(Model):
    """It starts on each of `days`. An end at or before the start lies on the next day."""

    name: Name = ""
    days: Annotated[Weekdays, Field(min_length=1)]
    start: ClockTime
    end: EndTime
    breaks: Annotated[tuple[tuple[ClockTime, EndTime], ...], AtMost(MAX_BREAKS, "breaks")] = ()

    @property
    def label(self) -> str:
        return self.name or f"{self.start:%H:%M} to {self.end:%H:%M}"

    @property
    def span(self) -> tuple[int, int]:
        """Its start and end, in minutes from the midnight before it starts."""
        return minutes(self.start), self._after_start(self.end, is_end=True)

    @property
    def pauses(self) -> list[tuple[int, int]]:
        """Its breaks in order, counted like `span`."""
        return sorted((self._after_start(start), self._after_start(end, is_end=True)) for start, end in self.breaks)

    @property
    def working_minutes(self) -> int:
        return self.span[1] - self.span[0] - sum(end - start for start, end in self.pauses)

    def _after_start(self, clock: time, *, is_end: bool = False) -> int:
        next_day = clock <= self.start if is_end else clock < self.start
        return minutes(clock) + next_day * MINUTES_A_DAY

    @model_validator(mode="after")
    def _breaks_fit(self) -> Self:
        for start, end in self.breaks:
            if not self._after_start(start) < self._after_start(end, is_end=True) <= self.span[1]:
                raise ValueError(
                    f"the break from {start:%H:%M} to {end:%H:%M} does not lie within the shift "
                    f"({self.start:%H:%M} to {self.end:%H:%M}). Move it, or remove it"
                )
        if any(later[0] < earlier[1] for earlier, later in pairwise(self.pauses)):
            raise ValueError("two of its breaks overlap. Join them, or move one")
        if not self.working_minutes:
            raise ValueError("its breaks fill the whole shift. Shorten them, or remove the shift")
        return self


class Calendar(Model):
    """`shifts` stands in for `shift_h`, `shift_start` and `weekdays`, which describe a day of whole units."""

    shift_h: Hours = 8
    shift_start: ClockTime = time(6)
    max_overtime_h: Hours = 0
    weekdays: Weekdays = WEEKDAYS[:5]
    closed: Annotated[tuple[Day, ...], AtMost(MAX_CLOSED_DAYS, "closed days")] = ()
    country: Name | None = None
    time_zone: Name | None = None
    shifts: Annotated[tuple[Shift, ...], Field(min_length=1), AtMost(MAX_SHIFTS, "shifts")] | None = None

    def shifts_on(self, weekday: Weekday) -> list[Shift]:
        """Those that start on it, in order."""
        return sorted((shift for shift in self.shifts or () if weekday in shift.days), key=lambda shift: shift.start)

    @field_validator("country")
    @classmethod
    def _known_country(cls, country: str | None) -> str | None:
        if country is not None:
            country_and_region(country)
        return country

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            return None if name is None else ZoneInfo(name).key
        except (ZoneInfoNotFoundError, ValueError, OSError):
            city = str(name).rpartition("/")[2].replace(" ", "_").lower()
            alike = [zone for zone in sorted(available_timezones()) if zone.lower().endswith(f"/{city}")]
            mend = f"Did you mean {quoted(alike[0])}?" if alike else "Use a name such as Europe/Warsaw"
            raise ValueError(f"{quoted(name)} is no time zone. {mend}") from None

    @model_validator(mode="after")
    def _fits_a_day(self) -> Self:
        if self.shifts:
            return self
        if self.shift_h == 0:
            raise ValueError("shift_h is 0. Give the regular hours of a working day")
        if not self.weekdays:
            raise ValueError("weekdays is empty. Name at least one, such as 'mon'")
        if self.shift_h + self.max_overtime_h > 24 + 1e-9:
            raise ValueError("shift_h and max_overtime_h add up to more than 24 hours. Lower one of them")
        return self

    @model_validator(mode="after")
    def _shifts_fit_a_week(self) -> Self:
        if self.shifts and (both := [key for key in WHOLE_DAY_KEYS if key in self.model_fields_set]):
            raise ValueError(f"has both shifts and {both[0]}. Remove {', '.join(both)}: shifts stands in for them")
        week = [(number, shift) for number in range(8) for shift in self.shifts_on(WEEKDAYS[number % 7])]
        for (day, earlier), (next_day, later) in pairwise(week):
            if later.span[0] + (next_day - day) * MINUTES_A_DAY < earlier.span[1]:
                raise ValueError(
                    f"the shifts {quoted(earlier.label)} and {quoted(later.label)} overlap on "
                    f"{WEEKDAYS[next_day % 7].capitalize()} at {later.start:%H:%M}. Let one end before the other starts"
                )
        return self
