"""All of a line's orders, shift by shift."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from solver.account.history import History, WorkedShift
from solver.account.ledger import Ledger
from solver.account.period import PeriodAccount
from solver.account.seen_stops import SeenStop, SeenStops
from solver.account.spells import Spell, charged, divided
from solver.results import Instant, Result
from solver.worktime import Clock


@dataclass(frozen=True)
class ShiftFigures(Result):
    """Shares are fractions, or null where the shift has nothing to judge them by."""

    name: str
    start: Instant
    end: Instant
    made: Annotated[int, Field(description="Good units, with those made after it and before the next shift.")]
    scrap: int
    availability: float | None
    performance: float | None
    quality: float | None
    oee: float | None


@dataclass(frozen=True)
class ShiftReport(Result):
    shifts: tuple[ShiftFigures, ...]


class LineAccount:
    def __init__(self, clock: Clock, now: float, history: History, ledgers: Sequence[Ledger]) -> None:
        self.clock, self.now, self.shifts = clock, now, history.shifts
        self._outages = [
            (clock.seconds(outage.since), clock.seconds(outage.until) if outage.until else float("inf"), outage)
            for outage in history.outages
        ]
        self._cuts = [shift.start for shift in self.shifts[1:]]
        self._spells = divided((spell for ledger in ledgers for spell in ledger.spells), self._cuts)
        self._scrap = charged((each for ledger in ledgers for each in ledger.scrap), self._cuts, self._spells)

    def shift_at(self, second: float) -> WorkedShift | None:
        """The latest to have begun by then."""
        return self.shifts[self._index(second)] if self.shifts and self.shifts[0].start <= second else None

    def period(
        self, first: WorkedShift, last: WorkedShift, stops: Iterable[SeenStop] = (), ahead: Sequence[Spell] = ()
    ) -> PeriodAccount:
        """From the start of one shift to the end of another, or of the work that followed it."""
        return self._period(first, last, SeenStops(stops), ahead)

    def report(self, since: float, until: float, stops: Iterable[SeenStop] = ()) -> ShiftReport:
        """The shifts that overlap this time. One that has only just begun is left out."""
        seen, rows = SeenStops(stops), []
        for shift, spells in zip(self.shifts, self._spells, strict=False):
            if since < shift.end and shift.start < until and (shift.start < self.now or any(s.units for s in spells)):
                period = self._period(shift, shift, seen, ())
                start, end = self.clock.at(shift.start), self.clock.at(shift.end)
                shares = period.availability, period.performance, period.quality, period.oee
                rows.append(ShiftFigures(shift.name, start, end, period.good, period.scrapped, *shares))
        return ShiftReport(tuple(rows))

    def first_worked(self, order_start: float) -> float:
        """The start of the first order, or of an earlier shift that has something to show."""
        used = (shift.start for shift, spells in zip(self.shifts, self._spells, strict=False) if spells)
        return min(order_start, next(used, order_start))

    def _period(self, first: WorkedShift, last: WorkedShift, stops: SeenStops, ahead: Sequence[Spell]) -> PeriodAccount:
        own = slice(self._index(first.start), self._index(last.start) + 1)
        spells = sorted((spell for part in self._spells[own] for spell in part), key=lambda spell: spell[:2])
        until = max([last.end, *(spell.start + spell.worked_s for spell in (*spells, *ahead))])
        outages = [outage for start, end, outage in self._outages if start < until and first.start < end]
        scrap = [each for part in self._scrap[own] for each in part]
        return PeriodAccount(self.clock, first.start, until, self.now, spells, ahead, scrap, outages, stops)

    def _index(self, second: float) -> int:
        return bisect_right(self._cuts, second)
