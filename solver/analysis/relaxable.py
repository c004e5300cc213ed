"""Each requirement as one that can be relaxed, step by step, from where it stands to where it no longer matters."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import dropwhile, islice
from typing import Any

from solver import wording
from solver.domain.events import Event
from solver.domain.order import RINGS
from solver.domain.parsing import parse_posted
from solver.plans.ahead import HORIZON
from solver.plans.plan import Plan
from solver.plans.prices import has_cheap_overtime
from solver.plans.rules import at_least, at_most
from solver.plans.situation import Situation
from solver.plans.stations import tenths_down
from solver.worktime.days import DAY

Change = dict[str, Any]

_ALWAYS_THINKABLE_H = 4  # of overtime a day
_DAYS_TO_SPARE = 60 * DAY
_RING_FAULTS = {  # under the ring, and over it
    "cycle_s": ("too fast", "too slow"),
    "tool_cost": ("tool cost too low", "tools too dear"),
    "energy_cost": ("energy cost too low", "energy too dear"),
    "total_cost": ("total cost too low", "too dear"),
}


@dataclass(frozen=True)
class RelaxableRule:
    """Step 0 is the present setting and `last` the widest. Settings are values that a person would type."""

    name: str
    fault: str  # what is wrong with a plan that it shuts out, in a few words
    last: int
    change: Callable[[Situation, int], Change]
    enough_for: Callable[[Plan], int] | None = None  # a step that admits this plan
    steady: bool = True  # whether relaxing further can only help


def with_change(situation: Situation, change: Mapping[str, Any]) -> Situation:
    for key, value in change.items():
        if key == "due":
            situation = situation.with_order(due=value)
        elif key == "sync_margin_s":
            situation = situation.with_line(sync_margin_s=value)
        elif key == "max_overtime_h":
            situation = situation.with_calendar(max_overtime_h=value)
        else:
            situation = situation.requiring(**{key: value})
    return situation


def events_for(change: Mapping[str, Any]) -> list[Event]:
    """The events that make this change on a line. Raises CaseError if it is none."""
    types = {"due": "order", "sync_margin_s": "settings", "max_overtime_h": "settings"}
    events = [parse_posted({"type": types[key], key: value}) for key, value in change.items() if key in types]
    if wanted := {key: value for key, value in change.items() if key not in types}:
        events.append(parse_posted({"type": "requirements", "requirements": wanted}))
    return events


def relaxable_rules(situation: Situation, latest_finish: date) -> list[RelaxableRule]:
    """The due date comes first: where several must give way together, the first is kept tightest."""
    found = [
        _due(situation, latest_finish),
        _overtime(situation),
        *_ring_edges(situation),
        *_limits(situation),
        *_pins(situation),
    ]
    return [rule for rule in found if rule.last > 0]


def _due(situation: Situation, latest_finish: date) -> RelaxableRule:
    workdays, requirements = situation.workdays, situation.requirements
    first = max(situation.due_day, workdays.date_of(situation.deadline) - DAY, situation.today)
    last = max(latest_finish, first - DAY)
    if requirements.min_on_time:  # days to spare raise the chance
        last += min(last - situation.today + _DAYS_TO_SPARE, HORIZON)
    reserve = min(requirements.reserve_days or 0, HORIZON.days)
    days = [*workdays.working(first, last), *islice(workdays.working(last + DAY, last + HORIZON), reserve)]
    days = list(dropwhile(lambda day: workdays.end_of(day) <= situation.deadline, days))
    return RelaxableRule(
        "the due date",
        "too late",
        len(days),
        lambda _, step: {"due": days[step - 1]},
        steady=_more_days_help(situation),
    )


def _more_days_help(situation: Situation) -> bool:
    """More days mean less overtime. That can shut a plan out only through the rules in `without_unsteady_rules`."""
    requirements = situation.requirements
    low, high = requirements.ring("total_cost")
    cheap_overtime = has_cheap_overtime(situation.line)
    return not (
        low or (high is not None and cheap_overtime) or (requirements.min_on_time and requirements.reserve_days)
    )


def without_unsteady_rules(situation: Situation) -> Situation:
    return situation.requiring(total_cost=None, min_on_time=None)


def _overtime(situation: Situation) -> RelaxableRule:
    """Nobody is asked for more than half a day's regular hours, or 4 h if that is more."""
    workdays = situation.workdays
    most_h = max(workdays.longest_day_h / 2, _ALWAYS_THINKABLE_H)
    most_h = min(most_h, 24 - workdays.longest_day_h) if workdays.whole_days else most_h
    now = tenths_down(workdays.calendar.max_overtime_h)
    return RelaxableRule(
        "the cap on overtime",
        "too late",
        tenths_down(most_h) - now,
        lambda _, step: {"max_overtime_h": (now + step) / 10},
    )


