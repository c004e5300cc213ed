"""Puts a plan's overtime on the clock."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from solver.domain import Structure
from solver.errors import CaseError
from solver.language import tr
from solver.plans import Situation, capacity_of, evaluate, slots, unit_figures
from solver.worktime import DAY, Exact, Spans, joined, length, seconds_in, within

Booked = dict[date, Spans]  # seconds from the end of each date's last shift


def with_overtime_booked(situation: Situation, hours: Mapping[date, float] | None = None) -> Situation:
    """Books these hours for the running plan, or else what it asks for now. Later disruptions do not rebook it."""
    run = situation.run
    if run is None:
        return situation
    if hours and situation.workdays.whole_days:
        raise CaseError(
            "overtime: " + tr("hours by date need a calendar with shifts. Leave them out, or move to shifts.")
        )
    if hours is None and situation.minimises_expected_cost and situation.remaining:
        plan = evaluate(situation, run.structure, run.states)
        hours = plan.overtime if plan else {}
    if hours is None or situation.workdays.whole_days:
        return replace(situation, run=replace(run, overtime=_needed(situation, run.structure, run.states)))
    return replace(situation, run=replace(run, overtime=_placed(situation, run.structure, hours)))


def _needed(situation: Situation, structure: Structure, states: Mapping[str, str]) -> Booked | None:
    """What it takes to be on time if nothing breaks. None for a late plan, which works at the cap."""
    booked: Booked = {}
    if unit := unit_figures(situation, structure, states):
        capacity = capacity_of(situation, structure)
        if not capacity.on_time(unit.tenths):
            return None
        for (day, start, end, kind), _ in capacity.stints(unit.tenths):
            if kind == "optional":
                origin = situation.workdays.day(day).overtime_from
                booked[day] = joined([*booked.get(day, ()), (start - origin, end - origin)])
    return booked


def _placed(situation: Situation, structure: Structure, hours: Mapping[date, float]) -> Booked:
    """Each date's hours, less the order book's, within the cap. They begin once the plan can make units."""
    workdays, booked = situation.workdays, Booked()
    now, ready_at = workdays.clock.seconds(situation.now), capacity_of(situation, structure).ready_at if hours else None
    ready = workdays.clock.seconds(ready_at) if ready_at else now
    for day in (day for day in hours if day >= situation.today):
        ahead = list(slots(situation, max(now, workdays.begin(day)), workdays.begin(day + DAY)))
        wanted = round(seconds_in(hours[day])) - sum(s.end - s.start for s in ahead if s.kind == "booked")
        origin = workdays.day(day).overtime_from
        free = joined((s.start - origin, s.end - origin) for s in ahead if s.kind == "optional")
        if wanted > 0 and free:
            unusable = length(within(free, free[0][0], ready - origin))
            booked[day] = _part(free, max(0, min(unusable, length(free) - wanted)), wanted)
    return booked


def _part(spans: Spans, skipped: Exact, wanted: Exact) -> Spans:
    """So many seconds of these spans, after some that are skipped."""
    part = []
    for start, end in spans:
        if (first := start + max(0, skipped)) < (last := min(end, start + skipped + wanted)):
            part.append((first, last))
        skipped -= end - start
    return tuple(part)
