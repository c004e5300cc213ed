"""A period's output, its losses by reason, and its availability, performance, quality and OEE."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.account.history import Outage
from solver.account.seen_stops import SeenStops
from solver.account.spells import Output, Scrapped, Spell, charged, divided
from solver.language import shown, stock, tr
from solver.lazy import lazy
from solver.worktime import Clock

NO_REASON = stock("Failure, no reason given")
UNREPORTED = stock("Stop that nobody reported")
SLOW = stock("Slow running and short stops")
_STANDING = {"setup": stock("Set-up for a cover"), "changeover": stock("Changeover")}
_NO_PLAN = stock("No plan that can run")
_SLOWDOWN = stock("Recorded slowdown")
_SCRAP = stock("Scrap")
_LITTLE_S = 300  # so much may rest on the plan alone, and the figure still counts as counted


class Loss(NamedTuple):
    reason: str  # the same in every language
    machines: tuple[str, ...]
    seconds: float  # for which the line stood; 0 for a loss of speed or of quality
    units: float  # against the target

    @property
    def text(self) -> str:
        """The reason, for people."""
        kind, _, why = self.reason.partition(": ")
        return tr("Scrap: {reason}", reason=shown(why)) if kind == _SCRAP and why else shown(self.reason)


class Hour(NamedTuple):
    start: float
    end: float
    target: int
    made: int | None  # good units; None in the future
    due: float  # the part of the target whose time has passed
    counted: bool
    cost: float


class _Lost(NamedTuple):
    reason: str
    machine: str
    seconds: float
    units: float


@dataclass(frozen=True)
class PeriodAccount:
    """Of one shift, or of several in a row."""

    clock: Clock
    since: float
    until: float
    now: float
    spells: Sequence[Spell]
    ahead: Sequence[Spell]  # the rest of the period, if the running plan goes on
    scrap: Sequence[Scrapped]
    outages: Sequence[Outage]
    stops: SeenStops

    @lazy
    def output(self) -> Output:
        return Output.of(self.spells, self.scrap)

    @property
    def good(self) -> int:
        return self.output.units

    @property
    def scrapped(self) -> int:
        return sum(each.units for each in self.scrap)

    @property
    def target(self) -> int:
        return round(sum(spell.target for spell in (*self.spells, *self.ahead)))

    @property
    def target_so_far(self) -> int:
        return round(sum(spell.target for spell in self.spells))

    @property
    def estimated(self) -> bool:
        """Whether more than the last minutes rest on the plan alone."""
        return _is_estimate(self.spells)

    @lazy
    def planned_s(self) -> float:
        return sum(spell.planned_s for spell in self.spells)

    @lazy
    def stood_s(self) -> float:
        return min(self.planned_s, sum(loss.seconds for loss in self._lost))

    @property
    def availability(self) -> float | None:
        return 1 - self.stood_s / self.planned_s if self.planned_s else None

    @lazy
    def performance(self) -> float | None:
        """Against the applied plan's cycle."""
        unpaced_s = sum(spell.running_s for spell in self.spells if spell.planned_s and not spell.setup.cycle_s)
        running_s = self.planned_s - self.stood_s - unpaced_s
        ideal_s = sum(spell.progress * spell.setup.cycle_s for spell in self.spells)
        return round(ideal_s / running_s, 12) if running_s >= 1 else None

    @property
    def quality(self) -> float | None:
        made = self.good + self.scrapped
        return self.good / made if made else None

    @property
    def oee(self) -> float | None:
        """A line that never ran, or made nothing, has none of its time to show for it."""
        if self.availability is None or (self.performance is None and self.quality is not None):
            return None
        return self.availability * (self.performance or 0) * (1 if self.quality is None else self.quality)

    @property
    def outran_its_cycle(self) -> bool:
        """Whether its performance is over 100 % by more than a count's rounding explains."""
        made = sum(spell.progress for spell in self.spells)
        return self.performance is not None and self.performance >= 1.005 and made - made / self.performance > 1

    def hours(self) -> list[Hour]:
        """By the hours of the wall clock. They add up to the whole."""
        into_hour = (first := self.clock.at(self.since)).minute * 60 + first.second
        cuts = range(int(self.since) - into_hour + 3600, math.ceil(self.until), 3600)
        past, ahead = divided(self.spells, cuts), divided(self.ahead, cuts)
        scrap, hours, so_far = charged(self.scrap, cuts, past), [], 0.0
        for index, (start, end) in enumerate(pairwise([self.since, *cuts, self.until])):
            due, before = sum(spell.target for spell in past[index]), round(so_far)
            so_far += due + sum(spell.target for spell in ahead[index])
            output = Output.of(past[index], scrap[index])
            made = output.units if start < self.now or output.units else None
            hours.append(
                Hour(start, end, round(so_far) - before, made, due, not _is_estimate(past[index]), output.cost)
            )
        return hours

    @lazy
    def losses(self) -> list[Loss]:
        """By reason, the largest first."""
        lost = list(self._lost)
        short = sum(spell.target - spell.progress for spell in self.spells if spell.target)
        if (unexplained := short - sum(loss.units for loss in lost)) >= 1:
            lost.append(_Lost(SLOW, "", 0, unexplained))
        lost += [_Lost(": ".join(filter(None, [_SCRAP, s.reason])), s.machine, 0, s.units) for s in self.scrap]
        by_reason = defaultdict(list)
        for loss in lost:
            by_reason[loss.reason].append(loss)
        losses = (
            Loss(reason, _to_blame(alike), sum(loss.seconds for loss in alike), sum(loss.units for loss in alike))
            for reason, alike in by_reason.items()
        )
        shown = (loss for loss in losses if loss.seconds >= 1 or loss.units >= 0.5)
        return sorted(shown, key=lambda loss: (-loss.units, -loss.seconds))

    @lazy
    def _lost(self) -> list[_Lost]:
        """What the log and the signals explain."""
        return [loss for spell in self.spells if spell.activity != "unplanned" for loss in self._lost_in(spell)]

    def _lost_in(self, spell: Spell) -> Iterator[_Lost]:
        setup = spell.setup
        if spell.activity != "running":
            reason, machine = _STANDING.get(spell.activity), ""
            if reason is None:
                reason, machine = self._failure(spell, setup.failed) or (_NO_PLAN, "")
            yield _Lost(reason, machine, spell.seconds - spell.running_s, max(0, spell.target - spell.progress))
            return
        if (drag := spell.target - max(spell.expected, spell.progress)) > 1e-6:
            reason, machine = self._failure(spell, setup.partly_down) or (_SLOWDOWN, setup.most_slowed)
            yield _Lost(reason, machine, 0, drag)
        for machine, seconds in self.stops.unreported(spell) if spell.seconds else ():
            yield _Lost(UNREPORTED, machine, seconds, spell.expected * seconds / spell.seconds)

    def _failure(self, spell: Spell, machines: Sequence[str]) -> tuple[str, str] | None:
        """The reason and the machine of the earliest failure among these machines that lasts in the spell."""
        at = self.clock.at(math.floor(spell.start))
        for outage in self.outages:
            if outage.machine in machines and outage.since <= at and (not outage.until or at < outage.until):
                return outage.reason or NO_REASON, outage.machine
        return None


def _is_estimate(spells: Sequence[Spell]) -> bool:
    return sum(spell.seconds for spell in spells if spell.progress and not spell.counted) > _LITTLE_S


def _to_blame(lost: Sequence[_Lost]) -> tuple[str, ...]:
    """The machines with a share worth naming, the largest first."""
    units = defaultdict[str, float](float)
    for loss in lost:
        units[loss.machine] += loss.units
    least = 0.02 * sum(units.values())
    return tuple(name for name in sorted(units, key=lambda name: -units[name]) if name and units[name] >= least)
