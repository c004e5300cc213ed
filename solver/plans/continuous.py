"""How units are counted with shifts: working seconds × availability / T, with overtime on the earliest dates."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from fractions import Fraction
from itertools import chain, takewhile
from typing import NamedTuple

from solver.lazy import lazy
from solver.plans.capacity import Capacity, Outlook, Stint, Workload
from solver.plans.prices import PaidTime
from solver.plans.situation import Situation
from solver.plans.time_ahead import Slot, SlotKind

NOISE_S = 1e-6  # far above the error of these sums in floats, and far below anything that a plant could measure


class Track:
    """Slots laid end to end, to find where so many working seconds end. It reads them only as far as needed."""

    def __init__(self, situation: Situation, slots: Iterable[Slot]) -> None:
        self._situation, self._unread, self._slots = situation, iter(slots), list[Slot]()
        self._seconds, self._paid = [0.0], [PaidTime()]  # before each slot, and after the last
        self._optional = [0.0]  # of those seconds

    def available(self, seconds: float = math.inf) -> float:
        """These seconds, or all that the track has if that is less."""
        while self._seconds[-1] < seconds and (slot := next(self._unread, None)):
            self._slots.append(slot)
            self._seconds.append(self._seconds[-1] + float(slot.end - slot.start))
            self._optional.append(self._optional[-1] + (slot.kind == "optional") * float(slot.end - slot.start))
        return min(seconds, self._seconds[-1])

    def optional(self, seconds: float) -> float:
        """How many of the first so many seconds are overtime that is worked only if a plan books it."""
        index, into = self._last(seconds)
        return self._optional[index] + (self._slots[index].kind == "optional") * into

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
        index = max(0, bisect_left(self._seconds, seconds - NOISE_S) - 1)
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
        end = min(last.end, last.start + Fraction(math.ceil((into + NOISE_S) * 1000), 1000))
        return [*self._slots[:index], last._replace(end=end)]


class Leg(NamedTuple):
    """The time of one plan. A bridge has two: the cover's, then the nominal plan's."""

    certain: Track  # worked in any case
    optional: Track  # worked if it is booked
    at_cap: Track  # both


class Pool(NamedTuple):
    """Overtime that a plan may book in one leg."""

    leg: int
    seconds: float


class Use(NamedTuple):
    leg: int
    track: Track
    seconds: float
    unit_s: float


class ContinuousCapacity(Capacity):
    @lazy
    def _bounds(self) -> list[tuple[float, float]]:
        """When each leg begins and ends."""
        if self.bridge is None:
            return [(-math.inf, math.inf)]
        back = self._clock.seconds(self.bridge.until)
        return [(-math.inf, back), (back, math.inf)]

    @lazy
    def _legs(self) -> list[Leg]:
        def after_deadline() -> Iterator[Slot]:
            for slot in self.open_slots(self._horizon):
                if slot.end > self._deadline:
                    yield slot._replace(start=max(slot.start, self._deadline))

        def track(since: float, till: float, *kinds: SlotKind) -> Track:
            every = takewhile(lambda slot: slot.start < till, chain(self._by_deadline, after_deadline()))
            return Track(self._situation, (slot for slot in every if since <= slot.start and slot.kind in kinds))

        return [
            Leg(track(*leg, "regular", "booked"), track(*leg, "optional"), track(*leg, "regular", "booked", "optional"))
            for leg in self._bounds
        ]

    def _lengths_of(self, slots: list[Slot]) -> list[tuple[float, float]]:
        """For each leg: the seconds of these slots that are worked in any case, and those that may be booked."""

        def length(since: float, till: float, optional: bool) -> float:
            own = (slot for slot in slots if since <= slot.start < till and (slot.kind == "optional") == optional)
            return float(sum(slot.end - slot.start for slot in own))

        return [(length(*leg, False), length(*leg, True)) for leg in self._bounds]

    @lazy
    def _lengths(self) -> list[tuple[float, float]]:
        return self._lengths_of(self._in_time)

    @lazy
    def _reserve_lengths(self) -> list[tuple[float, float]]:
        return self._lengths_of(self._by_deadline[len(self._in_time) :])

    def _paces(self, tenths: int) -> list[float]:
        """The seconds for a unit in each stretch."""
        return [self.unit_s(tenths), self.unit_s(self.bridge.tenths)] if self.bridge else [self.unit_s(tenths)]

    def output(self, tenths: int) -> tuple[float, float]:
        regular = extra = 0.0
        for (certain, optional), unit_s in zip(self._lengths, self._paces(tenths), strict=True):
            regular, extra = regular + certain / unit_s, extra + optional / unit_s
        return regular, extra

    def on_time(self, tenths: int) -> bool:
        return self._quantity - sum(self.output(tenths)) <= NOISE_S / max(self._paces(tenths))

    def _pools(self, tenths: int) -> list[Pool]:
        """The overtime up to the deadline, in the order in which it is booked: the faster leg's first."""
        paces = self._paces(tenths)
        legs = sorted(range(len(paces)), key=paces.__getitem__)
        return [Pool(leg, lengths[leg][1]) for lengths in (self._lengths, self._reserve_lengths) for leg in legs]

    def needed_s(self, tenths: int) -> float:
        """The overtime that it takes to be on time if nothing breaks. Infinite for a late plan."""
        if (short := self._quantity - self.output(tenths)[0]) <= 0:
            return 0
        if not self.on_time(tenths):
            return math.inf
        paces, needed = self._paces(tenths), 0.0
        for leg, seconds in self._pools(tenths):
            if short * paces[leg] > 2 * NOISE_S:
                seconds = min(seconds, short * paces[leg])
                needed, short = needed + seconds, short - seconds / paces[leg]
        return needed

    def booked_s(self, tenths: int) -> float:
        """The overtime that a plan of this cycle books. If it is infinite, the plan works at the cap until it ends."""
        return self.needed_s(tenths)

    def _shares(self, tenths: int, booked_s: float) -> list[float]:
        """How much of this overtime falls in each leg."""
        if booked_s in (0, math.inf):
            return [booked_s] * len(self._bounds)
        shares = [0.0] * len(self._bounds)
        for leg, seconds in self._pools(tenths):
            shares[leg] += min(seconds, booked_s)
            booked_s -= min(seconds, booked_s)
        return shares

    def _uses(self, tenths: int, lost_s: float = 0) -> tuple[list[Use], float]:
        """The time that the order takes, and the units that are left over beyond the horizon."""
        paces, shares = self._paces(tenths), self._shares(tenths, self.booked_s(tenths))
        uses, left = list[Use](), self._quantity + lost_s / paces[-1]
        for index, (leg, unit_s, booked) in enumerate(zip(self._legs, paces, shares, strict=True)):
            at_cap = leg.at_cap.available(left * unit_s) if booked else 0
            if at_cap and leg.at_cap.optional(at_cap) <= booked:  # it ends before its overtime does
                parts = [(leg.at_cap, at_cap)]
            elif at_cap:
                overtime = leg.optional.available(booked)
                parts = [(leg.optional, overtime), (leg.certain, leg.certain.available(left * unit_s - overtime))]
            else:
                parts = [(leg.certain, leg.certain.available(left * unit_s))]
            uses += [Use(index, track, seconds, unit_s) for track, seconds in parts if seconds > 0]
            left -= sum(seconds for _, seconds in parts) / unit_s
            if left * unit_s <= 2 * NOISE_S:
                return uses, 0
        return uses, left

    def _workload(self, tenths: int) -> Workload:
        uses, beyond = self._uses(tenths)
        units = sum(use.seconds / use.unit_s for use in uses if use.leg == 0) if self.bridge else self._quantity
        times = [PaidTime(regular=beyond * self._paces(tenths)[-1]), *(use.track.paid(use.seconds) for use in uses)]
        return Workload(units, PaidTime.total(times))

    def _outlook(self, tenths: int, lost_s: float = 0) -> Outlook:
        uses, beyond = self._uses(tenths, lost_s)
        if beyond:
            return Outlook(None, None)
        second, day = max(use.track.end_of(use.seconds) for use in uses)
        return Outlook(day, self._clock.at(second))

    def finish_after(self, tenths: int, lost_s: float) -> datetime | None:
        return (self._outlook(tenths, lost_s) if lost_s else self.outlook(tenths)).finish_at

    def stints(self, tenths: int) -> list[Stint]:
        cycles = [tenths, self.bridge.tenths] if self.bridge else [tenths]
        uses, _ = self._uses(tenths)
        return sorted(Stint(slot, cycles[use.leg]) for use in uses for slot in use.track.slots_of(use.seconds))
