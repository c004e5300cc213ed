"""The order's output in columns along the clock: by day, and for a short order by shift or by hour."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from solver import Plan, wording
from solver.plans import Situation
from solver.timeline import Spell, Timeline, daily_schedule, intervals_ahead
from solver.worktime import DAY, dates

Grain = Literal["hour", "shift", "day"]
_HOUR = timedelta(hours=1)
_LONGEST: dict[Grain, timedelta] = {"hour": 36 * _HOUR, "shift": 8 * DAY}
_MOST_DAYS = 1300


class ScheduleBar(NamedTuple):
    """`start` and `end` are where it is drawn, in the plant's local time. By `until`, its units are made."""

    label: str
    start: datetime
    end: datetime
    until: datetime
    made: int
    planned: int
    overtime: int  # of both
    off: bool  # it has no regular time


def wall(when: date) -> datetime:
    return when.replace(tzinfo=None) if isinstance(when, datetime) else datetime.combine(when, time())


def columns(timeline: Timeline, plan: Plan | None, running: Plan | None) -> tuple[Grain, list[ScheduleBar]]:
    """They reach to the due time too, unless that would leave a short order no room."""
    situation = timeline.situation
    grains: list[Grain] = ["hour", "shift"] if len(situation.workdays.calendar.shifts or ()) > 1 else ["hour"]
    if span := _span_of_work(timeline, [each for each in (plan, running) if each]):
        first, last = span
        for grain in grains:
            if last - first <= (longest := _LONGEST[grain]):
                due_fits = situation.due_at - first <= longest * 1.25
                last = max(last, situation.due_at) if due_fits else last + longest / 16
                return grain, _by_the_clock(timeline, plan, _edges(situation, grain, first, last))
    return "day", _by_day(timeline, plan, running)


def _span_of_work(timeline: Timeline, plans: list[Plan]) -> tuple[datetime, datetime] | None:
    """From the first unit to the last, if all that was made is known by the clock."""
    situation, ledger, workdays = timeline.situation, timeline.ledger, timeline.situation.workdays
    first = workdays.clock.at(ledger.recent[0].start) if ledger.recent else workdays.next_working(situation.start_at)
    if (
        workdays.whole_days
        or first is None
        or (ledger.days and (not ledger.recent or workdays.date_of(first) > min(ledger.days)))
    ):
        return None
    if situation.finished_at:
        return first, max(first, situation.finished_at)
    finishes = [plan.finish_at for plan in plans] or [situation.due_at]
    return None if None in finishes else (first, max([first, situation.now, *filter(None, finishes)]))


def _by_day(timeline: Timeline, plan: Plan | None, running: Plan | None) -> list[ScheduleBar]:
    situation, workdays = timeline.situation, timeline.situation.workdays
    rows = {row.day: row for row in daily_schedule(timeline, plan)[:_MOST_DAYS]}
    first, last = min(rows), max(rows)
    if running and running.finish and situation.remaining:  # a very late one would squeeze the rest
        last = max(last, min(running.finish, last + (last - first) / 2))
    return [
        ScheduleBar(
            wording.day(day, situation.today),
            wall(day),
            wall(day + DAY),
            workdays.end_of(day),
            *((row.made, row.planned, row.overtime) if (row := rows.get(day)) else (0, 0, 0)),
            off=not workdays.hours(day),
        )
        for day in dates(first, last)
    ]


def _edges(situation: Situation, grain: Grain, first: datetime, last: datetime) -> list[tuple[datetime, str]]:
    """Where each column begins, with its label, and where the last one ends."""
    workdays = situation.workdays
    if grain == "hour":
        start = first.replace(minute=0, second=0)
        hours = (workdays.instant(start + number * _HOUR) for number in range(-((start - last) // _HOUR) + 2))
        return [(hour, wording.moment(hour)) for hour in hours]
    edges = {first: "", workdays.instant(last + _HOUR): ""}
    for shift in workdays.shifts_between(first, last):
        edges[shift.start] = f"{wording.day(shift.day)}, {shift.name}"
        edges.setdefault(shift.end, f"{wording.day(shift.day)}, after the shift")
    for period in workdays.periods(first, last):
        if period.overtime:
            edges.setdefault(period.end, "")
    begun = [label for at, label in sorted(edges.items()) if at <= first and label]
    edges[first] = begun[-1] if begun else ""
    return sorted((at, label) for at, label in edges.items() if at >= first)


def _by_the_clock(timeline: Timeline, plan: Plan | None, edges: list[tuple[datetime, str]]) -> list[ScheduleBar]:
    situation, workdays = timeline.situation, timeline.situation.workdays
    ahead = list(map(Spell.of, intervals_ahead(situation, plan))) if plan else []
    seconds = [workdays.clock.seconds(at) for at, _ in edges]
    made, made_late = _shared(timeline.ledger.recent, seconds, situation.produced)
    planned, planned_late = _shared(ahead, seconds, situation.remaining)
    return [
        ScheduleBar(
            label,
            wall(start),
            wall(start) + (end - start),
            end,
            made[i],
            planned[i],
            min(made[i], made_late[i]) + min(planned[i], planned_late[i]),
            off=not workdays.regular_seconds(start, end),
        )
        for i, ((start, label), (end, _)) in enumerate(pairwise(edges))
    ]


def _shared(spells: list[Spell], edges: list[int], total: int) -> tuple[list[int], list[int]]:
    """Whole units between each two edges, adding up to the total; and those of them in overtime."""
    scale = total / (sum(spell.units for spell in spells) or 1)

    def between(some: Iterable[Spell]) -> list[int]:
        some = [spell for spell in some if spell.start < spell.end]
        by_edge = (sum(s.units * min(1, max(0, (edge - s.start) / (s.end - s.start))) for s in some) for edge in edges)
        return [after - before for before, after in pairwise(round(units * scale) for units in by_edge)]

    return between(spells), between(spell for spell in spells if spell.overtime)
