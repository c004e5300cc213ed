"""When the plant works: shifts by the clock, or the article's working day of so many hours."""

from datetime import time
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pydantic import Field, field_validator, model_validator

from solver.domain.fields import AtMost, ClockTime, Day, EndTime, Hours, Model, Name
from solver.domain.holiday_calendars import country_and_region
from solver.errors import quoted
from solver.language import current, shown, tr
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
        """The same in every language. `wording.shift` shows it."""
        return self.name or f"{self.start:%H:%M}–{self.end:%H:%M}"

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
                    tr(
                        "the break from {start} to {end} does not lie within the shift ({shift_start} to {shift_end}). "
                        "Move it, or remove it",
                        start=f"{start:%H:%M}",
                        end=f"{end:%H:%M}",
                        shift_start=f"{self.start:%H:%M}",
                        shift_end=f"{self.end:%H:%M}",
                    )
                )
        if any(later[0] < earlier[1] for earlier, later in pairwise(self.pauses)):
            raise ValueError(tr("two of its breaks overlap. Join them, or move one"))
        if not self.working_minutes:
            raise ValueError(tr("its breaks fill the whole shift. Shorten them, or remove the shift"))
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
            mend = (
                tr("Did you mean {name}?", name=quoted(alike[0]))
                if alike
                else tr("Use a name such as {example}", example="Europe/Warsaw")
            )
            raise ValueError(tr("{name} is no time zone. {mend}", name=quoted(name), mend=mend)) from None

    @model_validator(mode="after")
    def _fits_a_day(self) -> Self:
        if self.shifts:
            return self
        if self.shift_h == 0:
            raise ValueError(tr("{key} is 0. Give the regular hours of a working day", key="shift_h"))
        if not self.weekdays:
            raise ValueError(
                tr("{key} is empty. Name at least one, such as {example}", key="weekdays", example="'mon'")
            )
        if self.shift_h + self.max_overtime_h > 24 + 1e-9:
            raise ValueError(
                tr(
                    "{regular} and {overtime} add up to more than 24 hours. Lower one of them",
                    regular="shift_h",
                    overtime="max_overtime_h",
                )
            )
        return self

    @model_validator(mode="after")
    def _shifts_fit_a_week(self) -> Self:
        if self.shifts and (both := [key for key in WHOLE_DAY_KEYS if key in self.model_fields_set]):
            raise ValueError(
                tr(
                    "has both {shifts} and {key}. Remove {keys}: {shifts} stands in for them",
                    key=both[0],
                    keys=", ".join(both),
                    shifts="shifts",
                )
            )
        week = [(number, shift) for number in range(8) for shift in self.shifts_on(WEEKDAYS[number % 7])]
        for (day, earlier), (next_day, later) in pairwise(week):
            if later.span[0] + (next_day - day) * MINUTES_A_DAY < earlier.span[1]:
                raise ValueError(
                    tr(
                        "the shifts {first} and {second} overlap on {weekday} at {time}. "
                        "Let one end before the other starts",
                        first=quoted(shown(earlier.label)),
                        second=quoted(shown(later.label)),
                        weekday=current().weekdays[next_day % 7],
                        time=f"{later.start:%H:%M}",
                    )
                )
        return self
