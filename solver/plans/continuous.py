"""How units are counted with shifts: working seconds × availability / T, with overtime on the earliest dates."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from datetime import date
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

from solver.lazy import lazy
from solver.plans.capacity import Capacity, Outlook, Stint, Workload
from solver.plans.prices import PaidTime
from solver.plans.situation import Situation
from solver.plans.time_ahead import Slot

_NOISE_S = 1e-6  # far above the error of these sums in floats, and far below anything that a plant could measure


class Track:
    """Slots laid end to end, to find where so many working seconds end. It reads them only as far as needed."""

    def __init__(self, situation: Situation, slots: Iterable[Slot]) -> None:
        self._situation, self._unread, self._slots = situation, iter(slots), list[Slot]()
        self._seconds, self._paid = [0.0], [PaidTime()]  # before each slot, and after the last

    def available(self, seconds: float = math.inf) -> float:
        """These seconds, or all that the track has if that is less."""
        while self._seconds[-1] < seconds and (slot := next(self._unread, None)):
            self._slots.append(slot)
            self._seconds.append(self._seconds[-1] + float(slot.end - slot.start))
        return min(seconds, self._seconds[-1])

    def paid(self, seconds: float) -> PaidTime:
        """How the first so many seconds are paid."""
        index, into = self._last(seconds)
        for slot in self._slots[len(self._paid) - 1 : index]:
            self._paid.append(PaidTime.total([self._paid[-1], PaidTime.of(self._situation, slot)]))
        last = self._slots[index]
        begun = PaidTime.of(self._situation, last._replace(end=last.start + Fraction(into)))
        return PaidTime.total([self._paid[index], begun])

    def _last(self, seconds: float) -> tuple[int, float]:
        """The slot in which this many seconds end, and the seconds into it."""
        index = max(0, bisect_left(self._seconds, seconds - _NOISE_S) - 1)
        return index, seconds - self._seconds[index]

    def end_of(self, seconds: float) -> tuple[float, date]:
        """When they have passed, and the date that this time belongs to."""
        index, into = self._last(seconds)
        slot = self._slots[index]
        return slot.start + into, slot.day

    def slots_of(self, seconds: float) -> list[Slot]:
        """The slots that hold the first so many seconds. The last one ends at the next whole millisecond."""
        index, into = self._last(seconds)
        last = self._slots[index]
        end = min(last.end, last.start + Fraction(math.ceil((into + _NOISE_S) * 1000), 1000))
        return [*self._slots[:index], last._replace(end=end)]


class Leg(NamedTuple):
    """The time of one plan. A bridge has two: the cover's, then the nominal plan's."""

    certain: Track  # in time, and worked in any case
    optional: Track  # in time, if it is booked
    at_cap: Track  # everything up to the horizon


class Use(NamedTuple):
    leg: int
    track: Track
    seconds: float
    unit_s: float


class ContinuousCapacity(Capacity):
    @lazy
    def _legs(self) -> list[Leg]:
        def leg(since: float, till: float) -> Leg:
            in_time = [slot for slot in self._in_time if since <= slot.start < till]
            every = takewhile(lambda slot: slot.start < till, self.open_slots(self._horizon))
            return Leg(
                Track(self._situation, (slot for slot in in_time if slot.kind != "optional")),
                Track(self._situation, (slot for slot in in_time if slot.kind == "optional")),
                Track(self._situation, (slot for slot in every if since <= slot.start)),
            )

        if self.bridge is None:
            return [leg(-math.inf, math.inf)]
        back = self._clock.seconds(self.bridge.until)
        return [leg(-math.inf, back), leg(back, math.inf)]

    @lazy
    def _lengths(self) -> list[tuple[float, float]]:
        return [(leg.certain.available(), leg.optional.available()) for leg in self._legs]

    def _paces(self, tenths: int) -> list[float]:
        """The seconds for a unit in each stretch."""
        return [self.unit_s(tenths), self.unit_s(self.bridge.tenths)] if self.bridge else [self.unit_s(tenths)]

    def output(self, tenths: int) -> tuple[float, float]:
        regular = extra = 0.0
        for (certain, optional), unit_s in zip(self._lengths, self._paces(tenths), strict=True):
            regular, extra = regular + certain / unit_s, extra + optional / unit_s
        return regular, extra

    def on_time(self, tenths: int) -> bool:
        return self._quantity - sum(self.output(tenths)) <= _NOISE_S / max(self._paces(tenths))

    def _uses(self, tenths: int) -> tuple[list[Use], float]:
        """The time that the order takes, and the units that are left over beyond the horizon."""
        legs, paces = list(enumerate(self._legs)), self._paces(tenths)
        if self.on_time(tenths):
            faster_first = sorted(legs, key=lambda entry: paces[entry[0]])
            tracks = [(i, s.certain) for i, s in legs] + [(i, s.optional) for i, s in faster_first]
        else:
            tracks = [(i, s.at_cap) for i, s in legs]
        uses, left = [], self._quantity
        for index, track in tracks:
            if seconds := track.available(left * paces[index]):
                uses.append(Use(index, track, seconds, paces[index]))
                left -= seconds / paces[index]
                if left * paces[index] <= 2 * _NOISE_S:
                    return uses, 0
        return uses, left

    def _workload(self, tenths: int) -> Workload:
        uses, beyond = self._uses(tenths)
        units = sum(use.seconds / use.unit_s for use in uses if use.leg == 0) if self.bridge else self._quantity
        times = [PaidTime(regular=beyond * self._paces(tenths)[-1]), *(use.track.paid(use.seconds) for use in uses)]
        return Workload(units, PaidTime.total(times))

    def _outlook(self, tenths: int) -> Outlook:
        uses, beyond = self._uses(tenths)
        if beyond:
            return Outlook(None, None)
        second, day = max(use.track.end_of(use.seconds) for use in uses)
        return Outlook(day, self._clock.at(second))

    def stints(self, tenths: int) -> list[Stint]:
        cycles = [tenths, self.bridge.tenths] if self.bridge else [tenths]
        uses, _ = self._uses(tenths)
        return sorted(Stint(slot, cycles[use.leg]) for use in uses for slot in use.track.slots_of(use.seconds))
