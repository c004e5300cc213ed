"""Between the calendar and the axis of working time.

A *time* is ticks on the real clock, from now. A *position* is ticks of working time, from now.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import Any

import numpy as np

from solver.errors import CaseError
from solver.language import tr
from solver.orders.problem import TICKS_PER_H, TICKS_PER_S
from solver.plans import STEP_S, Ints, Slot
from solver.worktime import Exact, Workdays, length, within

Overtime = Mapping[date, int]  # ticks on each date, from the start of its overtime or from now, whichever is later

TICKS_PER_DAY = 24 * TICKS_PER_H
FURTHEST = 3653 * TICKS_PER_DAY


@dataclass(frozen=True)
class Axis:
    """Working time without its gaps, to convert between times and positions. Each array has an entry per window."""

    starts: Ints  # times
    lengths: Ints
    ends: Ints  # positions
    days: Ints  # as ordinals
    overtime: Ints  # 1 or 0

    @classmethod
    def of(cls, starts: Ints, lengths: Ints, days: Ints, overtime: Ints) -> "Axis":
        """An empty stretch is put first, so that every time has one before it."""
        used = lengths > 0
        lengths = np.r_[0, lengths[used]]
        return cls(np.r_[0, starts[used]], lengths, lengths.cumsum(), np.r_[0, days[used]], np.r_[0, overtime[used]])

    def position(self, times: Any) -> Any:
        """The position of a time, or of an array of times. The past is at 0."""
        stretch = np.maximum(self.starts.searchsorted(times, "right") - 1, 0)
        return self.ends[stretch] - np.clip(
            self.starts[stretch] + self.lengths[stretch] - times, 0, self.lengths[stretch]
        )

    def reached(self, position: int) -> int:
        """The time at which work that ends at this position is over, before any gap."""
        return self._time(int(self.ends.searchsorted(position)), position)

    def left(self, position: int) -> int:
        """The time at which work that starts at this position begins, after any gap."""
        return self._time(int(self.ends.searchsorted(position, "right")), position)

    def day(self, position: int) -> date:
        """The date that work which ends at this position belongs to."""
        return date.fromordinal(int(self.days[self.ends.searchsorted(max(1, position))]))

    def _time(self, stretch: int, position: int) -> int:
        return int(self.starts[stretch] + self.lengths[stretch] - (self.ends[stretch] - position))


class WorkingTime:
    """A plant's regular time and possible overtime from now on, read from its calendar as far as it is needed."""

    regular: Axis
    possible_overtime: Axis

    def __init__(self, workdays: Workdays, now: datetime) -> None:
        self._workdays, self._now = workdays, workdays.clock.seconds(now)
        self._known = 0  # the time up to which the calendar has been read
        self._windows = np.empty((0, 4), dtype=np.int64)  # a row for each: time, length, day, whether overtime
        self.read(until=28 * TICKS_PER_DAY)

    def time(self, instant: datetime) -> int:
        return self.at_second(self._workdays.clock.seconds(instant))

    def at_second(self, unix: Exact) -> int:
        return round((unix - self._now) * TICKS_PER_S)

    def instant(self, time: int) -> datetime:
        """Rounded up to a whole second."""
        return self._workdays.clock.at(self._now - (-time // TICKS_PER_S))

    def read(self, *, until: int = 0, regular: int = 0) -> None:
        """Makes the axes reach this time, and hold more than this much regular time."""
        while self._known < until or self.regular.ends[-1] <= regular:
            if self._known >= max(until, FURTHEST):
                raise CaseError(
                    tr("The orders would take more than ten years. Check their quantities and the calendar.")
                )
            further = max(until, min(2 * self._known, FURTHEST)) // TICKS_PER_S + 1
            windows = self._workdays.windows(self._now + self._known // TICKS_PER_S, self._now + further)
            rows = [
                (self.at_second(start), self.at_second(end) - self.at_second(start), day.toordinal(), overtime)
                for day, start, end, overtime in windows
            ]
            self._windows = np.concatenate([self._windows, np.array(rows, dtype=np.int64).reshape(-1, 4)])
            self._known = further * TICKS_PER_S
            starts, lengths, days, extra = self._windows.T
            self.regular = Axis.of(starts, lengths * (1 - extra), days, extra)
            self.possible_overtime = Axis.of(starts, lengths * extra, days, extra)

    def regular_since(self, time: int) -> int:
        """The regular ticks between a time in the past and now."""
        since = self._workdays.windows(self._now + time // TICKS_PER_S, self._now)
        return round(sum(window.end - window.start for window in since if not window.overtime) * TICKS_PER_S)

    def overtime_gone(self) -> dict[date, int]:
        """What has passed of the overtime that is under way, if any is."""
        today = self._workdays.date_at(self._now)
        gone = within(self._workdays.day(today).overtime, self._workdays.begin(today), self._now)
        return {today: round(length(gone) * TICKS_PER_S)}

    def with_overtime(self, booked: Overtime) -> Axis:
        """All the time that is worked."""
        starts, lengths, days, extra = self._windows.T
        left, worked = {day.toordinal(): ticks for day, ticks in booked.items()}, np.zeros_like(lengths)
        for window in np.flatnonzero(extra & np.isin(days, list(left))).tolist():
            worked[window] = min(lengths[window], left[days[window]])
            left[days[window]] -= worked[window]
        return Axis.of(starts, np.where(extra, worked, lengths), days, extra)

    def slots(self, axis: Axis, first: int, end: int) -> Iterator[Slot]:
        """The working time between two positions of this axis."""
        for index in range(axis.ends.searchsorted(first, "right"), axis.ends.searchsorted(end) + 1):
            last, ticks = int(axis.ends[index]), int(axis.lengths[index])
            origin = self._now + Fraction(int(axis.starts[index]) - (last - ticks), TICKS_PER_S)
            since, till = (origin + Fraction(at, TICKS_PER_S) for at in (max(first, last - ticks), min(end, last)))
            yield Slot(date.fromordinal(axis.days[index]), since, till, "booked" if axis.overtime[index] else "regular")

    def in_steps(self, booked: Overtime) -> dict[date, int]:
        """Each date's ticks rounded up to a step that people can work, within its cap."""
        axis, step = self.possible_overtime, STEP_S * TICKS_PER_S
        caps = {day: int(axis.lengths[axis.days == day.toordinal()].sum()) for day in booked}
        return {day: min(caps[day], -(-ticks // step) * step) for day, ticks in booked.items()}

    def overtime_before(self, time: int) -> int:
        """The ticks of possible overtime between now and this time."""
        self.read(until=time)
        return int(self.possible_overtime.position(time))

    def bookings(self, first: int, end: int) -> dict[date, int]:
        """The ticks to book on each date, to work the possible overtime between these two positions."""
        axis, booked = self.possible_overtime, {}
        if first < end:
            for stretch in range(axis.ends.searchsorted(first, "right"), axis.ends.searchsorted(end) + 1):
                opens = axis.ends[axis.days.searchsorted(axis.days[stretch]) - 1]
                booked[date.fromordinal(axis.days[stretch])] = int(min(end, axis.ends[stretch]) - opens)
        return booked
