"""How much can go wrong before a plan breaks."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import date

import numpy as np

from solver.analysis.progress import tenths_of
from solver.plans.capacity import Capacity
from solver.plans.evaluate import evaluate, settings
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.worktime.workdays import DAY

MOST_SLOWDOWN = 100  # percent
_RUNS, _STRETCHES, _SEED = 4000, 40, 2025
_DAYS_PAST_DUE = 60


@dataclass(frozen=True)
class Headroom:
    machine: str
    percent: int  # over its present cycles
    then: str  # the rule that one more percent would break; empty if even MOST_SLOWDOWN breaks none


def slowdown_headroom(situation: Situation, plan: Plan) -> list[Headroom]:
    """For each machine at work. Empty for a plan that already breaks a rule."""

    def broken(machine: str, percent: int) -> tuple[str, ...]:
        slowdown = (100 + situation.condition(machine).slowdown) * (100 + percent) / 100 - 100
        slowed = evaluate(situation.with_condition(machine, slowdown=slowdown), plan.structure, plan.states)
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
    regular, extra = Capacity(situation.requiring(reserve_days=None), plan.structure).output(tenths_of(plan))
    unit_h = plan.cycle_s / 3600 / situation.line.availability
    return max(0, regular - situation.remaining) * unit_h, max(0, regular + extra - situation.remaining) * unit_h


@dataclass(frozen=True)
class Risk:
    on_time: float  # the chance, with the overtime that the plan has
    on_time_at_cap: float  # with overtime up to the cap, as needed
    band: list[tuple[date, int, int]]  # units made by the end of each day, at the 10th and 90th percentile


def breakdown_risk(situation: Situation, plan: Plan) -> Risk | None:
    """By seeded simulation; None unless a machine at work has mtbf_h and mttr_h.

    Failures come at random while the line runs, each stops the whole line for a random (exponential) repair time in
    working hours, and they come on top of the losses that availability stands for.
    """
    machines = [situation.line.by_id[name] for name in _at_work(situation, plan)]
    rates = [(machine.mtbf_h, machine.mttr_h) for machine in machines if machine.mtbf_h and machine.mttr_h]
    if not rates or not situation.remaining:
        return None
    # Time is counted in units that could have been made in it.
    tenths, quantity, due = tenths_of(plan), situation.remaining, situation.order.due
    unit_h = plan.cycle_s / 3600 / situation.line.availability
    random, lost = np.random.default_rng(_SEED), np.zeros((_RUNS, _STRETCHES + 1))
    for between_h, repair_h in rates:
        failures = random.poisson(min(quantity * unit_h / _STRETCHES / between_h, 1e15), (_RUNS, _STRETCHES))
        lost[:, 1:] += random.gamma(failures, repair_h / unit_h)
    lost = lost.cumsum(axis=1)

    capacity = Capacity(situation, plan.structure)
    booked = {entry.day: entry.overtime for entry in capacity.schedule(tenths)}
    days = {
        day: shift.units(tenths) for day, shift in capacity.shifts(max(due, situation.today) + _DAYS_PAST_DUE * DAY)
    }
    planned = {day: regular + booked.get(day, 0) for day, (regular, _) in days.items()}
    by_due = sum(units for day, units in planned.items() if day <= due)
    at_cap = sum(sum(units) for day, units in days.items() if day <= due)

    made, slots = np.linspace(0, quantity, _STRETCHES + 1), np.cumsum(list(planned.values()))
    unlucky, lucky = (
        situation.produced + np.interp(slots, made + q, made) for q in np.quantile(lost, [0.9, 0.1], axis=0)
    )
    shown = int(np.count_nonzero(unlucky < situation.order.quantity)) + 1
    return Risk(
        on_time=float(np.mean(quantity + lost[:, -1] <= by_due)),
        on_time_at_cap=float(np.mean(quantity + lost[:, -1] <= at_cap)),
        band=[(day, int(low), int(high)) for day, low, high in zip(planned, unlucky, lucky, strict=True)][:shown],
    )


def _at_work(situation: Situation, plan: Plan) -> list[str]:
    return list(dict.fromkeys(setting.by for setting in settings(situation, plan).values()))
