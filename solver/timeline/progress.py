"""Where the order stands, and where it is heading."""

from collections import Counter, deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from solver import wording
from solver.account import Outcome
from solver.domain import plan_event
from solver.errors import CaseError
from solver.language import plural, tr
from solver.plans import (
    TIME_RULES,
    Interval,
    Plan,
    Situation,
    booked_periods,
    bridge_end,
    capacity_of,
    cost_of_lateness,
    evaluate,
    evaluator_of,
    likely_day,
    worked_slots,
)
from solver.results import Result
from solver.timeline.accounts import daily_output
from solver.timeline.booking import with_overtime_booked
from solver.timeline.effects import after_event
from solver.timeline.timeline import Timeline
from solver.worktime import DAY, dates

_SHORTFALL = 0.02  # a count within this share of the estimate is no evidence
_DAYS_IN_A_ROW, _DAYS_AVERAGED = 3, 5


@dataclass(frozen=True)
class ScheduleRow(Result):
    day: date
    hours: float
    made: int
    planned: int
    overtime: int  # of the units made and planned
    cumulative: int


def tenths_of(plan: Plan) -> int:
    return round(plan.cycle_s * 10)


def intervals_ahead(situation: Situation, plan: Plan) -> list[Interval]:
    """What this plan would make from now on, with its overtime."""
    evaluator = evaluator_of(situation, plan.structure, plan.states, as_booked=plan.as_booked)
    return (evaluator.capacity if evaluator else capacity_of(situation, plan.structure)).intervals(tenths_of(plan))


def daily_schedule(timeline: Timeline, plan: Plan | None) -> list[ScheduleRow]:
    """Every date of the order: what was made, then what this plan would make."""
    situation, past = timeline.situation, daily_output(timeline)
    planned, in_overtime = Counter[date](), Counter[date]({day: output.overtime for day, output in past.items()})
    for interval in intervals_ahead(situation, plan) if plan else ():
        planned[interval.slot.day] += interval.units
        if interval.slot.kind != "regular":
            in_overtime[interval.slot.day] += interval.units
    rows, cumulative = [], situation.produced - sum(output.units for output in past.values())
    for day in dates(min([situation.start_day, *past]), max([situation.start_day, situation.due_day, *past, *planned])):
        made = past[day].units if day in past else 0
        cumulative += made + planned[day]
        rows.append(ScheduleRow(day, situation.workdays.hours(day), made, planned[day], in_overtime[day], cumulative))
    return rows


def units_ahead(situation: Situation) -> int:
    """The units made beyond an even pace from start to due time. Negative when behind."""
    regular, start, due = situation.workdays.regular_seconds, situation.start_at, situation.due_at
    gone = regular(start, min(situation.now, due)) / (regular(start, due) or 1)
    order = situation.order
    return situation.produced - order.made - round((order.quantity - order.made) * gone)


def working_days_early(situation: Situation, finish: date) -> int:
    """The working days between this finish and the due date. Negative when late."""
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


def outcomes(timeline: Timeline) -> tuple[Outcome | None, Outcome]:
    """As first planned, and as it went."""
    total, finish = timeline.ledger.total, max(daily_output(timeline), default=None)
    return timeline.ledger.forecast, Outcome(
        finish, total.units, total.cost + cost_of_lateness(timeline.situation), total.kwh
    )


def if_nothing_changes(timeline: Timeline, running: Plan | None, instants: Sequence[datetime]) -> list[int]:
    """Units made by each of these rising instants, until the order is done.

    That is with the overtime that has been booked, or, for a plan that counts on a repair, with what it needs.
    """
    situation = timeline.situation
    if running and _needs_a_repair(situation):
        ahead = deque(intervals_ahead(situation, running))
    else:
        ahead = deque(timeline.copy().advance(instants[-1]))
    totals, made = [], situation.produced
    for second in map(situation.workdays.clock.seconds, instants):
        while ahead and ahead[0].slot.end <= second:
            made += ahead.popleft().units
        totals.append(made + (ahead[0].units_by(second) if ahead else 0))
        if totals[-1] >= situation.order.quantity:
            break
    return totals


