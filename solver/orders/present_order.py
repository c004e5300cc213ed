"""The ways to make the present order. While a machine is out, they differ in what overtime they allow."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from solver.domain import Structure
from solver.orders.axis import Overtime, WorkingTime
from solver.orders.book import OrderPlan
from solver.orders.menus import Choice, PlanFinder, choice_of, ticks_and_cost, unit_ticks, worthwhile
from solver.orders.problem import TICKS_PER_S
from solver.plans import Bridge, Situation, allows_overtime, candidates, capacity_of

ALL_SETTLED = 2**60
_BRIDGE_STEPS = 4  # amounts of overtime, besides none, that are tried while a cover bridges a repair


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
    """With `given`, for that plan alone if it can run. With `booked`, no overtime is left to choose."""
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
            choice = choice_of(situation, plan, situation.units_left)._replace(ready=ready)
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
        """Overtime before the repair changes how much is left for after it, so it is settled here, in whole dates."""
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
                both = cover._replace(ticks=covering + ticks, cost=choice_of(situation, plan, made).cost + cost)
                opening = opening._replace(choices=[both])
            yield opening
