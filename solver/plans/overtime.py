"""With shifts, overtime is part of the plan: how much a cycle books, and what its time is then expected to cost."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import NamedTuple

import numpy as np

from solver.domain import Structure
from solver.lazy import lazy
from solver.plans.arrays import Floats, Ints, Mask
from solver.plans.chance import FailureRates, certain_days_late
from solver.plans.continuous import NOISE_S, ContinuousCapacity
from solver.plans.prices import LinePrices, late_cost_per_day
from solver.plans.situation import Situation
from solver.plans.time_ahead import Slot
from solver.worktime.workdays import DAY

STEP_S = 900  # people are asked for overtime in quarters of an hour
_WEIGHED_AT_ONCE = 100_000  # pairs of a cycle and an amount


class Hours(NamedTuple):
    """A row for each cycle, and a column for each amount of overtime that is weighed."""

    running: Floats
    spare: Floats


class BookingCapacity(ContinuousCapacity):
    """Books for the least expected cost or for `min_on_time` where those are asked for, and else what is needed."""

    def __init__(
        self, situation: Situation, structure: Structure, rates: FailureRates | None, *, as_booked: bool = False
    ) -> None:
        super().__init__(situation, structure, as_booked=as_booked)
        self._rates, self._prices = rates, LinePrices(situation.line)
        self._day_late = late_cost_per_day(situation) * situation.deadline_weight
        self._bookings: dict[int, float] = {}
        self._costs: dict[int, float] = {}

    def booked_s(self, tenths: int) -> float:
        if tenths not in self._bookings:
            self._book([tenths])
        return self._bookings[tenths]

    def books_for_safety(self, tenths: int) -> bool:
        """Whether its overtime is decided by something other than what it needs if nothing breaks."""
        return self._situation.minimises_expected_cost or self.booked_s(tenths) != self.needed_s(tenths)

    def slack_s(self, tenths: int) -> float | None:
        if not self.books_for_safety(tenths):
            return super().slack_s(tenths)
        spare_s = 3600 * float(self._hours([tenths], np.array([[self.booked_s(tenths)]])).spare[0, 0])
        return max(0, spare_s) if spare_s >= -2 * NOISE_S else None

    def overtime(self, tenths: int) -> dict[date, float]:
        """Hours from now on: what a plan of this cycle books, and what is booked already."""
        slots, by_date = self._booked_already(tenths), defaultdict[date, float](float)
        for leg, seconds in zip(self._legs, self._asked_for(tenths), strict=True):
            if seconds > NOISE_S and (seconds := leg.optional.available(seconds)):
                slots += leg.optional.slots_of(seconds)
        for slot in slots:
            by_date[slot.day] += float(slot.end - slot.start)
        return {day: round(seconds) / 3600 for day, seconds in sorted(by_date.items()) if round(seconds)}

    def expected_cost(self, tenths: int) -> float:
        """Of the line's time, its breakdowns, the booked overtime and lateness."""
        if tenths not in self._costs:
            self.foresee([tenths])
        return self._costs[tenths]

    def foresee(self, cycles: Iterable[int]) -> None:
        """Books and prices these cycles together, which is much faster than one by one."""
        if not (new := [tenths for tenths in cycles if tenths not in self._costs]):
            return
        self._book([tenths for tenths in new if tenths not in self._bookings])
        own = np.array([sum(self._asked_for(tenths)) for tenths in new])
        already = [float(sum(slot.end - slot.start for slot in self._booked_already(tenths))) for tenths in new]
        hours = self._hours(new, np.minimum(own, self._cap_s)[:, None])
        costs = self._cost_of_time(hours, (own + already)[:, None])[:, 0] + self._lateness(*(h[:, 0] for h in hours))
        self._costs.update(zip(new, costs.tolist(), strict=True))

    @lazy
    def _cap_s(self) -> float:
        """All the overtime that may be booked up to the deadline."""
        return sum(seconds for _, seconds in (*self._lengths, *self._reserve_lengths))

    @lazy
    def _steps(self) -> Floats:
        """The amounts that may be booked."""
        return np.append(np.arange(0, self._cap_s - NOISE_S, STEP_S), self._cap_s)

    def _book(self, cycles: list[int]) -> None:
        if not self._situation.minimises_expected_cost:
            self._bookings.update((tenths, self._least_booking(tenths)) for tenths in cycles)
            return
        steps, at_once = self._steps, max(1, _WEIGHED_AT_ONCE // len(self._steps))
        for some in (cycles[start : start + at_once] for start in range(0, len(cycles), at_once)):
            least = np.array([self._least_booking(tenths) for tenths in some])
            hours = self._hours(some, np.tile(steps, (len(some), 1)))
            allowed = steps >= np.where(least < math.inf, np.minimum(least - NOISE_S, self._cap_s), 0)[:, None]
            known = np.where(allowed, self._cost_of_time(hours, steps), np.inf)
            best = _least_sums(known, hours, self._lateness, self._is_convex(hours))
            self._bookings.update(zip(some, steps[best].tolist(), strict=True))

    def _is_convex(self, hours: Hours) -> Mask:
        """Where each further hour in hand saves less than the one before: beyond the mean loss to breakdowns."""
        if self._rates is None or self.bridge:
            return np.zeros(hours.spare.shape, dtype=bool)
        return hours.spare > hours.running * self._rates.lost_share

    def _least_booking(self, tenths: int) -> float:
        """What it needs to be on time, or the first step that reaches `min_on_time`, if any does."""
        needed, rates, least = self.needed_s(tenths), self._rates, self._situation.requirements.min_on_time
        if rates is None or not least or needed == math.inf:
            return needed
        amounts = np.append(needed, self._steps[self._steps > needed])
        running, spare = (hours[0] for hours in self._hours([tenths], amounts[None]))

        def reaches(index: int) -> bool:
            return rates.chance(running[index], spare[index]) >= least

        if reaches(0) or not reaches(-1):
            return needed
        return float(amounts[bisect_left(range(len(amounts)), True, key=reaches)])

    def _hours(self, cycles: list[int], amounts: Floats) -> Hours:
        """`amounts` has a row for each cycle, and in it the seconds of overtime to weigh."""
        unit_s = np.array([[self.unit_s(tenths)] for tenths in cycles])
        running = np.broadcast_to(self._quantity * unit_s, amounts.shape)
        if self.bridge:
            overtime = np.array([self._in_first_leg(tenths, row) for tenths, row in zip(cycles, amounts, strict=True)])
            covering = np.minimum(running, self._legs[0].certain.available(running.max()) + overtime)
            running = covering + (self._quantity - covering / unit_s) * self.unit_s(self.bridge.tenths)
        certain = sum(seconds for seconds, _ in (*self._lengths, *self._reserve_lengths))
        return Hours(running / 3600, (certain + amounts - running) / 3600 - self._standing_past_deadline_h)

    def _in_first_leg(self, tenths: int, amounts: Floats) -> Floats:
        ends = np.cumsum([0, *(pool.seconds for pool in self._pools(tenths))]).tolist()
        return np.interp(amounts, ends, [self._shares(tenths, end)[0] for end in ends])

    @lazy
    def _standing_past_deadline_h(self) -> float:
        """The regular hours from the deadline until work can begin, if it cannot begin before."""
        if self._by_deadline or self.ready_at is None:
            return 0
        return self._situation.workdays.regular_seconds(self._situation.deadline, self.ready_at) / 3600

    def _lateness(self, running_h: Floats, spare_h: Floats) -> Floats:
        day_h = self._situation.workdays.longest_day_h
        days = self._rates.days_late(running_h, spare_h, day_h) if self._rates else certain_days_late(spare_h, day_h)
        return days * self._day_late

    def _cost_of_time(self, hours: Hours, booked_s: Floats) -> Floats:
        lost_share = self._rates.lost_share if self._rates else 0
        paid_h = self.standing.seconds / 3600 + hours.running * (1 + lost_share)
        return paid_h * self._prices.regular_per_h + booked_s / 3600 * self._prices.booking_per_h

    def _asked_for(self, tenths: int) -> list[float]:
        """For each leg, the overtime that people are asked for. What is merely needed is rounded up to a step."""
        if self.books_for_safety(tenths):
            return self._shares(tenths, self.booked_s(tenths))
        if (needed := self.needed_s(tenths)) < math.inf:
            return self._shares(tenths, _in_steps(needed))
        shares = [0.0] * len(self._legs)
        for use in self._uses(tenths)[0]:
            shares[use.leg] += use.track.optional(use.seconds)
        last = max((leg for leg, seconds in enumerate(shares) if seconds), default=0)
        shares[last] += _in_steps(sum(shares)) - sum(shares)
        return shares

    def _booked_already(self, tenths: int) -> list[Slot]:
        """Up to the end of the date of its deadline or its finish."""
        if not (self._situation.book_overtime or self._as_booked):
            return []
        start, workdays = self._clock.seconds(self._situation.start_at), self._situation.workdays
        last = workdays.date_at(self._deadline - 1)
        till = workdays.begin(max(last, self.outlook(tenths).finish or last) + DAY)
        return [slot for slot, _ in self._ahead(till) if slot.kind == "booked" and slot.end > start]


def _in_steps(seconds: float) -> float:
    return math.ceil((seconds - NOISE_S) / STEP_S) * STEP_S


def _least_sums(known: Floats, hours: Hours, lateness: Callable[[Floats, Floats], Floats], convex: Mask) -> Ints:
    """For each row, the first column with the least sum of `known` and the lateness.

    Lateness is dear to work out, so only columns that could still win are tried: the first, and from then on the middle
    one. It never rises along a row, so each value found is a floor for those before it. And where the sum is `convex`,
    its least lies between the neighbours of the least that was found there.
    """
    found, rows, places = np.full(known.shape, np.nan), np.arange(len(known)), np.arange(known.shape[1])
    columns, winners = np.isfinite(known).argmax(axis=1), np.zeros(len(known), dtype=np.int64)
    while len(rows):
        found[rows, columns] = lateness(hours.running[rows, columns], hours.spare[rows, columns])
        tried = ~np.isnan(found[rows])
        sums = np.where(tried, known[rows] + found[rows], np.inf)
        best = sums.min(axis=1, keepdims=True)
        winners[rows] = np.argmax(sums <= best * (1 + 1e-12), axis=1)
        floors = known[rows] + np.fmax(0, np.fmax.accumulate(found[rows, ::-1], axis=1)[:, ::-1])
        posts = tried & convex[rows]
        least = np.where(posts, sums, np.inf).argmin(axis=1)[:, None]
        left = np.where(posts & (places < least), places, -1).max(axis=1, keepdims=True)
        right = np.where(posts & (places > least), places, len(places)).min(axis=1, keepdims=True)
        counted = (~tried & (floors <= best) & ~(convex[rows] & ((places < left) | (places > right)))).cumsum(axis=1)
        rows, counted = rows[counted[:, -1] > 0], counted[counted[:, -1] > 0]
        columns = (2 * counted > counted[:, -1:]).argmax(axis=1)
    return winners
