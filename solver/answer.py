"""The answer to a situation, and the order in which its parts are worked out."""

import logging
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from solver.analysis.alternatives import StructureChoice, fewest_changes, structure_choices
from solver.analysis.relaxations import Relaxation, Relaxer
from solver.domain.case import Case
from solver.errors import CaseError, quoted
from solver.plans.evaluate import running_plan
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.search.best import best_plan, first_choice
from solver.search.budget import Budget, OutOfTime
from solver.search.pareto import pareto_set
from solver.search.proof import PROOF_EFFORT, Proof
from solver.search.space import Engine, Space
from solver.timeline.timeline import Timeline

DEFAULT_TOLERANCE = 0.005
DEFAULT_TIME_LIMIT = 300.0
_FIRST_TRY = 8.0  # seconds

Part = Literal["recommended", "pareto", "relaxations", "alternatives"]
_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Answer:
    """`unfinished` names the parts that are not worked out yet, or that time did not allow.

    `cpsat` says how far CP-SAT has got in checking the answer, and is None if it was not asked to.
    """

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
    cpsat: Literal["proven", "working", "unfinished"] | None = None

    def has(self, part: Part) -> bool:
        """Whether this part is final."""
        return part not in self.unfinished

    @property
    def has_set(self) -> bool:
        """Whether the Pareto set is there, or else the ways out that stand in its place."""
        return self.has("pareto") and self.has("relaxations")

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
            "cpsat": self.cpsat,
        }


def solve(
    case: Case,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    engine: Engine = "auto",
    prove: bool = False,
) -> Answer:
    """Answers the case as of its last event. `time_limit` is in seconds, and None lifts it.

    With `prove`, CP-SAT then looks for a plan that the answer misses, for as long as the time limit allows.
    """
    check_options(tolerance, time_limit, engine)
    situation, budget = Timeline(case).situation, Budget(time_limit)
    *_, answer = stages(situation, budget, tolerance, engine)
    return _prove(situation, answer, budget, effort=math.inf) if prove else answer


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
    answer = replace(answer, status="time_limit", current=running_plan(situation), unfinished=get_args(Part))
    yield answer
    with suppress(OutOfTime):
        space = Space(situation, budget, engine)
        with budget.limited(min(_FIRST_TRY, budget.left / 2)):  # a proof that drags on must not hold up the set
            answer = _with_recommended(answer, space)
        yield answer
        if not answer.has("pareto"):
            yield (answer := _with_set(answer, space))
        if not answer.has("recommended"):
            yield (answer := _with_recommended(answer, space))
        if answer.status == "infeasible":
            yield (answer := _with_relaxations(answer, space))
        if answer.status != "time_limit":
            yield _with_alternatives(answer, space)


def prove(situation: Situation, answer: Answer, budget: Budget, effort: float = PROOF_EFFORT) -> Answer:
    """The answer with `cpsat` proven or unfinished, and with any plan that CP-SAT found it to miss.

    `effort` is in CP-SAT's deterministic seconds. It uses one core, and ends at once when the budget is cancelled.
    """
    if answer.cpsat == "proven" or answer.status == "complete":
        return replace(answer, cpsat="proven")
    if answer.status == "time_limit":
        return replace(answer, cpsat="unfinished")
    proof = Proof(situation, answer.recommended, answer.pareto, answer.tolerance)
    answer = replace(answer, cpsat="proven" if proof.run(budget, effort) else "unfinished")
    for plan in proof.missed:
        _log.error("Fault of the presolve: CP-SAT found a plan that it missed, %s. Please report this case.", plan)
    if proof.missed:
        answer = replace(answer, status="optimal", recommended=proof.recommended, pareto=proof.pareto, relaxations=())
        answer = replace(answer, fewest_changes=None, structures=(), unfinished=("alternatives",))
        with suppress(OutOfTime):
            answer = _with_alternatives(answer, Space(situation, budget, "cpsat"))
    return answer


_prove = prove  # `solve` has a parameter of that name


def _with_recommended(answer: Answer, space: Space) -> Answer:
    plan, proven = best_plan(space)
    if not proven:
        return _with_best_seen(answer, space, plan)
    if plan is None:
        return _finished(replace(answer, status="infeasible"), space, "recommended", "pareto")
    return _finished(replace(answer, recommended=plan), space, "recommended", "relaxations")


def _with_set(answer: Answer, space: Space) -> Answer:
    plans, complete = pareto_set(space, answer.tolerance)
    answer = replace(answer, pareto=tuple(plans))
    if not answer.has("recommended"):
        answer = _with_best_seen(answer, space, *plans)
    return _finished(answer, space, "pareto") if complete else answer


def _with_best_seen(answer: Answer, space: Space, *seen: Plan | None) -> Answer:
    """The best of these and the one in hand, unproven. Once there is any plan, no way out is needed."""
    plan = first_choice(space.situation, filter(None, [answer.recommended, *seen]))
    return _finished(replace(answer, recommended=plan), space, "relaxations") if plan else answer


def _with_relaxations(answer: Answer, space: Space) -> Answer:
    try:
        for relaxation in Relaxer(space.situation, space.budget, space.engine).relaxations():
            answer = replace(answer, relaxations=(*answer.relaxations, relaxation))
    except OutOfTime:
        return answer
    return _finished(answer, space, "relaxations")


def _with_alternatives(answer: Answer, space: Space) -> Answer:
    plan = answer.recommended
    fewest = fewest_changes(space, plan) if plan and space.situation.run else None
    answer = replace(answer, structures=tuple(structure_choices(space, plan)), fewest_changes=fewest)
    return _finished(answer, space, "alternatives")


def _finished(answer: Answer, space: Space, *parts: Part) -> Answer:
    """With these parts final, and with the status that follows from it."""
    answer = replace(answer, unfinished=tuple(part for part in answer.unfinished if part not in parts))
    if answer.status == "time_limit" and answer.has("recommended") and answer.has("pareto"):
        answer = replace(answer, status="optimal")
    if answer.status != "time_limit" and space.engine == "cpsat" and answer.cpsat is None:
        answer = replace(answer, cpsat="proven")
    return answer
