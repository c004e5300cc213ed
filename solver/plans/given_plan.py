"""The figures of one given plan."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from solver.domain import State, Structure
from solver.language import current, tr
from solver.plans.evaluator import PlanEvaluator
from solver.plans.plan import Plan
from solver.plans.rules import violations
from solver.plans.situation import Run, Situation
from solver.plans.stations import Station, UnitFigures, build_stations
from solver.plans.structures import hindrance, state_keys, with_waits

_MOST_KEPT = 16  # plans of one situation


def stopped_by(situation: Situation, structure: Structure) -> str | None:
    """Why the line cannot run under this structure, if it cannot."""
    covered = {assignment.machine for assignment in structure}
    for machine in situation.failed:
        if machine not in covered:
            return tr("{machine} has failed and nothing covers it", machine=situation.line.label(machine))
    first = next(filter(None, (hindrance(situation, assignment) for assignment in structure)), None)
    return first.text(situation.line) if first else None


def _stations_of(
    situation: Situation, structure: Structure, states: Mapping[str, str], shared: dict[str, Station] | None = None
) -> list[Station]:
    """With these states as their only options. Empty if the structure cannot run or a state is not in its table."""
    if stopped_by(situation, structure) or set(states) != set(state_keys(situation.product_line, structure)):
        return []
    stations = build_stations(situation, structure, states, shared)
    return stations if all(operation.states for station in stations for operation in station.operations) else []


def evaluator_of(
    situation: Situation, structure: Structure, states: Mapping[str, str], *, as_booked: bool = False
) -> PlanEvaluator | None:
    """An evaluator whose only plan is this one. None if the plan cannot run."""
    stations = _stations_of(situation, structure, states)
    return PlanEvaluator(situation, structure, stations, as_booked=as_booked) if stations else None


def unit_figures(
    situation: Situation, structure: Structure, states: Mapping[str, str], shared: dict[str, Station] | None = None
) -> UnitFigures | None:
    """None if the plan cannot run."""
    stations = _stations_of(situation, structure, states, shared)
    return UnitFigures.of(situation.line, stations) if stations else None


def evaluate(
    situation: Situation, structure: Structure, states: Mapping[str, str], *, as_booked: bool = False
) -> Plan | None:
    """The plan under today's conditions, with each rule that it breaks.

    It has the overtime that it would book now, or with `as_booked` and shifts, what the running plan has booked.
    """
    key = structure, frozenset(states.items()), as_booked, current().code  # its violations are in that language
    if key in situation.evaluated:
        return situation.evaluated[key]
    evaluator = evaluator_of(situation, structure, states, as_booked=as_booked)
    plan = _only_plan(evaluator) if evaluator else None
    if len(situation.evaluated) < _MOST_KEPT:
        situation.evaluated[key] = plan
    return plan


def _only_plan(evaluator: PlanEvaluator) -> Plan:
    codes = np.zeros((1, len(evaluator.stations)), dtype=np.int64)
    broken = violations(evaluator, codes)
    return replace(
        evaluator.plans(codes)[0], violations=tuple(words for _, words in broken), broken=frozenset(dict(broken))
    )


def running_plan(situation: Situation) -> Plan | None:
    """With the overtime that is booked. None while the line stands, until a person has chosen how to go on."""
    run = situation.run
    return evaluate(situation, run.structure, run.states, as_booked=True) if run else None


def carried_on(situation: Situation, *, as_booked: bool = False) -> Plan | None:
    """The running plan, which waits for each failed machine that it does not cover."""
    run = situation.run
    return evaluate(situation, with_waits(situation, run.structure), run.states, as_booked=as_booked) if run else None


class Setting(NamedTuple):
    """How one operation is run under a plan."""

    operation: str
    by: str
    state: State
    tool_life: float  # after wear
    station_cycle_s: float


def settings(situation: Situation, plan: Plan | Run) -> dict[str, Setting]:
    """How each operation is run under the plan, by operation and in line order. Empty if it cannot run."""
    if not (stations := _stations_of(situation, plan.structure, plan.states)):
        return {}
    times = UnitFigures.of(situation.line, stations).station_tenths
    return {
        op.key: Setting(op.key, station.machine.id, op.states[0], float(op.tool_life[0]), tenths / 10)
        for station, tenths in zip(stations, times, strict=True)
        for op in station.operations
    }


def cost_basis(situation: Situation) -> Literal["expected_cost", "order_cost"]:
    """The figure by which plans are weighed, and which people are shown as the cost to finish."""
    return "expected_cost" if situation.minimises_expected_cost else "order_cost"


def cost_of(situation: Situation, plan: Plan) -> float:
    cost: float = getattr(plan, cost_basis(situation))
    return cost


def likely_day(situation: Situation, plan: Plan) -> date | None:
    """The date that the likely finish belongs to."""
    if plan.likely_finish_at is None or plan.likely_finish_at == plan.finish_at:
        return plan.finish
    return situation.workdays.date_at(situation.workdays.clock.seconds(plan.likely_finish_at) - 1)