class _Scale:
    """Round numbers, counted upward from 0: tenths, or for money what `wording.money` shows."""

    def __init__(self, *, money: bool) -> None:
        # (first value, decimals) of each stretch with one step size
        self._stretches = [(0.0, 1)]
        if money:
            self._stretches = [(0.0, 12), *((10.0**power, 2 - power) for power in range(-9, 1)), (1000.0, 0)]
        self._counts = [0]
        for (start, decimals), (end, _) in zip(self._stretches, self._stretches[1:], strict=False):
            self._counts.append(self._counts[-1] + round((end - start) * 10**decimals))

    def value(self, count: int) -> float:
        stretch = max(i for i, first in enumerate(self._counts) if first <= count)
        start, decimals = self._stretches[stretch]
        return float(round(start + (count - self._counts[stretch]) / 10**decimals, decimals))

    def count(self, value: float) -> float:
        stretch = max(i for i, (start, _) in enumerate(self._stretches) if start <= value)
        start, decimals = self._stretches[stretch]
        return float(self._counts[stretch] + (value - start) * 10**decimals)


_TENTHS, _MONEY = _Scale(money=False), _Scale(money=True)


def _raising(
    name: str, fault: str, limit: float, scale: _Scale, figure: str | None, change: Callable[[Situation, float], Change]
) -> RelaxableRule:
    now = math.floor(scale.count(at_most(limit)))
    enough = (lambda plan: math.ceil(scale.count(getattr(plan, figure))) - now) if figure else None
    return RelaxableRule(
        name,
        fault,
        int(scale.count(1e15 if figure else 1e6)) - now,
        lambda s, step: change(s, scale.value(now + step)),
        enough,
    )


def _ring_edges(situation: Situation) -> Iterator[RelaxableRule]:
    def edges(key: str) -> Iterator[RelaxableRule]:
        low, high = situation.requirements.ring(key)
        scale, words = _TENTHS if key == "cycle_s" else _MONEY, wording.CRITERIA[key]
        if high is not None:
            yield _raising(
                f"the upper limit on {words}",
                _RING_FAULTS[key][1],
                high,
                scale,
                key,
                lambda s, value: {key: (s.requirements.ring(key)[0], value)},
            )
        if low:
            now = math.ceil(scale.count(at_least(low)))
            yield RelaxableRule(
                f"the lower limit on {words}",
                _RING_FAULTS[key][0],
                now,
                lambda s, step: {key: (scale.value(now - step), s.requirements.ring(key)[1])},
                lambda plan: now - math.floor(scale.count(getattr(plan, key))),
            )

    return (rule for key in RINGS for rule in edges(key))


def _limits(situation: Situation) -> Iterator[RelaxableRule]:
    requirements = situation.requirements
    if (margin := situation.line.sync_margin_s) is not None:
        yield _raising(
            "keeping stations in step", "out of step", margin, _TENTHS, None, lambda _, value: {"sync_margin_s": value}
        )
    if (power := requirements.max_power_kw) is not None:
        yield _raising(
            "the limit on power", "too much power", power, _TENTHS, "power_kw", lambda _, value: {"max_power_kw": value}
        )
    if (most := requirements.max_changes) is not None and situation.run:
        last = len(situation.line.machines) - most
        yield RelaxableRule(
            "the limit on changes",
            "too many changes",
            last,
            lambda _, step: {"max_changes": most + step},
            lambda plan: plan.changes - most,
        )
    if reserve := requirements.reserve_days:
        steady = _more_days_help(situation)
        yield RelaxableRule(
            "the reserve days",
            "no reserve left",
            reserve,
            lambda _, step: {"reserve_days": reserve - step},
            steady=steady,
        )
    if least := requirements.min_on_time:
        percent = math.ceil(at_least(least) * 100)
        yield RelaxableRule(
            "the chance of being on time",
            "too risky",
            percent,
            lambda _, step: {"min_on_time": (percent - step) / 100 or None},
            lambda plan: percent - math.floor(100 * (1 if plan.on_time_chance is None else plan.on_time_chance)),
        )


def _pins(situation: Situation) -> Iterator[RelaxableRule]:
    def release(machine: str) -> RelaxableRule:
        def change(situation: Situation, _: int) -> Change:
            return {"pinned": {m: state for m, state in (situation.requirements.pinned or {}).items() if m != machine}}

        return RelaxableRule(f"the pin on {machine}", "breaks a pin", 1, change)

    return map(release, situation.requirements.pinned or {})
