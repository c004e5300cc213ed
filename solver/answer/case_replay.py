"""Plays a case through, replanning at the start and after each day's events."""

from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any

from solver.answer.solving import DEFAULT_TIME_LIMIT, DEFAULT_TOLERANCE, Answer, stages, with_warnings
from solver.domain import Case, Event, as_json, plan_event
from solver.plans import Plan, Situation
from solver.search import Budget
from solver.timeline import ScheduleRow, Timeline, daily_schedule, in_time_order


@dataclass(frozen=True)
class ReplayStep:
    """The answer after these events. Its recommended plan, if it has one, was applied."""

    at: datetime
    events: tuple[Event, ...]
    answer: Answer
    situation: Situation  # before that plan


@dataclass(frozen=True)
class Replay:
    steps: tuple[ReplayStep, ...]
    schedule: tuple[ScheduleRow, ...]

    def to_dict(self) -> dict[str, Any]:
        steps = [
            {
                "at": step.at.replace(tzinfo=None).isoformat(),
                "events": [as_json(event) for event in step.events],
                **step.answer.to_dict(),
            }
            for step in self.steps
        ]
        return {"steps": steps, "schedule": [row.to_dict() for row in self.schedule]}


def replay_case(case: Case) -> Replay:
    """Where no plan is admissible, the running one carries on."""
    events = in_time_order(case)
    begin = Timeline(case.model_copy(update={"calendar": case.first_calendar, "events": ()})).situation
    timeline = Timeline(case, until=begin.now)
    steps = [_replan(timeline, tuple(event for at, _, event in events if at <= begin.now))]
    later = [(at, event) for at, _, event in events if at > begin.now]
    for _, entries in groupby(later, key=lambda entry: begin.workdays.date_of(entry[0])):
        of_the_day = list(entries)
        for at, event in of_the_day:
            timeline.apply(event, at)
        steps.append(_replan(timeline, tuple(event for _, event in of_the_day)))
    last = steps[-1].answer
    return Replay(tuple(steps), tuple(daily_schedule(timeline, _followed(last, timeline.situation) or last.current)))


def _followed(answer: Answer, situation: Situation) -> Plan | None:
    """As in the article, each day takes the optimum. A line that minimises the expected cost follows the advice."""
    return answer.advice if situation.minimises_expected_cost else answer.recommended


def _replan(timeline: Timeline, events: tuple[Event, ...]) -> ReplayStep:
    situation, now = timeline.situation, timeline.situation.now
    *_, answer = stages(situation, Budget(DEFAULT_TIME_LIMIT), DEFAULT_TOLERANCE)
    answer = with_warnings(answer, timeline)
    if plan := _followed(answer, situation):
        overtime = plan.overtime if situation.requirements.min_on_time else None
        timeline.apply(plan_event(plan.structure, plan.states, overtime).dated(now))
    return ReplayStep(now, events, answer, situation)
