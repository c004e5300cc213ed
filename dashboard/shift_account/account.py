"""A period's output, its losses by reason, and its availability, performance and quality."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from dashboard.service import LineLog, Outage, outages
from dashboard.shift_account.counted_time import AccountedTime, accounted_times
from dashboard.signals import MachineStop, SourceKey, performers
from solver.domain import Scrap
from solver.lazy import lazy
from solver.worktime import Clock

NO_REASON = "Failure, no reason given"
UNREPORTED = "Stop that nobody reported"
SLOW = "Slow running and short stops"
_STANDING = {"setup": "Set-up for a cover", "changeover": "Changeover"}


class Loss(NamedTuple):
    reason: str
    machines: tuple[str, ...]
    seconds: float  # for which the line stood; 0 for a loss of speed or of quality
    units: float  # against the target


class Hour(NamedTuple):
    start: float
    end: float
    target: int
    made: int | None  # good units; None in the future
    due: float  # the part of the target whose time has passed
    counted: bool


class _Lost(NamedTuple):
    reason: str
    machine: str
    seconds: float
    units: float


def _to_blame(lost: Sequence[_Lost]) -> tuple[str, ...]:
    """The machines with a share worth naming, the largest first."""
    units = defaultdict[str, float](float)
    for loss in lost:
        units[loss.machine] += loss.units
    least = 0.02 * sum(units.values())
    return tuple(name for name in sorted(units, key=lambda name: -units[name]) if name and units[name] >= least)


@dataclass(frozen=True)
class Account:
    clock: Clock
    since: float
    until: float
    now: float
    times: Sequence[AccountedTime]
    outages: Sequence[Outage]
    stops: Sequence[tuple[SourceKey, MachineStop]]  # as the machines reported them
    scrap: Sequence[tuple[float, Scrap]]  # with the time at which it was made

    @classmethod
    def of(
        cls,
        log: LineLog,
        since: datetime,
        until: datetime,
        now: datetime,
        stops: Sequence[tuple[SourceKey, MachineStop]] = (),
    ) -> "Account":
        clock = log.timeline.situation.workdays.clock
        first, last = clock.seconds(since), clock.seconds(until)
        entered = (
            (at, event) for at, _, event in log.reaching(since).standing if isinstance(event, Scrap) and at <= now
        )
        dated = ((clock.seconds(log.timeline.situation.workdays.instant(s.made_at or at)), s) for at, s in entered)
        scrap = [(at, event) for at, event in dated if first <= at < last]
        parts = [each for each in accounted_times(log, since, until, now) if each.start >= first]
        return cls(clock, first, last, clock.seconds(now), parts, outages(log, since, min(now, until)), stops, scrap)

    def cut(self, until: float) -> "Account":
        """Ending earlier, where nothing was worked after that."""
        kept = [outage for outage in self.outages if self.clock.seconds(outage.since) < until]
        return replace(self, until=min(self.until, until), outages=kept)

    @lazy
    def past(self) -> list[AccountedTime]:
        return [each for each in self.times if each.start < self.now]

    @lazy
    def gross(self) -> float:
        return sum(each.made for each in self.past)

    @property
    def scrapped(self) -> int:
        return sum(event.units for _, event in self.scrap)

    @property
    def good(self) -> int:
        return max(0, round(self.gross) - self.scrapped)

    @property
    def target(self) -> int:
        return round(sum(each.target for each in self.times))

    @property
    def target_so_far(self) -> int:
        return round(sum(each.target for each in self.past))

    @property
    def estimated(self) -> bool:
        """Whether more than the last minutes rest on the plan alone."""
        return sum(each.seconds for each in self.past if each.made and not each.counted) > 300

    @lazy
    def planned_s(self) -> float:
        return sum(each.seconds for each in self.past)

    @lazy
    def running_s(self) -> float:
        return max(0, self.planned_s - sum(loss.seconds for loss in self.losses))

    @property
    def availability(self) -> float | None:
        return self.running_s / self.planned_s if self.planned_s else None

    @property
    def performance(self) -> float | None:
        """Against the applied plan's cycle."""
        return sum(each.made * each.cycle_s for each in self.past) / self.running_s if self.running_s >= 1 else None

    @property
    def quality(self) -> float | None:
        return self.good / round(self.gross) if round(self.gross) else None

    def hours(self) -> list[Hour]:
        """By the hours of the wall clock. Sums are rounded as they run, so that the hours add up to the whole."""
        into_hour = (first := self.clock.at(self.since)).minute * 60 + first.second
        edges = [self.since, *range(int(self.since) - into_hour + 3600, int(self.until), 3600), self.until]
        hours, target, made = [], 0.0, 0.0
        for start, end in pairwise(edges):
            inside = [each for each in self.times if start <= each.start < end]
            before = round(target), round(made)
            target, made = target + sum(s.target for s in inside), made + sum(s.made for s in inside)
            good = round(made) - before[1] - sum(event.units for at, event in self.scrap if start <= at < end)
            due = sum(each.target for each in inside if each.start < self.now)
            counted = sum(each.seconds for each in inside if each.made and not each.counted) <= 300
            hours.append(Hour(start, end, round(target) - before[0], good if start < self.now else None, due, counted))
        return hours

    @lazy
    def losses(self) -> list[Loss]:
        """The period's losses by reason, the largest first."""
        lost = [loss for each in self.past for loss in self._lost(each)]
        unexplained = sum(each.target for each in self.past) - self.gross - sum(loss.units for loss in lost)
        lost += [_Lost(SLOW, "", 0, unexplained)] if unexplained >= 1 else []
        lost += [
            _Lost(": ".join(filter(None, ["Scrap", s.reason])), s.machine or "", 0, s.units) for _, s in self.scrap
        ]
        by_reason = defaultdict(list)
        for loss in lost:
            by_reason[loss.reason].append(loss)
        losses = (
            Loss(reason, _to_blame(alike), sum(loss.seconds for loss in alike), sum(loss.units for loss in alike))
            for reason, alike in by_reason.items()
        )
        shown = (loss for loss in losses if loss.seconds >= 1 or loss.units >= 0.5)
        return sorted(shown, key=lambda loss: (-loss.units, -loss.seconds))

    def _lost(self, part: AccountedTime) -> Iterator[_Lost]:
        situation = part.situation
        if part.activity in _STANDING:
            yield _Lost(_STANDING[part.activity], "", part.seconds, part.target)
        elif part.activity != "running":
            reason, machine = self._failure(part, situation.failed) or ("No plan that can run", "")
            yield _Lost(reason, machine, part.seconds, part.target)
        elif part.seconds:
            if (drag := part.target - part.expected) > 1e-6:
                slowed = max(situation.conditions, key=lambda name: situation.condition(name).slowdown, default="")
                reason, machine = self._failure(part, list(situation.conditions)) or ("Recorded slowdown", slowed)
                yield _Lost(reason, machine, 0, drag)
            for machine, seconds in self._unreported(part):
                yield _Lost(UNREPORTED, machine, seconds, part.expected * seconds / part.seconds)

    def _failure(self, part: AccountedTime, machines: Sequence[str]) -> tuple[str, str] | None:
        """The reason and the machine of the earliest failure among these machines that lasts in this slice."""
        at = part.situation.now
        lasting = (o for o in self.outages if o.machine in machines and o.since <= at and (not o.until or at < o.until))
        return next(((outage.reason or NO_REASON, outage.machine) for outage in lasting), None)

    def _unreported(self, part: AccountedTime) -> Iterator[tuple[str, float]]:
        """Unrecorded stops of the last operation, each with the machine to blame: a fault, else the first to stop."""
        if not (stops := self._stops_by_day.get(part.start // 86_400)):
            return
        situation, in_use = part.situation, list(performers(part.situation).values())
        last, count = in_use[-1], situation.line.by_id[in_use[-1]].count
        for key, stop in stops:
            seconds = min(stop.until, part.end) - max(stop.since, part.start)
            if key.machine != last or seconds <= 0 or (key.unit and situation.working(last) < count):
                continue
            machines = count if key.unit else 1
            if stop.kind == "fault" or stop.until - stop.since > part.cycle_s * machines:  # else a wait for the line
                soon = stop.since + part.cycle_s
                causes = [(k, s) for k, s in stops if k.machine in in_use and s.since <= soon and stop.since < s.until]
                first, _ = min(causes, key=lambda cause: (cause[1].kind != "fault", cause[1].since))
                yield first.machine, seconds / machines

    @lazy
    def _stops_by_day(self) -> dict[float, list[tuple[SourceKey, MachineStop]]]:
        """For the slices that start on each day, the stops that may concern them."""
        by_day = defaultdict(list)
        for key, stop in self.stops:
            first, last = (
                int(at // 86_400) for at in (max(stop.since, self.since) - 3600, min(stop.until, self.until))
            )
            for day in range(first, last + 1) if stop.kind != "silent" else ():
                by_day[float(day)].append((key, stop))
        return by_day
