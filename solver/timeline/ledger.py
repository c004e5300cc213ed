"""The record of the present order: what was made on which day, at what cost, and under which plan."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from solver.plans import Interval, Plan, UnitFigures

# A count is plausible within the largest of these of the estimate: units, a share of it, and a share of the order.
_NEAR_UNITS, _NEAR_ESTIMATE, _NEAR_ORDER = 20, 0.2, 0.02
_DOUBT_LASTS = timedelta(hours=2)
_SPELL_S, _SPELLS = 1800, 500  # short spells are joined up to this length, and this many are kept


class Output(NamedTuple):
    units: int = 0
    overtime: int = 0  # of those units
    cost: float = 0  # of tools and energy
    kwh: float = 0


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


class Spell(NamedTuple):
    """Units made at an even pace between two Unix seconds."""

    start: float
    end: float
    units: float
    overtime: bool

    @classmethod
    def of(cls, interval: Interval) -> "Spell":
        _, start, end, kind = interval.slot
        return cls(float(start), float(end), float(interval.progress), kind != "regular")


class LastCount(NamedTuple):
    at: datetime
    produced: int
    estimate: int  # just before it, leaving implausible counts aside
    plausible: bool


@dataclass
class Ledger:
    days: dict[date, Output] = field(default_factory=dict)
    plans: list[AppliedPlan] = field(default_factory=list)
    readings: dict[date, CountReading] = field(default_factory=dict)
    forecast: Outcome | None = None  # as of the order's first plan
    spent_on_time: float = 0  # of the line and its covers, running or standing
    spent_on_resets: float = 0
    recent: list[Spell] = field(default_factory=list)  # for drawing a short order by shift or hour
    last_count: LastCount | None = None
    before_shift: int = 0  # the units made when the latest shift began
    paused: dict[str, "Ledger"] = field(default_factory=dict)  # of interrupted orders, by id; never changed in place
    _uncounted_s: float = 0  # of running since the last count
    _doubted: int = 0  # by how much implausible counts have moved the estimate
    _unconfirmed: dict[date, int] = field(default_factory=dict)  # units estimated since the last count
    _expected: float = 0  # the same, with parts of units

    def copy(self) -> "Ledger":
        return replace(
            self,
            days=dict(self.days),
            plans=list(self.plans),
            recent=list(self.recent),
            readings=dict(self.readings),
            _unconfirmed=dict(self._unconfirmed),
        )

    @property
    def total(self) -> Output:
        return Output(*map(sum, zip(*self.days.values(), strict=True)))

    @property
    def cost(self) -> float:
        """What the order has cost so far, on the basis of `order_cost`."""
        return self.total.cost + self.spent_on_time + self.spent_on_resets

    @property
    def estimated(self) -> int:
        """The units that nobody has counted yet."""
        return sum(self._unconfirmed.values())

    def estimate(self, interval: Interval, unit: UnitFigures) -> None:
        """Takes in what a running interval has made."""
        day, units, spell = interval.slot.day, interval.units, Spell.of(interval)
        self._expected += spell.units
        self._uncounted_s += spell.end - spell.start
        last, in_overtime = self.recent[-1] if self.recent else None, spell.overtime
        if last and (last.end, last.overtime) == (spell.start, in_overtime) and spell.end - last.start <= _SPELL_S:
            self.recent[-1] = Spell(last.start, spell.end, last.units + spell.units, in_overtime)
        else:
            self.recent.append(spell)
            del self.recent[:-_SPELLS]
        if units:
            self._add(day, Output(units, units * in_overtime, units * unit.cost, units * unit.kwh))
            self._unconfirmed[day] = self._unconfirmed.get(day, 0) + units

    def confirm(self, day: date, correction: int, unit: UnitFigures | None) -> None:
        """Shares a count's `correction` of the estimate among the days since the count before."""
        estimated = left = self.estimated
        if self._expected or day in self.readings:
            before = self.readings.get(day, CountReading())
            self.readings[day] = CountReading(before.counted + estimated + correction, before.expected + self._expected)
        for past, units in self._unconfirmed.items():
            share = max(-units, round(correction * units / left))
            self._scale(past, share)
            correction, left = correction - share, left - units
        if correction > 0:
            cost, kwh = (unit.cost, unit.kwh) if unit else (0, 0)
            self._add(day, Output(correction, 0, correction * cost, correction * kwh))
        for past in sorted(self.days, reverse=True) if correction < 0 else ():
            share = max(correction, -self.days[past].units)
            self._scale(past, share)
            correction -= share
        self._unconfirmed, self._expected = {}, 0

    def is_plausible(self, at: datetime, count: int, estimate: int, quantity: int) -> bool:
        """Whether it is near the estimate. Before any plan, so is whatever fits the order.

        An implausible count moves the estimate, but counts that follow on its heels are judged as if it had not: a
        machine's lifetime counter must not vouch for itself.
        """
        settled = self.last_count is None or at - self.last_count.at > _DOUBT_LASTS
        near = (
            abs(count - expected) <= max(_NEAR_UNITS, _NEAR_ESTIMATE * expected, _NEAR_ORDER * quantity)
            for expected in (estimate - self._doubted, *[estimate] * settled)
        )
        return any(near) or (not self.plans and estimate <= count <= quantity)

    def counted(self, at: datetime, count: int, estimate: int, plausible: bool) -> None:
        self._correct_recent(count - estimate)
        undoubted = max(0, estimate - self._doubted)
        self._doubted = 0 if plausible else count - undoubted
        self.last_count = LastCount(at, count, estimate if plausible else undoubted, plausible)

    def _correct_recent(self, correction: int) -> None:
        """Spreads a count's correction over the spells since the count before."""
        left = self._uncounted_s
        for index in reversed(range(len(self.recent))):
            if left <= 0:
                break
            spell = self.recent[index]
            share = min(left, spell.end - spell.start) / self._uncounted_s
            self.recent[index] = spell._replace(units=max(0, spell.units + correction * share))
            left -= spell.end - spell.start
        self._uncounted_s = 0

    def scrap(self, units: int) -> None:
        """Takes scrapped units off the latest days' output. Their cost stays."""
        for day in sorted(self.days, reverse=True):
            if not units:
                break
            old = self.days[day]
            good = max(0, old.units - units)
            units -= old.units - good
            self.days[day] = old._replace(units=good, overtime=min(good, old.overtime))
            if day in self._unconfirmed:
                self._unconfirmed[day] = min(good, self._unconfirmed[day])
        self._unconfirmed = {day: estimated for day, estimated in self._unconfirmed.items() if estimated}

    def followed_by(self, order: str | None, paused_as: str | None, waiting: Collection[str]) -> "Ledger":
        """The ledger of the next order: a new one, or the one that it had when it was interrupted."""
        known = self.paused | ({paused_as: replace(self, paused={})} if paused_as else {})
        ledger = known[order].copy() if order in known else Ledger()
        paused = {name: kept for name, kept in known.items() if name in waiting}
        return replace(ledger, paused=paused, before_shift=ledger.total.units)

    def keep_paused(self, waiting: Collection[str]) -> None:
        self.paused = {name: kept for name, kept in self.paused.items() if name in waiting}

    def move_instants(self, instant: Callable[[datetime], datetime]) -> None:
        """Converts every instant in the ledger, for a new time zone."""
        self.plans = [AppliedPlan(instant(since), plan) for since, plan in self.plans]
        self.last_count = self.last_count and self.last_count._replace(at=instant(self.last_count.at))
        self.paused = {name: kept.copy() for name, kept in self.paused.items()}
        for kept in self.paused.values():
            kept.move_instants(instant)

    def forget_readings(self) -> None:
        """Drops the counts that imply an availability, once the availability has changed."""
        self.readings = {}

    def _add(self, day: date, more: Output) -> None:
        old = self.days.get(day, Output())
        self.days[day] = Output(
            old.units + more.units, old.overtime + more.overtime, old.cost + more.cost, old.kwh + more.kwh
        )

    def _scale(self, day: date, units: int) -> None:
        if units:
            old = self.days[day]
            factor = (old.units + units) / old.units
            self.days[day] = Output(
                old.units + units, round(old.overtime * factor), old.cost * factor, old.kwh * factor
            )
