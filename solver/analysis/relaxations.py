"""Ways out when no plan is admissible."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations, islice
from typing import Any

from solver import wording
from solver.analysis.dials import Change, Dial, changed, dials
from solver.domain.events import Structure
from solver.domain.order import RINGS, Requirements
from solver.plans.capacity import HORIZON
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.search.best import any_plan, best_plan
from solver.search.budget import Budget, OutOfTime
from solver.search.space import Engine, Space

_MOST_COMBINATIONS = 4


@dataclass(frozen=True, kw_only=True)
class Relaxation:
    """New values for some requirements, and the plan that would then be recommended."""

    change: Mapping[str, Any]
    plan: Plan
    requirements: tuple[str, ...]  # what gives way, in words
    description: str

    def to_dict(self) -> dict[str, Any]:
        def plain(value: Any) -> Any:
            return value.isoformat() if isinstance(value, date) else list(value) if isinstance(value, tuple) else value

        change = {key: plain(value) for key, value in self.change.items()}
        return {"change": change, "description": self.description, "plan": self.plan.to_dict()}


class Relaxer:
    """For a situation with no admissible plan, among all structures or only the given ones."""

    def __init__(
        self, situation: Situation, budget: Budget, engine: Engine = "auto", structures: list[Structure] | None = None
    ) -> None:
        self._situation, self._budget, self._engine, self._structures = situation, budget, engine, structures

    def relaxations(self) -> Iterator[Relaxation]:
        """One for each requirement that alone opens a way; failing that, the smallest sets of requirements."""
        every = dials(self._situation, self._latest_finish())
        alone = False
        for dial in every:
            if relaxation := self._smallest([dial]):
                alone = True
                yield relaxation
        if alone or not self._opens(every):
            return
        needed = [dial for dial in every if not self._opens([other for other in every if other is not dial])]
        optional = [dial for dial in every if dial not in needed]
        for size in range(max(0, 2 - len(needed)), len(optional) + 1):
            sets = ([dial for dial in every if dial in needed or dial in more] for more in combinations(optional, size))
            if found := list(islice(filter(None, map(self._smallest, sets)), _MOST_COMBINATIONS)):
                yield from found
                return

    def _space(self, situation: Situation) -> Space:
        return Space(situation, self._budget, self._engine, self._structures)

    def _opens(self, turned: Sequence[Dial]) -> bool:
        """False only if no setting of these dials admits a plan."""
        widest = _together(self._situation, {dial: dial.last for dial in turned})
        if not all(dial.steady for dial in turned):
            widest["total_cost"] = None
        return any_plan(self._space(changed(self._situation, widest))) is not None

    def _smallest(self, turned: Sequence[Dial]) -> Relaxation | None:
        """Turns each dial back as far as it goes with the others where they are, until none goes back further."""
        steps = {dial: dial.last for dial in turned}
        while True:
            before = dict(steps)
            for dial in sorted(turned, key=lambda dial: dial.steady):
                others = _together(self._situation, {other: steps[other] for other in turned if other is not dial})
                if (step := self._first_step(changed(self._situation, others), dial)) is None:
                    return None
                steps[dial] = step
            if steps == before or len(turned) == 1 or all(dial.steady for dial in turned):
                break
        change = _together(self._situation, steps)
        situation = changed(self._situation, change)
        plan, proven = best_plan(self._space(situation))
        if plan is None or not proven:
            raise OutOfTime
        names = tuple(dial.name for dial in turned)
        return Relaxation(change=change, plan=plan, requirements=names, description=describe(self._situation, change))

    def _first_step(self, situation: Situation, dial: Dial) -> int | None:
        def plan_at(step: int, base: Situation = situation) -> Plan | None:
            return any_plan(self._space(changed(base, dial.change(base, step))))

        # An unsteady dial is steady without the ring on total cost, which gives the step to start walking from.
        base = situation if dial.steady else situation.requiring(total_cost=None)
        if (plan := plan_at(dial.last, base)) is None:
            return None
        shut, opened = 0, dial.last
        while True:
            if plan and dial.enough_for:
                opened = max(shut + 1, min(opened, dial.enough_for(plan)))
            if opened - shut == 1:
                break
            # Without a plan to go by, the answer is usually a small step, so the stride grows from there.
            step = (shut + opened) // 2 if dial.enough_for else min((shut + opened) // 2, 4 * shut + 4)
            plan = plan_at(step, base)
            shut, opened = (shut, step) if plan else (step, opened)
        if dial.steady:
            return opened
        return next((step for step in range(opened, dial.last + 1) if plan_at(step)), None)

    def _latest_finish(self) -> date:
        """When the slowest plan of all would finish without overtime. No later due date can change anything."""
        situation = self._situation
        horizon = max(situation.order.due, situation.today) + HORIZON
        free = replace(situation, requirements=Requirements()).with_line(sync_margin_s=None)
        space = self._space(free.with_calendar(max_overtime_h=0).with_order(due=horizon))
        finishes = [
            layout.capacity.outlook(max(int(s.cycles[-1]) for s in layout.stations)).finish for layout in space.layouts
        ]
        return max((finish or horizon for finish in finishes), default=situation.today)


def _together(situation: Situation, steps: Mapping[Dial, int]) -> Change:
    change: Change = {}
    for dial, step in steps.items():
        change |= dial.change(changed(situation, change), step)
    return change


def describe(situation: Situation, change: Change) -> str:
    parts = []
    for key, value in change.items():
        if key in RINGS:
            edges = zip(("down", "up"), value, situation.requirements.ring(key), strict=True)
            moved = [f"{way} to {wording.figure(key, new)}" for way, new, old in edges if new != old]
            parts.append(f"allow {wording.CRITERIA[key]} {wording.listing(moved)}")
        elif key == "pinned":
            parts.append(f"unpin {wording.listing([m for m in situation.requirements.pinned or {} if m not in value])}")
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
