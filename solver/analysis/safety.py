"""How much can go wrong before a plan breaks."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

import numpy as np

from solver.plans import FailureRates, Plan, PlanEvaluator, Situation, capacity_of, evaluate, evaluator_of, settings
from solver.timeline import tenths_of
from solver.worktime import DAY

MOST_SLOWDOWN = 100  # percent
_RUNS, _STRETCHES, _SEED = 2000, 8, 2025
_DAYS_PAST_DUE = 60


@dataclass(frozen=True)
class Headroom:
    machine: str
    percent: int  # over its present cycles
    then: str  # the rule that one more percent would break; empty if even MOST_SLOWDOWN breaks none


def slowdown_headroom(situation: Situation, plan: Plan) -> list[Headroom]:
    """How much each working machine may slow down before the plan breaks a rule. Empty if it breaks one now."""

    def broken(machine: str, percent: int) -> tuple[str, ...]:
        slowdown = (100 + situation.condition(machine).slowdown) * (100 + percent) / 100 - 100
        slowed = evaluate(
            situation.with_condition(machine, slowdown=slowdown), plan.structure, plan.states, as_booked=plan.as_booked
        )
        return slowed.violations if slowed else ()

    def headroom(machine: str) -> Headroom:
        first = bisect_left(range(MOST_SLOWDOWN + 1), True, key=lambda percent: bool(broken(machine, percent)))
        return Headroom(machine, first - 1, broken(machine, first)[0] if first <= MOST_SLOWDOWN else "")

    working = [machine for machine in _at_work(situation, plan) if not situation.condition(machine).failed]
    return [] if plan.violations else [headroom(machine) for machine in working]


def spare_hours(situation: Situation, plan: Plan) -> tuple[float, float]:
    """Working hours that can be lost before overtime is needed, and before the order is late with overtime at the cap.

    Reserve days count as spare: that is what they are for.
    """
    regular, at_cap = _spare_hours(situation, plan)
    return max(0, regular), max(0, at_cap)


def _spare_hours(situation: Situation, plan: Plan) -> tuple[float, float]:
    capacity = capacity_of(situation.requiring(reserve_days=None), plan.structure)
    regular, extra = capacity.output(tenths_of(plan))
    unit_h = capacity.unit_s(capacity.bridge.tenths if capacity.bridge else tenths_of(plan)) / 3600
    return (regular - situation.units_left) * unit_h, (regular + extra - situation.units_left) * unit_h


@dataclass(frozen=True)
class Risk:
    on_time: float  # the chance, with the overtime that the plan has
    on_time_at_cap: float  # with overtime up to the cap, as needed
    band: list[tuple[date, int, int]]  # units made by the end of each day, at the 10th and 90th percentile


def breakdown_risk(situation: Situation, plan: Plan) -> Risk | None:
    """None unless a machine at work has mtbf_h and mttr_h. The chances are exact, and the band is simulated.

    Failures come at random while the line runs, each stops the whole line for a random (exponential) repair time in
    working hours, and they come on top of the losses that availability stands for.
    """
    evaluator, tenths = evaluator_of(situation, plan.structure, plan.states, as_booked=plan.as_booked), tenths_of(plan)
    if evaluator is None or evaluator.failure_rates is None or not situation.remaining:
        return None
    running_h, at_cap = evaluator.capacity.workload(tenths).time.seconds / 3600, _spare_hours(situation, plan)[1]
    on_time = evaluator.on_time_chance(tenths) or 0
    on_time_at_cap = evaluator.failure_rates.chance(running_h, at_cap) if at_cap > 0 else 0
    return Risk(on_time, max(on_time, on_time_at_cap), _band(evaluator, evaluator.failure_rates, tenths))


def _band(evaluator: PlanEvaluator, rates: FailureRates, tenths: int) -> list[tuple[date, int, int]]:
    situation, capacity = evaluator.situation, evaluator.capacity
    if not (intervals := capacity.intervals(tenths)):
        return []
    # Time is counted in units that could have been made in it.
    quantity, unit_h = situation.remaining, capacity.workload(tenths).time.seconds / 3600 / situation.units_left
    random, lost = np.random.default_rng(_SEED), np.zeros((_RUNS, _STRETCHES + 1))
    for per_hour, lost_h in zip(rates.per_hour, rates.lost_h, strict=True):
        failures = random.poisson(min(quantity * unit_h / _STRETCHES * per_hour, 1e15), (_RUNS, _STRETCHES))
        lost[:, 1:] += random.gamma(failures, lost_h / unit_h)

    possible: defaultdict[date, float] = defaultdict(float)
    for interval in intervals:
        possible[interval.slot.day] += interval.units
    last = max(situation.due_day, situation.today) + _DAYS_PAST_DUE * DAY
    finish = intervals[-1].slot.end
    for day, start, end, kind in capacity.open_slots(situation.workdays.begin(last)):
        if kind != "optional" and end > finish:
            possible[day] += float(end - max(start, finish)) / 3600 / unit_h
    made, slots = np.linspace(0, quantity, _STRETCHES + 1), np.cumsum(list(possible.values()))
    unlucky, lucky = (
        situation.produced + np.interp(slots, made + q, made)
        for q in np.quantile(lost.cumsum(axis=1), [0.9, 0.1], axis=0)
    )
    shown = int(np.count_nonzero(unlucky < situation.order.quantity)) + 1
    band = zip(possible, unlucky, lucky, strict=True)
    return [(day, int(low), int(high)) for day, low, high in band if day <= last][:shown]


def _at_work(situation: Situation, plan: Plan) -> list[str]:
    return list(dict.fromkeys(setting.by for setting in settings(situation, plan).values()))
