"""Where the order stands, and where it is heading."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from solver.plans.capacity import Capacity, DayPlan
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.timeline.ledger import Ledger
from solver.timeline.timeline import Timeline
from solver.worktime.workdays import DAY, dates

_SHORTFALL = 0.02  # a count within this share of the estimate is no evidence
_DAYS_IN_A_ROW, _DAYS_AVERAGED = 3, 5


class ScheduleRow(NamedTuple):
    day: date
    hours: float
    made: int
    planned: int
    overtime: int  # of the units made and planned
    cumulative: int


def tenths_of(plan: Plan) -> int:
    return round(plan.cycle_s * 10)


def days_ahead(situation: Situation, plan: Plan) -> list[DayPlan]:
    return Capacity(situation, plan.structure).schedule(tenths_of(plan))


def schedule(timeline: Timeline, plan: Plan | None) -> list[ScheduleRow]:
    """Every date of the order: what was made, then what this plan would make."""
    situation, past = timeline.situation, timeline.ledger.days
    ahead = {entry.day: entry for entry in days_ahead(situation, plan)} if plan else {}
    rows, cumulative = [], 0
    for day in dates(min([situation.order.start, *past]), max([situation.order.due, *past, *ahead])):
        made, made_late = past[day][:2] if day in past else (0, 0)
        _, regular, overtime = ahead.get(day, (day, 0, 0))
        cumulative += made + regular + overtime
        hours = situation.workdays.hours(day)
        rows.append(ScheduleRow(day, hours, made, regular + overtime, made_late + overtime, cumulative))
    return rows


def units_ahead(situation: Situation) -> int:
    """Against the even pace that would finish just on the due date. Negative when behind."""
    workdays, order = situation.workdays, situation.order
    today, elapsed = workdays.locate(situation.now)
    hours = {day: workdays.hours(day) for day in workdays.working(order.start, order.due)}
    gone = sum(h if day < today else min(h, elapsed / 3600) for day, h in hours.items() if day <= today)
    return situation.produced - round(order.quantity * gone / (sum(hours.values()) or 1))


def working_days_early(situation: Situation, finish: date) -> int:
    """Negative when late."""
    due, working = situation.order.due, situation.workdays.working
    return len(list(working(finish + DAY, due))) - len(list(working(due + DAY, finish)))


def implied_availability(timeline: Timeline) -> float | None:
    """What the counts imply, once they have fallen short of the estimate on several days in a row."""
    readings = [reading for reading in timeline.ledger.readings.values() if reading.expected >= 1][-_DAYS_AVERAGED:]
    short = [reading.counted < reading.expected * (1 - _SHORTFALL) - 1 for reading in readings]
    if short[-_DAYS_IN_A_ROW:].count(True) < _DAYS_IN_A_ROW:
        return None
    run = readings[len(short) - [*reversed(short), False].index(False) :]
    share = sum(reading.counted for reading in run) / sum(reading.expected for reading in run)
    return max(0.01, round(timeline.situation.line.availability * share, 2))


@dataclass(frozen=True)
class Outcome:
    """Of a whole order. Cost and energy follow the model's figures for each unit as it was made."""

    finish: date | None
    units: int
    cost: float
    kwh: float


def outcomes(ledger: Ledger) -> tuple[Outcome | None, Outcome]:
    """As first planned, and as it went."""
    total = ledger.total
    finish = max((day for day, output in ledger.days.items() if output.units), default=None)
    return ledger.forecast and Outcome(*ledger.forecast), Outcome(finish, total.units, total.cost, total.kwh)


def if_nothing_changes(timeline: Timeline, running: Plan | None) -> list[tuple[date, int]]:
    """Units made by the end of each working day, with no more overtime than the running plan has booked."""
    situation, run = timeline.situation, timeline.situation.run
    if running is None or run is None:
        return [(day, situation.produced) for day in situation.workdays.working(situation.today, situation.order.due)]
    if any(assignment.mode == "wait" for assignment in run.structure):  # the timeline would wait for ever
        rows = schedule(timeline, running)
        return [(row.day, row.cumulative) for row in rows if row.planned]
    ahead, totals = timeline.copy(), []
    last = max(situation.order.due, situation.today) + 60 * DAY
    for day in situation.workdays.working(max(situation.today, situation.order.start), last):
        ahead.advance(situation.workdays.instant(day + DAY))
        totals.append((day, ahead.situation.produced))
        if not ahead.situation.remaining:
            break
    return totals


def lacks_booked_overtime(timeline: Timeline, running: Plan | None) -> bool:
    """Whether the running plan is on time only with more overtime than was booked when it was applied."""
    if running is None or running.violations or not running.overtime_h:
        return False
    situation = timeline.situation
    on_due = [units for day, units in if_nothing_changes(timeline, running) if day <= situation.order.due]
    return max(on_due, default=0) < situation.order.quantity
