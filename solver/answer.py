"""The answer to a situation, and the order in which its parts are worked out."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from solver.analysis.alternatives import StructureChoice, fewest_changes, structure_choices
from solver.analysis.relaxations import Relaxation, Relaxer
from solver.domain.case import Case
from solver.errors import CaseError, quoted
from solver.plans.evaluate import running_plan
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.search.best import best_plan
from solver.search.budget import Budget, OutOfTime
from solver.search.pareto import pareto_set
from solver.search.space import Engine, Space
from solver.timeline.timeline import Timeline

DEFAULT_TOLERANCE = 0.005
DEFAULT_TIME_LIMIT = 300.0
_FIRST_TRY = 8.0  # seconds


@dataclass(frozen=True, kw_only=True)
class Answer:
    """`unfinished` names the parts that time did not allow to be completed."""

    status: Literal["optimal", "infeasible", "time_limit", "complete"]
    tolerance: float
    produced: int
    recommended: Plan | None = None
    pareto: tuple[Plan, ...] = ()
    current: Plan | None = None
    relaxations: tuple[Relaxation, ...] = ()
    fewest_changes: Plan | None = None
    structures: tuple[StructureChoice, ...] = ()
    unfinished: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The answer as `taktboard solve --json` prints it."""
        current = self.current
        return {
            "status": self.status,
            "tolerance": self.tolerance,
            "produced": self.produced,
            "recommended": self.recommended and self.recommended.to_dict(),
            "pareto": [plan.to_dict() for plan in self.pareto],
            "current": current and {**current.to_dict(), "violations": list(current.violations)},
            "relaxations": [relaxation.to_dict() for relaxation in self.relaxations],
            "fewest_changes": self.fewest_changes and self.fewest_changes.to_dict(),
            "structures": [choice.to_dict() for choice in self.structures],
            "unfinished": list(self.unfinished),
        }


def solve(
    case: Case,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    engine: Engine = "auto",
) -> Answer:
    """Answers the case as of its last event. `time_limit` is in seconds, and None lifts it."""
    check_options(tolerance, time_limit, engine)
    *_, answer = stages(Timeline(case).situation, Budget(time_limit), tolerance, engine)
    return answer


def check_options(tolerance: float, time_limit: float | None, engine: str = "auto") -> None:
    if not 0 <= tolerance <= 1:
        raise CaseError(f"tolerance: is {tolerance}. Give a share from 0 to 1, such as 0.005.")
    if time_limit is not None and not 0 <= time_limit <= math.inf:
        raise CaseError(f"time limit: is {time_limit}. Give 0 or more seconds.")
    if engine not in get_args(Engine):
        raise CaseError(f"engine: is {quoted(engine)}. Use auto or cpsat.")


def stages(
    situation: Situation, budget: Budget, tolerance: float = DEFAULT_TOLERANCE, engine: Engine = "auto"
) -> Iterator[Answer]:
    """Ever fuller answers: the running plan, the recommended one, the set or the ways out, then the alternatives.

    Each is what would be returned if time ran out there.
    """
    answer = Answer(status="complete", tolerance=tolerance, produced=situation.produced)
    if not situation.remaining:
        yield answer
        return
    parts = ("recommended", "pareto", "relaxations", "alternatives")
    yield (answer := replace(answer, status="time_limit", current=running_plan(situation), unfinished=parts))
    try:
        space = Space(situation, budget, engine)
        recommended, proven = _recommend(space)
        doubt: tuple[str, ...] = () if proven else ("recommended",)
        if recommended or not proven:
            yield (answer := replace(answer, recommended=recommended, unfinished=(*doubt, "pareto", "alternatives")))
            plans, complete = pareto_set(space, tolerance)
            doubt += () if complete else ("pareto",)
            answer = replace(answer, pareto=tuple(plans))
            if not proven:
                seen = [*filter(None, [recommended]), *plans]
                yield (
                    answer := replace(
                        answer, recommended=_first_choice(situation, seen), unfinished=(*doubt, "alternatives")
                    )
                )
                recommended, proven = best_plan(space)
                recommended = recommended if proven else _first_choice(situation, [*filter(None, [recommended]), *seen])
                doubt = doubt[proven:]
            answer = replace(answer, recommended=recommended, unfinished=(*doubt, "alternatives"))
        if recommended or not proven:
            yield (answer := replace(answer, status="time_limit" if doubt else "optimal"))
        else:
            doubt = ()
            yield (answer := replace(answer, status="infeasible", unfinished=parts[2:]))
            for relaxation in Relaxer(situation, budget, engine).relaxations():
                answer = replace(answer, relaxations=(*answer.relaxations, relaxation))
            yield (answer := replace(answer, unfinished=parts[3:]))
        if not doubt:
            answer = replace(answer, structures=tuple(structure_choices(space, recommended)))
            fewest = fewest_changes(space, recommended) if recommended and situation.run else None
            yield replace(answer, fewest_changes=fewest, unfinished=())
    except OutOfTime:
        yield answer


def _recommend(space: Space) -> tuple[Plan | None, bool]:
    """A first try. A proof that drags on is taken up again after the set, which it must not hold up."""
    budget, ends = space.budget, space.budget.ends
    budget.ends = time.monotonic() + min(_FIRST_TRY, budget.left / 2)
    try:
        return best_plan(space)
    finally:
        budget.ends = ends


def _first_choice(situation: Situation, plans: list[Plan]) -> Plan | None:
    criterion = situation.requirements.minimise or "total_cost"
    return min(plans, key=lambda plan: (getattr(plan, criterion), plan.total_cost, plan.cycle_s), default=None)
