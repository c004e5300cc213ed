"""What a line's account keeps across its orders: the shifts as they were worked, and the failures."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import NamedTuple

from solver.domain import Failure
from solver.worktime import DAY, Workdays


class WorkedShift(NamedTuple):
    """A shift that has begun. All time until the next one begins belongs to it."""

    name: str
    day: date
    start: float
    end: float


class Outage(NamedTuple):
    """A failure, from its first report to its repair."""

    machine: str
    since: datetime
    until: datetime | None  # None while it lasts
    reason: str
    last_report: Failure


@dataclass(frozen=True)
class History:
    shifts: tuple[WorkedShift, ...] = ()
    ended: tuple[Outage, ...] = ()
    lasting: tuple[Outage, ...] = ()

    @classmethod
    def beginning(cls, workdays: Workdays, now: datetime) -> "History":
        seconds, last = workdays.clock.seconds, workdays.last_shift(now)
        return cls((WorkedShift(last.name, last.day, seconds(last.start), seconds(last.end)),) if last else ())

    @property
    def outages(self) -> list[Outage]:
        """In the order of their start."""
        return sorted([*self.ended, *self.lasting], key=lambda outage: outage.since)

    def advanced(self, workdays: Workdays, since: float, till: float) -> "History":
        """With the shifts that begin after the one second and by the other."""
        after = max(since, self.shifts[-1].start) if self.shifts else since
        begun = [shift for shift in _shifts(workdays, since, till) if after < shift.start <= till]
        return replace(self, shifts=(*self.shifts, *begun)) if begun else self

    def with_calendar(self, workdays: Workdays, now: float) -> "History":
        """The shift in progress follows a new calendar. Those that are over stay as they were."""
        present = next((shift for shift in _shifts(workdays, now, now) if shift.start <= now < shift.end), None)
        if not self.shifts:
            return replace(self, shifts=(present,)) if present else self
        *earlier, last = self.shifts
        if present and present.start < last.end and (present.name == last.name or present.start == last.start):
            return replace(self, shifts=(*earlier, present._replace(start=last.start)))
        last = last._replace(end=min(last.end, now))
        begun = [present._replace(start=max(present.start, last.end))] if present else []
        return replace(self, shifts=(*earlier, *[last] * (last.start < last.end), *begun))

    def with_failure(self, report: Failure, at: datetime) -> "History":
        known = self.outage_of(report.machine) or Outage(report.machine, at, None, "", report)
        outage = known._replace(reason=report.reason or known.reason, last_report=report)
        return replace(self, lasting=(*(other for other in self.lasting if other is not known), outage))

    def with_only_out(self, machines: Collection[str], at: datetime) -> "History":
        """The failures of all other machines end."""
        over = [outage._replace(until=at) for outage in self.lasting if outage.machine not in machines]
        lasting = tuple(outage for outage in self.lasting if outage.machine in machines)
        return replace(self, ended=(*self.ended, *(outage for outage in over if outage.since < at)), lasting=lasting)

    def outage_of(self, machine: str) -> Outage | None:
        """The one that lasts."""
        return next((outage for outage in self.lasting if outage.machine == machine), None)

    def out_since(self, machines: Collection[str]) -> datetime | None:
        """The start of the earliest failure that lasts among these machines."""
        return min((outage.since for outage in self.lasting if outage.machine in machines), default=None)

    def shift_to_count(self, now: float) -> WorkedShift | None:
        """The one that a count taken now speaks of: at the very start of a shift, the one before."""
        return next((shift for shift in reversed(self.shifts) if shift.start < now), None)

    def with_instants(self, instant: Callable[[datetime], datetime]) -> "History":
        """For a new time zone."""

        def moved(outage: Outage) -> Outage:
            return outage._replace(since=instant(outage.since), until=outage.until and instant(outage.until))

        return replace(self, ended=tuple(map(moved, self.ended)), lasting=tuple(map(moved, self.lasting)))


def _shifts(workdays: Workdays, since: float, till: float) -> Iterator[WorkedShift]:
    """Those of all dates that this time touches."""
    day = workdays.date_at(int(since))
    while workdays.begin(day) <= till:
        for name, (start, end) in workdays.day(day).shifts:
            yield WorkedShift(name, day, float(start), float(end))
        day += DAY