def lacks_booked_overtime(situation: Situation, running: Plan | None) -> bool:
    """Whether the running plan keeps its time only with more overtime than was booked when it was applied."""
    if running is None:
        return False
    if not situation.workdays.whole_days:
        rebooked = evaluate(situation, running.structure, running.states) if running.broken & TIME_RULES else None
        return rebooked is not None and not rebooked.broken
    if running.violations or not running.overtime_h:
        return False
    if _needs_a_repair(situation):
        return _booked_s(situation) < _booked_s(with_overtime_booked(situation)) - 1
    ahead = Timeline.starting_from(situation)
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


def is_counted(timeline: Timeline) -> bool:
    """Whether the units made rest on a count, with nothing estimated since."""
    return timeline.ledger.last_count is not None and not timeline.ledger.estimated


def is_late(situation: Situation, plan: Plan) -> bool:
    """Whether it ends after the order's own due time."""
    return plan.finish_at is None or plan.finish_at > situation.due_at


def finish_text(situation: Situation, plan: Plan, *, likely: bool = True) -> str:
    """The plan's finish in words: a day, and with shifts also the time. It is the likely one where that is known."""
    if likely and plan.likely_finish_at and plan.likely_finish_at != plan.finish_at:
        when = likely_day(situation, plan) if situation.workdays.whole_days else plan.likely_finish_at
        # Translators: an estimated date and time.
        return tr("about {when}", when=wording.moment(when, situation.today))
    return wording.moment(plan.finish if situation.workdays.whole_days else plan.finish_at, situation.today)


def overtime_ends(situation: Situation, plan: Plan) -> dict[date, datetime]:
    """When the plan's overtime ends on each date that has some."""
    if not plan.as_booked:
        with suppress(CaseError):  # a way out's plan may not fit the line as it is
            situation = after_event(
                situation, plan_event(plan.structure, plan.states, plan.overtime).dated(situation.now)
            )
    if plan.overtime is None:
        till = situation.workdays.end_of(plan.finish or situation.today)
    else:
        till = situation.workdays.end_of(max(plan.overtime, default=situation.today))
    periods = (period for period in booked_periods(situation, situation.now, till) if period.overtime)
    ends = {period.day: period.end for period in periods if plan.overtime is None or period.day in plan.overtime}
    if situation.run and situation.run.overtime is None and plan.finish_at:  # at the cap, until it is done
        return {day: min(end, plan.finish_at) for day, end in ends.items()}
    return ends


def overtime_text(situation: Situation, plan: Plan, most: int = 10) -> str:
    """The plan's overtime by the clock, as in "today until 23:30, Tue 3 Mar until 00:00". Empty without any."""
    said = []
    for day, end in overtime_ends(situation, plan).items():
        clock = f"{end + timedelta(seconds=59):%H:%M}"
        said.append(
            tr("today until {time}", time=clock)
            if day == situation.today
            else tr("{day} until {time}", day=wording.day(day, situation.today), time=clock)
        )
    rest = len(said) - most
    return wording.commas(
        *said[:most], rest > 0 and plural(rest, "and on {count} more day", "and on {count} more days")
    )


def count_warnings(timeline: Timeline) -> tuple[str, ...]:
    """A warning if the last count was implausible. The next plausible count clears it."""
    last = timeline.ledger.last_count
    if last is None or last.plausible:
        return ()
    said = {
        "units": wording.whole(last.produced),
        "when": wording.moment(last.at),
        "estimate": wording.whole(last.estimate),
    }
    if last.produced > last.estimate:
        doubt = tr("The count of {units} on {when} is far above the estimate of {estimate}.", **said)
    else:
        doubt = tr("The count of {units} on {when} is far below the estimate of {estimate}.", **said)
    mend = tr("A count is the total of good units for this order: count again if that is not what was meant.")
    return (wording.sentences(doubt, mend),)
