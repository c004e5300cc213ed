"""The choices for each order: plans of which each slower one is cheaper, hours included.

The present order's choices also differ in their cover, and in the overtime that the cover allows.
"""

import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from cachetools import LRUCache, cached

from solver.domain import Line, Order, Requirements, Structure
from solver.orders.axis import Overtime, WorkingTime
from solver.orders.book import OrderPlan
from solver.orders.problem import TICKS_PER_H, TICKS_PER_S
from solver.orders.risk import rates_of
from solver.plans import (
    Bridge,
    LinePrices,
    PaidTime,
    Situation,
    allows_overtime,
    candidates,
    capacity_of,
    evaluate,
    unit_seconds,
)
from solver.search import Budget, OutOfTime, Space, cheaper_by_cycle

_LONGEST_UNIT = 300 * TICKS_PER_H

Out = frozenset[str]  # the machines whose repair is still awaited
_Menus = dict[tuple[str | None, Out], tuple[object, list[OrderPlan]]]  # what its plans rest on, and the plans
ALL_SETTLED = 2**60
_BRIDGE_STEPS = 4  # amounts of overtime, besides none, that are tried while a cover bridges a repair


class Choice(NamedTuple):
    """One way to make what is left of an order."""

    plan: OrderPlan | None
    ticks: int  # of running
    cost: float  # tools, energy, and those ticks at the regular rate
    ready: int = 0  # the time before which a wait or a cover's set-up allows no unit
    risk: float = 0  # what its breakdowns are expected to cost, on a line that minimises the expected cost


def unit_ticks(situation: Situation, cycle_s: float) -> float:
    return float(unit_seconds(situation, round(cycle_s * 10)) * TICKS_PER_S)


def choice_of(situation: Situation, order: Order, plan: OrderPlan, units: float) -> Choice:
    ticks, cost = ticks_and_cost(situation, plan.cycle_s, plan.tool_cost + plan.energy_cost, units)
    return Choice(plan, ticks, cost, risk=_risk(situation, order, ticks))


def _risk(situation: Situation, order: Order, ticks: int) -> float:
    if not situation.minimises_expected_cost:
        return 0
    rates = rates_of(situation.line, order.product)
    return LinePrices(situation.line).of_time(PaidTime(regular=rates.lost_share * ticks / TICKS_PER_S)) if rates else 0


def ticks_and_cost(situation: Situation, cycle_s: float, unit_cost: float, units: float) -> tuple[int, float]:
    """The ticks and the money that these units take in regular time."""
    ticks = units * unit_ticks(situation, cycle_s)
    cost_of_time = LinePrices(situation.line).of_time(PaidTime(regular=ticks / TICKS_PER_S))
    return math.ceil(ticks - 1e-4), units * unit_cost + cost_of_time


