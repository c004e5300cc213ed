"""The plans worth considering for an order: each slower one is cheaper, hours included."""

import math
import threading
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from cachetools import LRUCache, cached

from solver.domain import Line, Order, Structure
from solver.orders.axis import WorkingTime
from solver.orders.book import OrderPlan
from solver.orders.problem import TICKS_PER_H, TICKS_PER_S
from solver.plans import LinePrices, PaidTime, Situation, evaluate, unit_seconds
from solver.search import Budget, OutOfTime, Space, cheaper_by_cycle

_LONGEST_UNIT = 300 * TICKS_PER_H

_Menus = dict[str | None, tuple[object, list[OrderPlan]]]  # by product: what its plans rest on, and the plans


class Choice(NamedTuple):
    """One way to make what is left of an order."""

    plan: OrderPlan | None
    ticks: int  # of running
    cost: float  # tools, energy, and those ticks at the regular rate
    ready: int = 0  # the time before which a wait or a cover's set-up allows no unit


def unit_ticks(situation: Situation, cycle_s: float) -> float:
    return float(unit_seconds(situation, round(cycle_s * 10)) * TICKS_PER_S)


def choice_of(situation: Situation, plan: OrderPlan, units: float) -> Choice:
    return Choice(plan, *ticks_and_cost(situation, plan.cycle_s, plan.tool_cost + plan.energy_cost, units))


def ticks_and_cost(situation: Situation, cycle_s: float, unit_cost: float, units: float) -> tuple[int, float]:
    """The ticks and the money that these units take in regular time."""
    ticks = units * unit_ticks(situation, cycle_s)
    cost_of_time = LinePrices(situation.line).of_time(PaidTime(regular=ticks / TICKS_PER_S))
    return math.ceil(ticks - 1e-4), units * unit_cost + cost_of_time


def worthwhile(choices: Iterable[Choice], standing: Mapping[int, int] | None = None) -> list[Choice]:
    """Ever longer and ever cheaper. Of equals, the first given. `standing` has the ticks before each `ready`."""
    kept: list[Choice] = []
    for choice in sorted(choices, key=lambda each: (each.ticks + (standing or {}).get(each.ready, 0), each.cost)):
        if not kept or choice.cost < kept[-1].cost * (1 - 1e-12):
            kept.append(choice)
    return kept


@cached(LRUCache(16), key=id, lock=threading.Lock())
def _menus_of(line: Line) -> tuple[Line, _Menus]:
    """A running line asks again after every count. The line is kept with its menus, so that its id stays its own."""
    return line, {}


class PlanFinder:
    """Finds and checks plans under every rule but the due date, and without overtime."""

    def __init__(self, situation: Situation, time: WorkingTime, budget: Budget) -> None:
        self._situation, self._time, self._budget = situation, time, budget
        self._ends = budget.left / 2  # what must be left for the sequence
        self._by_product: dict[str | None, list[OrderPlan]] = {}
        self._checked: dict[object, tuple[OrderPlan, bool] | None] = {}
        self.complete = True  # no menu was cut short

    def for_waiting(self, order: Order) -> list[OrderPlan]:
        if order.product not in self._by_product:
            situation, kept = self._later(order), _menus_of(self._situation.line)[1]
            basis = (situation.conditions, situation.requirements)
            if (found := kept.get(order.product)) is None or found[0] != basis:
                found = basis, self._search(situation, ())
                if self.complete:
                    kept[order.product] = found
            self._by_product[order.product] = found[1]
        return self._by_product[order.product]

    def for_present(self, structure: Structure, ready: int) -> list[OrderPlan]:
        """The running plan comes first, so that it stays unless another is better."""
        situation, run = self._unhurried(self._situation, ready), self._situation.run
        running = evaluate(situation, structure, run.states) if run and run.structure == structure else None
        first = [OrderPlan.of(running)] if running and not running.violations else []
        return first + self._search(situation, structure)

    def given_for_waiting(self, order: Order, states: Mapping[str, str]) -> list[OrderPlan]:
        """This plan. If it no longer keeps the rules, those that do; and if none does, this plan all the same."""
        if (key := (order.product, frozenset(states.items()))) not in self._checked:
            plan = evaluate(self._later(order), (), states)
            self._checked[key] = (OrderPlan.of(plan), not plan.violations) if plan else None
        if (checked := self._checked[key]) is None:
            return self.for_waiting(order)
        return [checked[0]] if checked[1] else self.for_waiting(order) or [checked[0]]

    def given_for_present(self, structure: Structure, states: Mapping[str, str]) -> list[OrderPlan]:
        """This plan, whatever rules it breaks, if the machines can run it."""
        plan = evaluate(self._unhurried(self._situation, 0), structure, states)
        return [OrderPlan.of(plan)] if plan else []

    def _later(self, order: Order) -> Situation:
        """By then a failed machine is back, healthy. Pins and the limit on changes concern the present order alone."""
        working = {name: condition for name, condition in self._situation.conditions.items() if not condition.failed}
        situation = replace(self._situation.making(order), conditions=working)
        return self._unhurried(situation.requiring(pinned=None, max_changes=None), 0)

    def _unhurried(self, situation: Situation, ready: int) -> Situation:
        """One unit, with time enough for any cycle."""
        time = self._time
        time.read(until=ready)
        time.read(regular=(enough := int(time.regular.position(ready)) + _LONGEST_UNIT))
        due = time.instant(time.regular.reached(enough))
        fresh = replace(situation, produced=0, part_made=Fraction(0), changeover_left_s=0, book_overtime={})
        one_unit = fresh.with_order(quantity=1, start=situation.now, due=due)
        return one_unit.requiring(reserve_days=None, min_on_time=None)

    def _search(self, situation: Situation, structure: Structure) -> list[OrderPlan]:
        """When time runs short, the fastest plans only. Raises OutOfTime if it is cancelled."""
        plans = []
        for plan in cheaper_by_cycle(Space(situation, Budget(), structures=[structure])):
            plans.append(OrderPlan.of(plan))
            if self._budget.cancelled:
                raise OutOfTime
            if self._budget.left <= self._ends < math.inf:
                self.complete = False
                break
        return plans
