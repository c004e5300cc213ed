"""Comparing plans: a few named ones, what each uses up, and what each requirement costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Protocol

import numpy as np

from solver.analysis.alternatives import proven_best
from solver.analysis.relaxations import with_change
from solver.language import marked
from solver.plans import Plan, Situation, cost_of, settings
from solver.search import Budget, Space
from solver.worktime import DAY

_POINTS = 13
_DAYS_EITHER_WAY = 8


def cheapest_plan(situation: Situation, budget: Budget) -> Plan | None:
    return proven_best(Space(situation, budget), minimise="total_cost")


class FoundPlans(Protocol):
    """What `named_plans` reads of an answer."""

    @property
    def pareto(self) -> Sequence[Plan]: ...
    @property
    def recommended(self) -> Plan | None: ...
    @property
    def fewest_changes(self) -> Plan | None: ...
    @property
    def cheapest_finish(self) -> Plan | None: ...
    @property
    def safest(self) -> Plan | None: ...


def named_plans(situation: Situation, answer: FoundPlans, cheapest: Plan | None) -> dict[str, Plan]:
    """Plans by the untranslated name on their card. Those that the answer does not give come from the Pareto set."""
    plans = [*answer.pareto, *filter(None, [answer.recommended, cheapest])]
    if not plans:
        return {}
    figures = np.array([(plan.cycle_s, plan.energy_cost, plan.tool_cost) for plan in plans])
    # Balanced: its worst criterion, measured from the set's best to its worst, is as good as can be.
    shortfall = (figures - figures.min(axis=0)) / np.maximum(np.ptp(figures, axis=0), 1e-300)
    named = {
        marked("Cheapest to finish"): answer.recommended
        if situation.minimises_expected_cost
        else answer.cheapest_finish,
        marked("Cheapest per unit"): cheapest,
        marked("Fastest"): min(plans, key=lambda plan: (plan.cycle_s, plan.total_cost)),
        marked("Least energy"): min(plans, key=lambda plan: (plan.energy_cost, plan.total_cost)),
        marked("Least tool wear"): min(plans, key=lambda plan: (plan.tool_cost, plan.total_cost)),
        marked("Best balanced"): plans[np.lexsort((shortfall.sum(axis=1), shortfall.max(axis=1)))[0]],
        marked("Fewest changes"): fewest if (fewest := answer.fewest_changes) and fewest.changes else None,
        marked("Safest"): answer.safest,
    }
    return {name: plan for name, plan in named.items() if plan}


@dataclass(frozen=True)
class Needs:
    """What a plan uses up for the rest of the order."""

    money: float
    kwh: float
    co2_kg: float | None
    tools: dict[str, int]  # by operation, whoever performs it


def needs(situation: Situation, plan: Plan) -> Needs:
    units, factor = situation.remaining, situation.line.co2_kg_per_kwh
    tools = {name: math.ceil(units / setting.tool_life - 1e-9) for name, setting in settings(situation, plan).items()}
    kwh = units * plan.energy_kwh
    return Needs(cost_of(situation, plan), kwh, None if factor is None else kwh * factor, tools)


def cost_of_edge(
    situation: Situation, ring: str, side: int, span: tuple[float, float], budget: Budget
) -> list[tuple[float, Plan | None]]:
    """The cheapest plan as one edge (0 lower, 1 upper) moves across `span`, the other requirements staying put."""
    edges = situation.requirements.ring(ring)
    values = {float(f"{value:.3g}") for value in np.linspace(*span, _POINTS)} | set(filter(None, [edges[side]]))
    rings = {value: (edges[0], value) if side else (value, edges[1]) for value in sorted(values)}
    return [(value, cheapest_plan(with_change(situation, {ring: moved}), budget)) for value, moved in rings.items()]


def cost_of_due_date(situation: Situation, budget: Budget) -> list[tuple[date, Plan | None]]:
    due, working = situation.due_day, situation.workdays.working
    earlier = list(working(max(situation.today, situation.start_day), due - DAY))[-_DAYS_EITHER_WAY:]
    later = islice(working(due + DAY, due + 366 * DAY), _DAYS_EITHER_WAY // 2)
    return [(day, cheapest_plan(situation.with_order(due=day), budget)) for day in [*earlier, due, *later]]