def worthwhile(choices: Iterable[Choice], standing: Mapping[int, int] | None = None) -> list[Choice]:
    """The choices that no other beats in both time and cost, fastest first. `standing` adds ticks by `ready`."""
    kept: list[Choice] = []
    for choice in sorted(choices, key=lambda each: (each.ticks + (standing or {}).get(each.ready, 0), each.cost)):
        if not kept or choice.cost + choice.risk < (kept[-1].cost + kept[-1].risk) * (1 - 1e-12):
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
        self._by_product: dict[tuple[str | None, Out], list[OrderPlan]] = {}
        self._checked: dict[object, tuple[OrderPlan, bool] | None] = {}
        self.complete = True  # no menu was cut short

    def for_waiting(self, order: Order, out: Out = frozenset()) -> list[OrderPlan]:
        """The order's plans while these machines are out, under every cover that needs no waiting."""
        if (key := (order.product, out)) not in self._by_product:
            situation, kept = self.later(order, out), _menus_of(self._situation.line)[1]
            basis = (situation.conditions, situation.requirements, situation.workdays.calendar)
            if (found := kept.get(key)) is None or found[0] != basis:
                found = (
                    basis,
                    [plan for each in _covers_for_waiting(situation) for plan in self._search(situation, each)],
                )
                if self.complete:
                    kept[key] = found
            self._by_product[key] = found[1]
        return self._by_product[key]

    def for_present(self, structure: Structure, ready: int) -> list[OrderPlan]:
        """The present order's plans under this structure. The running plan comes first, so that it wins a tie."""
        situation, run = self._unhurried(self._situation, ready), self._situation.run
        running = evaluate(situation, structure, run.states) if run and run.structure == structure else None
        first = [OrderPlan.of(running)] if running and not running.violations else []
        return first + self._search(situation, structure)

    def given_for_waiting(
        self, order: Order, covers: Structure, states: Mapping[str, str], out: Out
    ) -> list[OrderPlan]:
        """This plan. If it no longer keeps the rules, those that do; and if none does, this plan all the same."""
        if (checked := self.checked(order, covers, states, out)) is None:
            return self.for_waiting(order, out)
        return [checked[0]] if checked[1] else self.for_waiting(order, out) or [checked[0]] * (not out)

    def checked(
        self, order: Order, covers: Structure, states: Mapping[str, str], out: Out
    ) -> tuple[OrderPlan, bool] | None:
        """This plan, and whether it keeps the rules. None if it cannot run."""
        if (key := (order.product, out, covers, frozenset(states.items()))) not in self._checked:
            plan = evaluate(self.later(order, out), covers, states)
            self._checked[key] = (OrderPlan.of(plan), not plan.violations) if plan else None
        return self._checked[key]

    def fastest_regardless(self, order: Order) -> OrderPlan | None:
        """With all machines repaired, and without the rings and the limit on power."""
        situation = replace(self.later(order), requirements=Requirements())
        return next(map(OrderPlan.of, cheaper_by_cycle(Space(situation, Budget(), structures=[()]))), None)

    def given_for_present(self, structure: Structure, states: Mapping[str, str]) -> list[OrderPlan]:
        """This plan, whatever rules it breaks, if the machines can run it."""
        plan = evaluate(self._unhurried(self._situation, 0), structure, states)
        return [OrderPlan.of(plan)] if plan else []

    def later(self, order: Order, out: Out = frozenset()) -> Situation:
        """The situation in which a waiting order starts, with no pins and no limit on changes.

        Machines other than those in `out` are repaired, but for parallel ones whose return has no date. A machine
        that could cover for one in `out` stays as it is.
        """
        situation = self._situation.making(order)
        own = {machine.id for machine in situation.product_line.machines}
        conditions = {
            name: condition
            for name, condition in situation.conditions.items()
            if name in out
            or (out and name not in own)
            or not (condition.failed or (condition.until and condition.until > situation.now))
        }
        return self._unhurried(replace(situation, conditions=conditions).requiring(pinned=None, max_changes=None), 0)

    def _unhurried(self, situation: Situation, ready: int) -> Situation:
        """The situation with an order of one unit and a far due date, so that time rules out no plan."""
        time = self._time
        time.read(until=ready)
        time.read(regular=(enough := int(time.regular.position(ready)) + _LONGEST_UNIT))
        due = time.instant(time.regular.reached(enough))
        fresh = replace(situation, produced=0, part_made=Fraction(0), changeover_left_s=0, book_overtime={})
        one_unit = fresh.with_order(quantity=1, start=situation.now, due=due)
        return one_unit.requiring(reserve_days=None, min_on_time=None)

    def _search(self, situation: Situation, structure: Structure) -> list[OrderPlan]:
        """The cheapest plan at each cycle, fastest first, as far as time allows. Raises OutOfTime if cancelled."""
        plans = []
        for plan in cheaper_by_cycle(Space(situation, Budget(), structures=[structure])):
            plans.append(OrderPlan.of(plan))
            if self._budget.cancelled:
                raise OutOfTime
            if self._budget.left <= self._ends < math.inf:
                self.complete = False
                break
        return plans


def _covers_for_waiting(situation: Situation) -> Iterator[Structure]:
    """A second shift bars overtime, which the book cannot tie to a waiting order. So it needs a line without any."""
    for structure in candidates(situation):
        waits = any(assignment.mode == "wait" for assignment in structure)
        if not waits and (allows_overtime(structure) or not situation.workdays.calendar.max_overtime_h):
            yield structure


class Opening(NamedTuple):
    """Choices for the present order that share what they settle about overtime."""

    choices: list[Choice]
    overtime: Overtime  # booked, whatever the rest of the book needs
    settled: int = 0  # this much of the earliest possible overtime is no longer open to choice


