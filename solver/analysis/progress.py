"""Where the order stands, and where it is heading."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from solver import wording
from solver.plans.ahead import worked_slots
from solver.plans.capacity import DayPlan
from solver.plans.layout import capacity_of
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.plans.structures import bridge_end
from solver.timeline.ledger import LastCount, Ledger
from solver.timeline.plan_changes import with_overtime_booked
from solver.timeline.timeline import Timeline
from solver.worktime.days import DAY
from solver.worktime.workdays import dates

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
    return capacity_of(situation, plan.structure).schedule(tenths_of(plan))


def schedule(timeline: Timeline, plan: Plan | None) -> list[ScheduleRow]:
    """Every date of the order: what was made, then what this plan would make."""
    situation, past = timeline.situation, timeline.ledger.days
    ahead = {entry.day: entry for entry in days_ahead(situation, plan)} if plan else {}
    rows, cumulative = [], 0
    for day in dates(min([situation.start_day, *past]), max([situation.start_day, situation.due_day, *past, *ahead])):
        made, made_late = past[day][:2] if day in past else (0, 0)
        _, regular, overtime = ahead.get(day, (day, 0, 0))
        cumulative += made + regular + overtime
        hours = situation.workdays.hours(day)
        rows.append(ScheduleRow(day, hours, made, regular + overtime, made_late + overtime, cumulative))
    return rows


def units_ahead(situation: Situation) -> int:
    """Against the even pace that would finish just on the due date. Negative when behind."""
    regular, start, due = situation.workdays.regular_seconds, situation.start_at, situation.due_at
    gone = regular(start, min(situation.now, due)) / (regular(start, due) or 1)
    return situation.produced - round(situation.order.quantity * gone)


def working_days_early(situation: Situation, finish: date) -> int:
    """Negative when late."""
    due, working = situation.due_day, situation.workdays.working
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


def if_nothing_changes(timeline: Timeline, running: Plan | None, instants: Iterable[datetime]) -> list[int]:
    """Units made by each instant until the order is done, with no more overtime than has been booked."""
    situation, totals = timeline.situation, []
    made_by = _as_planned(situation, running) if running and _needs_a_repair(situation) else _as_run(timeline.copy())
    for instant in instants:
        totals.append(made_by(instant))
        if totals[-1] >= situation.order.quantity:
            break
    return totals


def _as_run(timeline: Timeline) -> Callable[[datetime], int]:
    def made_by(instant: datetime) -> int:
        timeline.advance(instant)
        return timeline.situation.produced

    return made_by


def _as_planned(situation: Situation, plan: Plan) -> Callable[[datetime], int]:
    seconds, units = [0.0], [float(situation.produced + situation.part_made)]
    for (_, start, end, _), unit_s in capacity_of(situation, plan.structure).stints(tenths_of(plan)):
        seconds += [float(start), float(end)]
        units += [units[-1], units[-1] + float(end - start) / unit_s]
    curve, quantity = (np.array(seconds), np.array(units)), situation.order.quantity

    def made_by(instant: datetime) -> int:
        if plan.finish_at and plan.finish_at <= instant:
            return quantity
        return min(quantity - 1, int(np.interp(situation.workdays.clock.seconds(instant), *curve) + 1e-6))

    return made_by


def lacks_booked_overtime(timeline: Timeline, running: Plan | None) -> bool:
    """Whether the running plan is on time only with more overtime than was booked when it was applied."""
    if running is None or running.violations or not running.overtime_h:
        return False
    situation = timeline.situation
    if _needs_a_repair(situation):
        rebooked = with_overtime_booked(situation)
        return _booked_s(situation) < _booked_s(rebooked) - 1
    ahead = timeline.copy()
    ahead.advance(situation.deadline)
    return ahead.situation.remaining > 0


def _booked_s(situation: Situation) -> float:
    seconds = situation.workdays.clock.seconds
    ahead = worked_slots(situation, seconds(situation.now), seconds(situation.deadline))
    return float(sum(slot.end - slot.start for slot in ahead if slot.kind != "regular"))


def _needs_a_repair(situation: Situation) -> bool:
    """Whether the running plan counts on a repair, which the timeline would wait for in vain."""
    structure = situation.run.structure if situation.run else ()
    return any(assignment.mode == "wait" for assignment in structure) or bridge_end(situation, structure) is not None


def last_count(timeline: Timeline) -> LastCount | None:
    """Of the present order."""
    return timeline.ledger.last_count


def is_counted(timeline: Timeline) -> bool:
    """Whether the units made rest on a count, with nothing estimated since."""
    return timeline.ledger.last_count is not None and not timeline.ledger.estimated


def made_before_shift(timeline: Timeline) -> int:
    """The order's total when the latest shift began. At the very start of a shift, that is the one before."""
    return min(timeline.ledger.before_shift, timeline.situation.produced)


def is_implausible(timeline: Timeline, count: int) -> bool:
    """Whether this count, taken now, would be far from the estimate."""
    situation = timeline.situation
    return not timeline.ledger.is_plausible(situation.now, count, situation.produced, situation.order.quantity)


def is_late(situation: Situation, plan: Plan) -> bool:
    """Whether it ends after the order's own due time."""
    return plan.finish_at is None or plan.finish_at > situation.due_at


def finish_text(situation: Situation, plan: Plan) -> str:
    """With shifts, with its time of day."""
    return wording.finish(plan.finish if situation.workdays.whole_days else plan.finish_at, situation.today)


def warnings(timeline: Timeline) -> tuple[str, ...]:
    """About the last count, if it was implausible. The next plausible one clears it."""
    last = timeline.ledger.last_count
    if last is None or last.plausible:
        return ()
    side = "above" if last.produced > last.estimate else "below"
    return (
        f"The count of {last.produced:,} on {wording.moment(last.at)} is far {side} the estimate of {last.estimate:,}. "
        "A count is the total of good units for this order: count again if that is not what was meant.",
    )
