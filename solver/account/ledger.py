"""The record of one order: its spells, its scrap, its plans and its counts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from solver.account.sharing import Uncounted, shared, taken_back
from solver.account.spells import Output, Scrapped, Spell
from solver.plans import Plan

# A count is plausible within the largest of these of the estimate: units, a share of it, and a share of the order.
_NEAR_UNITS, _NEAR_ESTIMATE, _NEAR_ORDER = 20, 0.2, 0.02
_DOUBT_LASTS = timedelta(hours=2)
_ON_ITS_HEELS, _FASTEST = timedelta(hours=1), 1.5  # of the plan's pace


class Outcome(NamedTuple):
    """Of a whole order. `cost` is on the basis of the cost to finish."""

    finish: date | None
    units: int
    cost: float
    kwh: float


class CountReading(NamedTuple):
    """The counts of one day against what was expected since the count before them."""

    counted: int = 0
    expected: float = 0


class AppliedPlan(NamedTuple):
    since: datetime
    plan: Plan  # with its figures as they were then
    resets: float = 0  # what changing to it cost


class LastCount(NamedTuple):
    at: datetime
    produced: int
    estimate: int  # just before it, leaving implausible counts aside
    plausible: bool


@dataclass(frozen=True)
class Ledger:
    since: float = 0  # when it last became the present order
    counted: tuple[Spell, ...] = ()
    uncounted: tuple[Spell, ...] = ()  # since the last count
    scrap: tuple[Scrapped, ...] = ()
    plans: tuple[AppliedPlan, ...] = ()
    forecast: Outcome | None = None  # as of the order's first plan
    readings: Mapping[date, CountReading] = field(default_factory=dict)
    last_count: LastCount | None = None
    doubted: int = 0  # by how much implausible counts have moved the estimate
    trusted: int = 0  # how many of the counted spells rest on plausible counts

    @property
    def spells(self) -> tuple[Spell, ...]:
        return self.counted + self.uncounted

    @property
    def total(self) -> Output:
        """Without the units that were made before the order came to this line."""
        return Output.of(self.spells, self.scrap)

    @property
    def estimated(self) -> int:
        """The units that nobody has counted yet."""
        return sum(spell.units for spell in self.uncounted)

    @property
    def spent_on_resets(self) -> float:
        return sum(applied.resets for applied in self.plans)

    def with_spells(self, spells: Sequence[Spell]) -> "Ledger":
        return replace(self, uncounted=(*self.uncounted, *spells)) if spells else self

    def with_plan(self, applied: AppliedPlan, now: float) -> "Ledger":
        resets = [Spell(now, now, "unplanned", spent=applied.resets)] if applied.resets else []
        return replace(self.with_spells(resets), plans=(*self.plans, applied))

    def is_plausible(self, at: datetime, count: int, estimate: int, quantity: int, cycle_s: float) -> bool:
        """Whether it is near the estimate, or follows on from a recent count. Before any plan, whatever fits the order.

        An implausible count moves the estimate, but counts that follow on its heels are judged as if it had not: a
        machine's lifetime counter must not vouch for itself.
        """
        last = self.last_count
        if last and last.plausible and cycle_s and at - last.at <= _ON_ITS_HEELS:
            most = _FASTEST * (at - last.at).total_seconds() / cycle_s
            if 0 <= count - (estimate - self.estimated) <= most + _NEAR_UNITS:
                return True
        settled = last is None or at - last.at > _DOUBT_LASTS
        near = (
            abs(count - expected) <= max(_NEAR_UNITS, _NEAR_ESTIMATE * expected, _NEAR_ORDER * quantity)
            for expected in (estimate - self.doubted, *[estimate] * settled)
        )
        return any(near) or (not self.plans and estimate <= count <= quantity)

    def with_count(self, count: LastCount, time: Uncounted, cleared: float) -> "Ledger":
        """`count.estimate` is what the order had just before. `cleared` is the part of a unit that it set aside."""
        correction = count.produced - count.estimate
        counted = self._corrected(time, correction, cleared)
        undoubted = max(0, count.estimate - self.doubted)
        return replace(
            self,
            counted=counted,
            uncounted=(),
            last_count=count if count.plausible else count._replace(estimate=undoubted),
            doubted=0 if count.plausible else count.produced - undoubted,
            trusted=len(counted) if count.plausible else min(self.trusted, len(counted)),
        )

    def _corrected(self, time: Uncounted, correction: int, cleared: float) -> tuple[Spell, ...]:
        """All spells, after a count that is this far from the estimate."""
        settled, spells = self.counted, self.uncounted
        if not correction:
            return (*settled, *(spell._replace(counted=True) for spell in spells))
        if self.estimated + correction < 0 and self.doubted > 0:  # the doubted counts were slips
            settled, spells = self.counted[: self.trusted], self.counted[self.trusted :] + spells
        elif settled and not any(spell.seconds for spell in spells) and time.since == time.now:  # counted again
            settled, spells = self.counted[:-1], self.counted[-1:] + spells
        units = sum(spell.units for spell in spells) + correction
        progress = sum(spell.progress for spell in spells) + correction - cleared
        new = shared(time._replace(spells=spells), max(0, units), max(0, progress))
        return (*(taken_back(settled, -units) if units < 0 else settled), *new)

    def with_reading(self, day: date, correction: int) -> "Ledger":
        """Notes how a count of this day compares with the estimate. Call it before `with_count`."""
        expected = sum(spell.expected for spell in self.uncounted)
        if not expected and day not in self.readings:
            return self
        before = self.readings.get(day, CountReading())
        reading = CountReading(before.counted + self.estimated + correction, before.expected + expected)
        return replace(self, readings={**self.readings, day: reading})

    def with_instants(self, instant: Callable[[datetime], datetime]) -> "Ledger":
        """For a new time zone."""
        return replace(
            self,
            plans=tuple(applied._replace(since=instant(applied.since)) for applied in self.plans),
            last_count=self.last_count and self.last_count._replace(at=instant(self.last_count.at)),
        )