def openings(
    situation: Situation,
    time: WorkingTime,
    finder: PlanFinder,
    given: tuple[Structure, Mapping[str, str]] | None = None,
    booked: Overtime | None = None,
) -> list[Opening]:
    """The choices for the present order, grouped by the overtime that they fix.

    With `given`, only that plan, if it can run. With `booked`, no overtime is left to choose.
    """
    if not situation.remaining:
        return [Opening([Choice(None, 0, 0)], booked or {}, 0 if booked is None else ALL_SETTLED)]
    ways = _Ways(situation, time, booked)
    plans = finder.given_for_present(*given) if given else []
    found = list(ways.under(plans[0].structure, lambda *_: plans)) if plans else []
    found = found or [each for structure in candidates(situation) for each in ways.under(structure, finder.for_present)]
    alike: dict[object, Opening] = {}
    for choices, overtime, settled in found:
        alike.setdefault((settled, *overtime.items()), Opening([], overtime, settled)).choices.extend(choices)
    return [each._replace(choices=worthwhile(each.choices, standing(situation, time, each))) for each in alike.values()]


def standing(situation: Situation, time: WorkingTime, opening: Opening) -> dict[int, int]:
    """For each time at which a choice is ready: the working ticks that the order loses by it."""
    axis = time.with_overtime(opening.overtime)
    start = int(axis.position(time.time(situation.start_at)))
    anyway = max(start, round(situation.changeover_left_s * TICKS_PER_S))
    return {choice.ready: max(0, int(axis.position(choice.ready)) - anyway) for choice in opening.choices}


class _Ways:
    def __init__(self, situation: Situation, time: WorkingTime, booked: Overtime | None) -> None:
        self._situation, self._time, self._booked = situation, time, booked

    def under(self, structure: Structure, find: Callable[[Structure, int], list[OrderPlan]]) -> Iterator[Opening]:
        """`find` gives the plans of a structure that is ready at some time."""
        situation, time = self._situation, self._time
        ready, bridge = 0, None
        if structure:
            capacity = capacity_of(situation, structure)
            if capacity.ready_at is None:
                return
            ready, bridge = time.time(capacity.ready_at), capacity.bridge
        for plan in find(structure, ready):
            choice = choice_of(situation, situation.order, plan, situation.units_left)._replace(ready=ready)
            if bridge:
                yield from self._bridged(choice, plan, bridge)
            else:
                closed = ready if allows_overtime(structure) else self._regular_finish(choice)
                yield self._opening(choice, closed, {}, closed)

    def _regular_finish(self, choice: Choice) -> int:
        time = self._time
        time.read(regular=(end := int(time.regular.position(choice.ready)) + choice.ticks))
        return time.regular.reached(end)

    def _opening(self, choice: Choice, closed: int, overtime: Overtime, settled: int) -> Opening:
        """No overtime is worked before the time `closed`, and none but `overtime` before the time `settled`."""
        time = self._time
        if self._booked is None:
            return Opening([choice], overtime, time.overtime_before(settled))
        barred = time.bookings(0, time.overtime_before(closed))
        return Opening([choice], {d: t for d, t in self._booked.items() if t > barred.get(d, 0)}, ALL_SETTLED)

    def _bridged(self, cover: Choice, plan: OrderPlan, bridge: Bridge) -> Iterator[Opening]:
        """Openings for a bridge, with several amounts of overtime before the repair, in whole dates."""
        situation, time = self._situation, self._time
        time.read(until=(repair := time.time(bridge.until)))
        closed = cover.ready if allows_overtime(plan.structure) else repair
        possible = time.bookings(time.overtime_before(closed), time.overtime_before(repair))
        dates = list(possible.items()) if self._booked is None else []
        for count in sorted({math.ceil(len(dates) * step / _BRIDGE_STEPS) for step in range(_BRIDGE_STEPS + 1)}):
            opening = self._opening(cover, closed, dict(dates[:count]), repair)
            axis = time.with_overtime(opening.overtime)
            covering = max(0, int(axis.position(repair) - axis.position(cover.ready)))
            if covering < cover.ticks:
                made = covering / unit_ticks(situation, plan.cycle_s)
                ticks, cost = ticks_and_cost(
                    situation, bridge.tenths / 10, bridge.unit_cost, situation.units_left - made
                )
                cost, ticks = cost + choice_of(situation, situation.order, plan, made).cost, ticks + covering
                both = cover._replace(ticks=ticks, cost=cost, risk=_risk(situation, situation.order, ticks))
                opening = opening._replace(choices=[both])
            yield opening
