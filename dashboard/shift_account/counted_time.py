"""Cuts working time at every event and hour, and shares each count among the pieces since the count before."""

import threading
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from cachetools import LRUCache, cached

from dashboard.service import LineLog, LoggedEvent
from dashboard.signals import is_from_machine
from solver.domain import Count, Event
from solver.plans import Situation, booked_periods, unit_seconds
from solver.timeline import Timeline

_LATEST_COUNT = timedelta(days=14)  # how long after a period a count is still taken to correct it


@dataclass
class AccountedTime:
    """Working time in which nothing changed. Units are good or not: scrap is accounted apart."""

    start: float
    end: float
    situation: Situation  # at its start
    activity: str = "running"  # as `Timeline.activity`
    cycle_s: float = 0  # of the applied plan, as it was applied
    target: float = 0
    expected: float = 0  # with the failures and slowdowns that were recorded
    made: float = 0
    counted: bool = False  # else `made` is an estimate

    @property
    def seconds(self) -> float:
        return self.end - self.start


def accounted_times(log: LineLog, since: datetime, until: datetime, now: datetime) -> list[AccountedTime]:
    """The working time of this period, in pieces. Those after `now` have a target, and nothing made."""
    standing, latest = log.reaching(since).standing, min(now, until + _LATEST_COUNT)
    timeline = _timeline_at(log, since, standing).copy()
    walk = _Walk(timeline, _estimated_before(since, standing, timeline))
    for at, _, event in (each for each in standing if since < each.at <= latest):
        walk.run_to(min(at, until))
        walk.run_to(at, keep=False)
        walk.apply(event, keep=at <= until)
        if at >= until and event.type in ("count", "next_order", "switch"):
            break
    walk.run_to(min(now, until))
    past = len(walk.kept)
    walk.run_to(until)
    for future in walk.kept[past:]:
        future.made = 0
    return walk.kept


def _version(log: LineLog, since: datetime, standing: Sequence[LoggedEvent]) -> Hashable:
    return log.head.epoch, log.material, since, max((s.entry.number for s in standing if s.at <= since), default=0)


@cached(LRUCache(16), key=_version, lock=threading.Lock())
def _timeline_at(log: LineLog, since: datetime, standing: Sequence[LoggedEvent]) -> Timeline:
    """A screen asks for the same start after every count, and replaying a long order takes a while."""
    return log.replay(since, since)[0]


def _estimated_before(since: datetime, standing: Sequence[LoggedEvent], timeline: Timeline) -> float:
    """The units that the next count will speak of, but that lie before the period."""
    known = 0
    for at, _, event in standing:
        if at > since:
            break
        if event.type in ("count", "next_order"):
            known = event.produced if isinstance(event, Count) else 0
    return max(0, _progress(timeline.situation) - known)


def _progress(situation: Situation) -> float:
    return situation.produced + float(situation.part_made) * bool(situation.remaining)


class _Walk:
    def __init__(self, timeline: Timeline, estimated_before: float) -> None:
        self.timeline, self.kept = timeline, list[AccountedTime]()
        self._uncounted, self._estimated_elsewhere = list[AccountedTime](), estimated_before
        self._cycle_s = 0.0

    def run_to(self, end: datetime, *, keep: bool = True) -> None:
        timeline = self.timeline
        if end <= timeline.situation.now:
            return
        if not keep:
            before = _progress(timeline.situation)
            timeline.advance(end)
            self._estimated_elsewhere += _progress(timeline.situation) - before
            return
        for period in booked_periods(timeline.situation, timeline.situation.now, end):
            for start, stop in pairwise(_hours(period.start, period.end)):
                new = list(self._work(start, stop))
                self.kept += new
                self._uncounted += new
        timeline.advance(end)

    def apply(self, event: Event, *, keep: bool) -> None:
        before = _progress(self.timeline.situation)
        self.timeline.apply(event)
        if isinstance(event, Count):
            self._correct(_progress(self.timeline.situation) - before, event, keep)
        if event.type in ("count", "next_order", "switch"):
            self._uncounted, self._estimated_elsewhere = [], 0

    def _work(self, start: datetime, stop: datetime) -> Iterator[AccountedTime]:
        """A slice for each thing that the line did in this time."""
        timeline = self.timeline
        timeline.advance(start)
        situation = timeline.situation
        applied = [applied.plan.cycle_s for applied in timeline.ledger.plans[-1:]]
        self._cycle_s = min(filter(None, [*applied, timeline.cycle_s]), default=self._cycle_s)
        if situation.run is None and timeline.activity() != "changeover" and not (situation.produced or applied):
            self._cycle_s = 0
        for (_, first, last, _), activity, _, progress in timeline.advance(stop):
            if activity != "not_started" and self._cycle_s:
                possible = float((last - first) / unit_seconds(situation, round(self._cycle_s * 10)))
                target, made = 0 if activity == "changeover" else possible, float(progress)  # a changeover is planned
                yield AccountedTime(float(first), float(last), situation, activity, self._cycle_s, target, made, made)

    def _correct(self, correction: float, count: Count, keep: bool) -> None:
        """Shares a count's correction in proportion to the estimate. A lower count takes from the latest units."""
        estimated = self._estimated_elsewhere + sum(each.made for each in self._uncounted)
        shared = max(correction, -estimated) if estimated else 0
        for each in self._uncounted:
            each.made, each.counted = each.made * (1 + shared / estimated) if estimated else 0, True
        if (rest := correction - shared) > 0 and keep:  # made when the line was thought to stand
            situation = self.timeline.situation
            at = situation.workdays.clock.seconds(situation.now)
            if self._uncounted and not is_from_machine(count):
                at = int(self._uncounted[-1].end)
            self.kept.append(AccountedTime(at - 1, at - 1, situation, cycle_s=self._cycle_s, made=rest, counted=True))
        _take_back(self.kept, -rest)


def _take_back(kept: Sequence[AccountedTime], units: float) -> None:
    for each in reversed(kept) if units > 0 else ():
        taken = min(each.made, units)
        each.made, units = each.made - taken, units - taken


def _hours(start: datetime, end: datetime) -> Iterator[datetime]:
    """The start, each full hour, and the end."""
    while start < end:
        yield start
        start = start.replace(minute=0, second=0) + timedelta(hours=1)
    yield end
