"""Ways out when no plan is admissible: each requirement is relaxed step by step, until a plan is let in."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations, dropwhile, islice
from typing import Any

from cachetools import LRUCache

from solver import wording
from solver.domain import RINGS, Event, Structure, parse_posted
from solver.language import marked, plural, tr
from solver.plans import (
    HORIZON,
    Plan,
    Situation,
    at_least,
    at_most,
    candidates,
    evaluators_for,
    has_cheap_overtime,
    tenths_down,
)
from solver.results import NotInJson, Result
from solver.search import Budget, Engine, OutOfTime, Space, any_plan, best_plan
from solver.worktime import DAY

Change = dict[str, Any]

_ALWAYS_THINKABLE_H = 4  # of overtime a day
_DAYS_TO_SPARE = 60 * DAY
_RING_FAULTS = {  # under the ring, and over it
    # Translators: these say in a few words what is wrong with a plan.
    "cycle_s": (marked("too fast"), marked("too slow")),
    "tool_cost": (marked("tool cost too low"), marked("tools cost too much")),
    "energy_cost": (marked("energy cost too low"), marked("energy costs too much")),
    "total_cost": (marked("total cost too low"), marked("costs too much")),
}
_RING_LIMITS = {
    "cycle_s": (marked("the lower limit on cycle time"), marked("the upper limit on cycle time")),
    "tool_cost": (marked("the lower limit on tool cost"), marked("the upper limit on tool cost")),
    "energy_cost": (marked("the lower limit on energy cost"), marked("the upper limit on energy cost")),
    "total_cost": (marked("the lower limit on total cost"), marked("the upper limit on total cost")),
}
_WIDENED = {  # downward, upward, and both
    "cycle_s": (
        marked("allow cycle time down to {low}"),
        marked("allow cycle time up to {high}"),
        marked("allow cycle time down to {low} and up to {high}"),
    ),
    "tool_cost": (
        marked("allow tool cost down to {low}"),
        marked("allow tool cost up to {high}"),
        marked("allow tool cost down to {low} and up to {high}"),
    ),
    "energy_cost": (
        marked("allow energy cost down to {low}"),
        marked("allow energy cost up to {high}"),
        marked("allow energy cost down to {low} and up to {high}"),
    ),
    "total_cost": (
        marked("allow total cost down to {low}"),
        marked("allow total cost up to {high}"),
        marked("allow total cost down to {low} and up to {high}"),
    ),
}
_MOST_COMBINATIONS = 4


@dataclass(frozen=True)
class RelaxableRule:
    """A requirement that can be eased in steps, from 0 (as it is) to `last`. Each step is a round value."""

    name: str  # in English, which JSON gives in every language
    fault: str  # what is wrong with a plan that it shuts out, in a few untranslated words
    last: int
    change: Callable[[Situation, int], Change]
    enough_for: Callable[[Plan], int] | None = None  # a step that admits this plan
    steady: bool = True  # whether relaxing further can only help
    title: str = ""  # for people, where that is not the translated name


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
    more = {"max_overtime_h": {"this_order": True}}
    events = [
        parse_posted({"type": types[key], key: value, **more.get(key, {})})
        for key, value in change.items()
        if key in types
    ]
    if wanted := {key: value for key, value in change.items() if key not in types}:
        events.append(parse_posted({"type": "requirements", "requirements": wanted}))
    return events


def relaxable_rules(situation: Situation, latest_finish: date) -> list[RelaxableRule]:
    """The requirements that can be eased. Where several must give way together, the first is kept tightest."""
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
        marked("the due date"),
        marked("too late"),
        len(days),
        lambda _, step: {"due": days[step - 1]},
        steady=_more_days_help(situation),
    )


def _more_days_help(situation: Situation) -> bool:
    """Whether a later due date can only let more plans in. Less overtime can break a cost ring or a chance."""
    requirements = situation.requirements
    low, high = requirements.ring("total_cost")
    cheap_overtime = has_cheap_overtime(situation.line) or _booking_may_break_a_ring(situation)
    return not (
        low or (high is not None and cheap_overtime) or (requirements.min_on_time and requirements.reserve_days)
    )


def _booking_may_break_a_ring(situation: Situation) -> bool:
    """Whether overtime that is booked for safety can take a plan out of the ring on total cost."""
    for_safety = situation.minimises_expected_cost or situation.requirements.min_on_time
    return bool(for_safety and not situation.workdays.whole_days and situation.requirements.total_cost)


def without_unsteady_rules(situation: Situation) -> Situation:
    """It admits every plan that `situation` does. Plans book only the overtime that they need, which costs least."""
    high = None if has_cheap_overtime(situation.line) else situation.requirements.ring("total_cost")[1]
    return situation.requiring(total_cost=None if high is None else (None, high), min_on_time=None, minimise=None)


def _overtime(situation: Situation) -> RelaxableRule:
    """The cap on overtime, up to half a day's regular hours, or 4 h if that is more."""
    workdays = situation.workdays
    most_h = max(workdays.longest_day_h / 2, _ALWAYS_THINKABLE_H)
    most_h = min(most_h, 24 - workdays.longest_day_h) if workdays.whole_days else most_h
    now = tenths_down(workdays.calendar.max_overtime_h)
    return RelaxableRule(
        marked("the cap on overtime"),
        marked("too late"),
        tenths_down(most_h) - now,
        lambda _, step: {"max_overtime_h": (now + step) / 10},
        steady=not _booking_may_break_a_ring(situation),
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
        scale = _TENTHS if key == "cycle_s" else _MONEY
        if high is not None:
            yield _raising(
                _RING_LIMITS[key][1],
                _RING_FAULTS[key][1],
                high,
                scale,
                key,
                lambda s, value: {key: (s.requirements.ring(key)[0], value)},
            )
        if low:
            now = math.ceil(scale.count(at_least(low)))
            yield RelaxableRule(
                _RING_LIMITS[key][0],
                _RING_FAULTS[key][0],
                now,
                lambda s, step: {key: (scale.value(now - step), s.requirements.ring(key)[1])},
                lambda plan: now - math.floor(scale.count(getattr(plan, key))),
            )

    return (rule for key in RINGS for rule in edges(key))


def _limits(situation: Situation) -> Iterator[RelaxableRule]:
    requirements = situation.requirements
    if (margin := situation.line.sync_margin_s) is not None:
        name, fault = "keeping stations in step", marked("out of step")
        rule = _raising(name, fault, margin, _TENTHS, None, lambda _, value: {"sync_margin_s": value})
        yield replace(rule, title=tr("keeping machines in step"))
    if (power := requirements.max_power_kw) is not None:
        yield _raising(
            marked("the limit on power"),
            marked("too much power"),
            power,
            _TENTHS,
            "power_kw",
            lambda _, value: {"max_power_kw": value},
        )
    if (most := requirements.max_changes) is not None and situation.run:
        last = len(situation.line.machines) - most
        yield RelaxableRule(
            "the limit on changes",
            marked("too many changes of setting"),
            last,
            lambda _, step: {"max_changes": most + step},
            lambda plan: plan.changes - most,
            title=tr("the limit on changes of setting"),
        )
    if reserve := requirements.reserve_days:
        steady = _more_days_help(situation)
        yield RelaxableRule(
            marked("the reserve days"),
            marked("no reserve left"),
            reserve,
            lambda _, step: {"reserve_days": reserve - step},
            steady=steady,
        )
    if least := requirements.min_on_time:
        percent = math.ceil(at_least(least) * 100)
        yield RelaxableRule(
            marked("the chance of being on time"),
            marked("too risky"),
            percent,
            lambda _, step: {"min_on_time": (percent - step) / 100 or None},
            lambda plan: percent - math.floor(100 * (1 if plan.on_time_chance is None else plan.on_time_chance)),
            steady=not _booking_may_break_a_ring(situation),
        )


def _pins(situation: Situation) -> Iterator[RelaxableRule]:
    def release(machine: str) -> RelaxableRule:
        def change(situation: Situation, _: int) -> Change:
            return {"pinned": {m: state for m, state in (situation.requirements.pinned or {}).items() if m != machine}}

        title = tr("the pin on {machine}", machine=situation.line.label(machine))
        return RelaxableRule(f"the pin on {machine}", marked("breaks a pin"), 1, change, title=title)

    return map(release, situation.requirements.pinned or {})


@dataclass(frozen=True, kw_only=True)
class Relaxation(Result):
    """New values for some requirements, and the plan that would then be recommended."""

    change: Mapping[str, Any]
    plan: Plan
    requirements: NotInJson[tuple[str, ...]]  # what gives way, the same in every language
    titles: NotInJson[tuple[str, ...]]  # of those, for people
    faults: NotInJson[tuple[str, ...]]  # what is wrong with the plan as things stand, in fewer words
    description: str


def way_title(way: Relaxation) -> str:
    """What gives way, as the title of a card."""
    return wording.capital(wording.listing(way.titles))


class Relaxer:
    """Finds the ways out of a situation with no admissible plan, among all structures or the given ones."""

    def __init__(
        self, situation: Situation, budget: Budget, engine: Engine = "auto", structures: list[Structure] | None = None
    ) -> None:
        self._situation, self._budget, self._engine, self._structures = situation, budget, engine, structures
        self._spaces = LRUCache[Hashable, Space](8)

    def relaxations(self) -> Iterator[Relaxation]:
        """One for each requirement that alone opens a way; failing that, the smallest sets of requirements."""
        every = relaxable_rules(self._situation, self._latest_finish())
        alone = False
        for rule in every:
            if relaxation := self._smallest([rule]):
                alone = True
                yield relaxation
        if alone or not self._opens(every):
            return
        needed = [rule for rule in every if not self._opens([other for other in every if other is not rule])]
        optional = [rule for rule in every if rule not in needed]
        for size in range(max(0, 2 - len(needed)), len(optional) + 1):
            sets = ([rule for rule in every if rule in needed or rule in more] for more in combinations(optional, size))
            if found := list(islice(filter(None, map(self._smallest, sets)), _MOST_COMBINATIONS)):
                yield from found
                return

    def _space(self, situation: Situation) -> Space:
        """The search space for a relaxed situation, reusing the stations and working time of a like one."""
        requirements, overtime_h = situation.requirements, situation.workdays.calendar.max_overtime_h
        pins = requirements.pinned or {}
        key = (
            situation.order.due,
            situation.need_by,
            overtime_h,
            requirements.reserve_days,
            requirements.min_on_time,
            requirements.minimise,
            *pins,
        )
        if key not in self._spaces:
            self._spaces[key] = Space(situation, self._budget, self._engine, self._structures)
        return self._spaces[key].with_limits_of(situation)

    def _any_plan(self, situation: Situation) -> Plan | None:
        """Booking for safety takes long to work out, and only these two rules depend on it."""
        wanted = situation.requirements
        return any_plan(
            self._space(situation if wanted.total_cost or wanted.min_on_time else situation.requiring(minimise=None))
        )

    def _opens(self, relaxed: Sequence[RelaxableRule]) -> bool:
        """Whether easing these rules all the way may admit a plan. False is certain."""
        widest = with_change(self._situation, _together(self._situation, {rule: rule.last for rule in relaxed}))
        if not all(rule.steady for rule in relaxed):
            widest = without_unsteady_rules(widest)
        return self._any_plan(widest) is not None

    def _smallest(self, relaxed: Sequence[RelaxableRule]) -> Relaxation | None:
        """Tightens each rule as far as it goes with the others where they are, until none goes further."""
        steps = {rule: rule.last for rule in relaxed}
        while True:
            before = dict(steps)
            for rule in sorted(relaxed, key=lambda rule: rule.steady):
                others = _together(self._situation, {other: steps[other] for other in relaxed if other is not rule})
                if (step := self._first_step(with_change(self._situation, others), rule)) is None:
                    return None
                steps[rule] = step
            if steps == before or len(relaxed) == 1 or all(rule.steady for rule in relaxed):
                break
        change = _together(self._situation, steps)
        situation = with_change(self._situation, change)
        plan, proven = best_plan(self._space(situation))
        if plan is None or not proven:
            raise OutOfTime
        return Relaxation(
            change=change,
            plan=plan,
            requirements=tuple(rule.name for rule in relaxed),
            titles=tuple(rule.title or tr(rule.name) for rule in relaxed),
            faults=tuple(dict.fromkeys(tr(rule.fault) for rule in relaxed)),
            description=_describe(self._situation, change),
        )

    def _first_step(self, situation: Situation, rule: RelaxableRule) -> int | None:
        def plan_at(step: int, base: Situation = situation) -> Plan | None:
            return self._any_plan(with_change(base, rule.change(base, step)))

        # An unsteady rule is steady without certain others, which gives the step to start walking from.
        base = situation if rule.steady else without_unsteady_rules(situation)
        if (plan := plan_at(rule.last, base)) is None:
            return None
        shut, opened = 0, rule.last
        while True:
            if plan and rule.enough_for:
                opened = max(shut + 1, min(opened, rule.enough_for(plan)))
            if opened - shut == 1:
                break
            # Without a plan to go by, the answer is usually a small step, so the stride grows from there.
            step = (shut + opened) // 2 if rule.enough_for else min((shut + opened) // 2, 4 * shut + 4)
            plan = plan_at(step, base)
            shut, opened = (shut, step) if plan else (step, opened)
        if rule.steady:
            return opened
        return next((step for step in range(opened, rule.last + 1) if plan_at(step)), None)

    def _latest_finish(self) -> date:
        """When the slowest plan of all would finish without overtime. No later due date can change anything."""
        situation = self._situation.requiring(reserve_days=None).with_calendar(max_overtime_h=0)
        horizon = max(situation.due_day, situation.today) + HORIZON
        latest = situation.today
        for evaluator in evaluators_for(
            situation, candidates(situation) if self._structures is None else self._structures
        ):
            self._budget.check()
            slowest = max(int(station.cycles[-1]) for station in evaluator.stations)
            latest = max(latest, evaluator.capacity.outlook(slowest).finish or horizon)
        return latest


def _together(situation: Situation, steps: Mapping[RelaxableRule, int]) -> Change:
    change: Change = {}
    for rule, step in steps.items():
        change |= rule.change(with_change(situation, change), step)
    return change


def _describe(situation: Situation, change: Change) -> str:
    return wording.capital(wording.listing([_eased(situation, key, value) for key, value in change.items()]))


def _eased(situation: Situation, key: str, value: Any) -> str:
    match key:
        case "pinned":
            freed = [machine for machine in situation.requirements.pinned or {} if machine not in value]
            # Translators: this and the next are ways out: orders to the reader, which may be joined with "and".
            return tr("unpin {machines}", machines=situation.line.labels(freed))
        case "min_on_time" if value:
            return tr("accept a chance of {chance} of being on time", chance=wording.percent(value))
        case "min_on_time":
            return tr("accept any risk")
        case "due" if value == situation.order.due:
            return tr("let the order run until its due date, past its place in the order book")
        case "due":
            return tr("move the due date to {day}", day=wording.day(value, situation.today))
        case "max_overtime_h":
            return tr("allow {hours} h of overtime a day for this order", hours=wording.number(value))
        case "sync_margin_s":
            return tr("let cycle times differ by {seconds} s", seconds=wording.number(value))
        case "max_power_kw":
            return tr("allow {power} kW", power=wording.number(value))
        case "max_changes":
            return plural(value, "allow {count} change of setting", "allow {count} changes of setting")
        case "reserve_days" if value:
            return plural(value, "keep {count} day in reserve", "keep {count} days in reserve")
        case "reserve_days":
            return tr("give up the reserve")
    return _widened(situation, key, value)


def _widened(situation: Situation, ring: str, new: tuple[float, float]) -> str:
    moves = zip(new, situation.requirements.ring(ring), strict=True)
    low, high = (None if to == old else wording.figure(ring, to, situation.line.currency) for to, old in moves)
    downward, upward, both = _WIDENED[ring]
    return tr(both if low and high else downward if low else upward, low=low, high=high)
