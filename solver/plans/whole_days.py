"""The article's way to count: a day makes whole units, and overtime is spread evenly over the days."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from solver.lazy import lazy
from solver.plans.capacity import Capacity, Outlook, Stint, Workload
from solver.plans.prices import PaidTime
from solver.plans.production import unit_seconds
from solver.plans.time_ahead import Slot
from solver.worktime import Exact, exact


class DayLength(NamedTuple):
    """A day's productive time in whole numbers: at cycle T it makes (part × T + time) // (scale × T) units."""

    regular: int
    with_overtime: int
    part: int
    scale: int

    def units(self, tenths: int) -> tuple[int, int]:
        """Regular units, and the most that overtime can add."""
        head, unit = self.part * tenths, self.scale * tenths
        regular = (head + self.regular) // unit
        return regular, (head + self.with_overtime) // unit - regular


@lru_cache(maxsize=1024)
def _day_length(regular_s: Exact, all_s: Exact, part: Exact, availability: float) -> DayLength:
    regular, whole = (seconds * 10 * exact(availability) for seconds in (regular_s, all_s))
    scale = regular.denominator * whole.denominator * part.denominator
    return DayLength(int(regular * scale), int(whole * scale), int(part * scale), scale)


class OpenDay(NamedTuple):
    day: date
    start: Exact  # of its productive time
    length: DayLength


class WholeDayCapacity(Capacity):
    def _days_of(self, slots: Iterable[Slot]) -> Iterator[OpenDay]:
        situation = self._situation
        for day, group in groupby(slots, key=lambda slot: slot.day):
            own = list(group)
            regular = own[0].end - own[0].start if own[0].kind == "regular" else 0
            part = situation.part_made if day == situation.today else 0
            length = _day_length(regular, own[-1].end - own[0].start, part, situation.line.availability)
            yield OpenDay(day, own[0].start, length)

    @lazy
    def _days(self) -> list[OpenDay]:
        return list(self._days_of(self._in_time))

    @lazy
    def _kinds(self) -> Counter[DayLength]:
        return Counter(day.length for day in self._days)

    @lazy
    def _later(self) -> tuple[list[OpenDay], Iterator[OpenDay]]:
        """The days up to the horizon: those that a late plan has needed so far, and the rest."""
        return [], self._days_of(self.open_slots(self._horizon))

    def _every_day(self) -> Iterator[OpenDay]:
        known, rest = self._later
        yield from known
        for day in rest:
            known.append(day)
            yield day

    def output(self, tenths: int) -> tuple[int, int]:
        regular = extra = 0
        for length, days in self._kinds.items():
            units = length.units(tenths)
            regular, extra = regular + days * units[0], extra + days * units[1]
        return regular, extra

    def on_time(self, tenths: int) -> bool:
        return sum(self.output(tenths)) >= self._quantity

    def _overtime_units(self, tenths: int) -> float:
        regular, extra = self.output(tenths)
        if regular + extra < self._quantity:
            return sum(overtime for _, _, overtime in self._units(tenths))
        return max(0, self._quantity - regular)

    def _workload(self, tenths: int) -> Workload:
        unit_s, overtime = self.unit_s(tenths), self._overtime_units(tenths)
        return Workload(self._quantity, PaidTime((self._quantity - overtime) * unit_s, overtime * unit_s))

    def _outlook(self, tenths: int) -> Outlook:
        left = self._situation.remaining
        if len(self._kinds) == 1 and left <= self.output(tenths)[0]:  # like days and no overtime
            full_days, before_last = divmod(left - 1, self._days[0].length.units(tenths)[0])
            last, units = self._days[full_days], before_last + 1
        else:
            days = self._units(tenths)
            if sum(regular + overtime for _, regular, overtime in days) < left:
                return Outlook(None, None)
            last, units = days[-1][0], days[-1][1] + days[-1][2]
        return Outlook(last.day, self._clock.at(self._after(last, units, tenths)))

    def finish_after(self, tenths: int, lost_s: float) -> datetime | None:
        if (finish := self.outlook(tenths).finish_at) is None or not lost_s:
            return finish
        for window in self._situation.workdays.windows(self._clock.seconds(finish), self._horizon):
            if not window.overtime and (lost_s := lost_s - float(window.end - window.start)) <= 0:
                return self._clock.at(window.end + lost_s)
        return None

    def _after(self, day: OpenDay, units: int, tenths: int) -> Fraction:
        """When it has made this many."""
        return day.start + (units - Fraction(day.length.part, day.length.scale)) * unit_seconds(self._situation, tenths)

    def stints(self, tenths: int) -> list[Stint]:
        """Each day's regular and overtime stint. An overtime unit gets its whole time, even if begun before."""
        stints, unit_s = [], unit_seconds(self._situation, tenths)
        for day, regular, overtime in self._units(tenths):
            shift_end = max(day.start, self._situation.workdays.day(day.day).overtime_from)
            end = min(shift_end, self._after(day, regular + overtime, tenths))
            if day.start < end:
                stints.append(Stint(Slot(day.day, day.start, end, "regular"), tenths))
            if overtime:
                stints.append(Stint(Slot(day.day, shift_end, shift_end + overtime * unit_s, "optional"), tenths))
        return stints

    def _units(self, tenths: int) -> list[tuple[OpenDay, int, int]]:
        """Each day up to that of the last unit, with its regular and overtime units."""
        left, (regular, extra) = self._situation.remaining, self.output(tenths)
        if regular < left <= regular + extra:
            units = [day.length.units(tenths) for day in self._days]
            spread = _spread(left - regular, [cap for _, cap in units])
            days = [(day, made, more) for day, (made, _), more in zip(self._days, units, spread, strict=True)]
            while not days[-1][1] + days[-1][2]:
                days.pop()
            return days
        late, days = regular < left, []
        for day in self._every_day() if late else self._days:
            if left <= 0:
                break
            made, cap = day.length.units(tenths)
            made = min(made, left)
            more = min(cap, left - made) if late else 0
            days.append((day, made, more))
            left -= made + more
        return days


def _spread(units: int, caps: list[int]) -> list[int]:
    """Shares the units among the days as evenly as their caps allow, with the odd units earliest."""
    level, left = 0, units
    for filled, cap in enumerate(sorted(caps)):
        open_days = len(caps) - filled
        rise = min(cap - level, left // open_days)
        level, left = level + rise, left - rise * open_days
        if level < cap:
            break
    shares = []
    for cap in caps:
        odd = int(left > 0 and cap > level)
        shares.append(min(cap, level) + odd)
        left -= odd
    return shares
