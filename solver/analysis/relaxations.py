"""Ways out when no plan is admissible."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import combinations, islice
from typing import Any

from cachetools import LRUCache

from solver import wording
from solver.analysis.relaxable import Change, RelaxableRule, relaxable_rules, with_change, without_unsteady_rules
from solver.domain.events import Structure
from solver.domain.order import RINGS
from solver.plans.ahead import HORIZON
from solver.plans.layout import evaluators_for
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.plans.structures import candidates
from solver.results import NotInJson, Result
from solver.search.best import any_plan, best_plan
from solver.search.budget import Budget, OutOfTime
from solver.search.space import Engine, Space

_MOST_COMBINATIONS = 4


@dataclass(frozen=True, kw_only=True)
class Relaxation(Result):
    """New values for some requirements, and the plan that would then be recommended."""

    change: Mapping[str, Any]
    plan: Plan
    requirements: NotInJson[tuple[str, ...]]  # what gives way, in words
    faults: NotInJson[tuple[str, ...]]  # what is wrong with the plan as things stand, in fewer words
    description: str


class Relaxer:
    """For a situation with no admissible plan, among all structures or only the given ones."""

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
        """Most trials differ only in a limit, and share the stations and working time of an earlier one."""
        requirements, overtime_h = situation.requirements, situation.workdays.calendar.max_overtime_h
        pins = requirements.pinned or {}
        key = (situation.order.due, situation.need_by, overtime_h, requirements.reserve_days, *pins)
        if key not in self._spaces:
            self._spaces[key] = Space(situation, self._budget, self._engine, self._structures)
        return self._spaces[key].with_limits_of(situation)

    def _opens(self, relaxed: Sequence[RelaxableRule]) -> bool:
        """False only if no setting of these rules admits a plan."""
        widest = with_change(self._situation, _together(self._situation, {rule: rule.last for rule in relaxed}))
        if not all(rule.steady for rule in relaxed):
            widest = without_unsteady_rules(widest)
        return any_plan(self._space(widest)) is not None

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
            faults=tuple(dict.fromkeys(rule.fault for rule in relaxed)),
            description=_describe(self._situation, change),
        )

    def _first_step(self, situation: Situation, rule: RelaxableRule) -> int | None:
        def plan_at(step: int, base: Situation = situation) -> Plan | None:
            return any_plan(self._space(with_change(base, rule.change(base, step))))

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
    parts = []
    for key, value in change.items():
        if key in RINGS:
            parts.append(_widened(key, value, situation.requirements.ring(key)))
        elif key == "pinned":
            parts.append(f"unpin {wording.listing([m for m in situation.requirements.pinned or {} if m not in value])}")
        elif key == "min_on_time":
            parts.append(
                f"accept a chance of {wording.percent(value)} of being on time" if value else "accept any risk"
            )
        elif key == "due" and value == situation.order.due:
            parts.append("let the order run until its due date, past its place in the order book")
        elif key == "due":
            parts.append(f"move the due date to {wording.day(value, situation.today)}")
        else:
            phrase = {
                "max_overtime_h": f"allow {wording.number(value)} h of overtime a day",
                "sync_margin_s": f"let stations differ by {wording.number(value)} s",
                "max_power_kw": f"allow {wording.number(value)} kW",
                "max_changes": f"allow {wording.count(value, 'change')}",
                "reserve_days": f"keep {wording.count(value, 'day')} in reserve" if value else "give up the reserve",
            }
            parts.append(phrase[key])
    return wording.capital(wording.listing(parts))


def _widened(ring: str, new: tuple[float, float], old: tuple[float | None, float | None]) -> str:
    name, (low, high) = (
        wording.CRITERIA[ring],
        (None if a == b else wording.figure(ring, a) for a, b in zip(new, old, strict=True)),
    )
    if low and high:
        return f"allow {name} down to {low} and up to {high}"
    return f"allow {name} down to {low}" if low else f"allow {name} up to {high}"
