"""The answer to a situation, and the order in which its parts are worked out."""

import logging
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, get_args

from solver.analysis import (
    Relaxation,
    Relaxer,
    StructureChoice,
    advise,
    cheapest_if_late,
    fewest_changes,
    has_poor_chance,
    is_date_lost,
    proven_best,
    safest,
    structure_choices,
    why_no_plan,
)
from solver.domain import Case
from solver.errors import CaseError, quoted
from solver.files import case_warnings
from solver.language import tr
from solver.plans import Plan, Situation, WithViolations, carried_on, cost_of, running_plan
from solver.results import Result
from solver.search import (
    PROOF_EFFORT,
    BestSearch,
    Budget,
    Engine,
    OutOfTime,
    Proof,
    Space,
    first_choice,
    pareto_set,
    ranking,
)
from solver.timeline import Timeline, count_warnings, lacks_booked_overtime

DEFAULT_TOLERANCE = 0.005
DEFAULT_TIME_LIMIT = 300.0
_FIRST_TRY = 8.0  # seconds

AnswerPart = Literal["recommended", "pareto", "relaxations", "alternatives"]
_log = logging.getLogger(__name__)


class UnbookedOvertime(str):
    """Marks the warning that the running plan needs more overtime than is booked."""


@dataclass(frozen=True, kw_only=True)
class Answer(Result):
    """`unfinished` names the parts that are not worked out yet, or that time did not allow.

    `cpsat` says how far CP-SAT has got in checking the answer, and is None if it was not asked to.
    `notes` say why there is neither a plan nor a way out, and `warnings` what someone should check or do.
    `advice` is the plan to apply now, or None, and `advice_reason` says why. Where the chance of being on time is poor
    or no plan is admissible, `running_late` is a cheaper plan that sets the due date aside.
    """

    status: Literal["optimal", "infeasible", "time_limit", "complete"]
    tolerance: float
    produced: int
    recommended: Plan | None = None
    pareto: tuple[Plan, ...] = ()
    current: WithViolations | None = None
    relaxations: tuple[Relaxation, ...] = ()
    fewest_changes: Plan | None = None
    structures: tuple[StructureChoice, ...] = ()
    unfinished: tuple[str, ...] = ()
    cpsat: Literal["proven", "working", "unfinished"] | None = None
    cheapest_finish: Plan | None = None
    fastest: Plan | None = None
    safest: Plan | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    advice: WithViolations | None = None
    advice_reason: str = ""
    running_late: WithViolations | None = None
    # How far from proven it is, when time has run out.
    bound: float | None = None  # no admissible plan has less of the minimised figure
    gap: float | None = None  # the share of the recommended plan's figure that lies above the bound
    searched: float | None = None  # the share of the cycles that the set stands for, from the fastest on

    def has(self, part: AnswerPart) -> bool:
        """Whether this part is final."""
        return part not in self.unfinished

    @property
    def has_set(self) -> bool:
        """Whether the Pareto set is there, or else the ways out that stand in its place."""
        return self.has("pareto") and self.has("relaxations")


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
    timeline, budget = Timeline(case), Budget(time_limit)
    *_, answer = stages(timeline.situation, budget, tolerance, engine)
    return with_warnings(_prove(timeline.situation, answer, budget, effort=math.inf) if prove else answer, timeline)


def with_warnings(answer: Answer, timeline: Timeline) -> Answer:
    """The answer with its warnings: an implausible count, unbooked overtime, and implausible figures."""
    text = tr("The running plan is on time only if more overtime is booked. Apply it again to book it.")
    situation = timeline.situation
    lacking = situation.remaining and lacks_booked_overtime(situation, running_plan(situation))
    unbooked = [UnbookedOvertime(text)] if lacking else []
    doubts = case_warnings(Case.model_construct(format=1, line=situation.line, order=situation.order))
    return replace(answer, warnings=(*count_warnings(timeline), *unbooked, *doubts))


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
    answer = replace(answer, status="time_limit", current=_current(situation), unfinished=get_args(AnswerPart))
    yield answer
    with suppress(OutOfTime):
        space = Space(situation, budget, engine)
        with budget.limited(min(_FIRST_TRY, budget.left / 2)):  # a proof that drags on must not hold up the set
            answer = _with_advice(_with_recommended(answer, space), space)
        yield answer
        if not answer.has("pareto"):
            yield (answer := _with_set(answer, space))
        if not answer.has("recommended"):
            yield (answer := _with_advice(_with_recommended(answer, space), space))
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
        answer = Answer(
            status="optimal",
            recommended=proof.recommended,
            pareto=proof.pareto,
            unfinished=("alternatives",),
            **{kept: getattr(answer, kept) for kept in ("tolerance", "produced", "current", "cpsat", "warnings")},
        )
        with suppress(OutOfTime):
            space = Space(situation, budget, "cpsat")
            answer = _with_advice(answer, space)
            answer = _with_alternatives(answer, space)
    return answer


_prove = prove  # `solve` has a parameter of that name


def _current(situation: Situation) -> Plan | None:
    """The running plan, after any wait. Unless it books for safety, its figures assume the overtime that it needs."""
    booked = carried_on(situation, as_booked=True)
    for_safety = situation.minimises_expected_cost or situation.requirements.min_on_time
    if booked is None or for_safety or any(cover.mode == "wait" for cover in booked.structure):
        return booked
    return replace(carried_on(situation) or booked, overtime=booked.overtime, expected_cost=booked.expected_cost)


def _with_advice(answer: Answer, space: Space) -> Answer:
    """With the advice. If time runs out, it rests on the plans that are in hand."""
    situation, plan = space.situation, answer.recommended
    if plan is None and not answer.has("recommended"):
        return answer
    cheapest = if_late = None
    with suppress(OutOfTime):
        if plan and situation.requirements.minimise in (None, "total_cost"):
            cheapest = proven_best(space, minimise="order_cost")
        if is_date_lost(situation, plan):
            if_late = cheapest_if_late(space)
    advice, reason = advise(situation, plan, cheapest, if_late)
    return replace(answer, advice=advice, advice_reason=reason, cheapest_finish=cheapest)


def _running_late(answer: Answer, space: Space) -> Plan | None:
    situation, ahead = space.situation, answer.advice or answer.current
    if is_date_lost(situation, answer.recommended) or (answer.recommended and not has_poor_chance(ahead)):
        return None
    plan = cheapest_if_late(space)
    if plan is None or not plan.broken or plan.same_as(ahead):
        return None
    return plan if ahead is None or ahead.broken or cost_of(situation, plan) < cost_of(situation, ahead) else None


def _with_recommended(answer: Answer, space: Space) -> Answer:
    search = BestSearch(space)
    if not search.run(confirm=True):
        return _with_best_seen(replace(answer, bound=max(search.bound, answer.bound or 0)), space, search.plan)
    answer = replace(answer, bound=None, gap=None)
    if (plan := search.plan) is None:
        return _finished(replace(answer, status="infeasible", searched=None), space, "recommended", "pareto")
    return _finished(replace(answer, recommended=plan), space, "recommended", "relaxations")


def _with_set(answer: Answer, space: Space) -> Answer:
    plans, complete = pareto_set(space, answer.tolerance)
    answer = replace(answer, pareto=tuple(plans), searched=None if complete else space.budget.progress)
    if not answer.has("recommended"):
        answer = _with_best_seen(answer, space, *plans)
    return _finished(answer, space, "pareto") if complete else answer


def _with_best_seen(answer: Answer, space: Space, *seen: Plan | None) -> Answer:
    """The answer with the best of these plans as its unproven recommendation, and the gap to the bound."""
    minimise = space.situation.requirements.minimise
    if (plan := first_choice(filter(None, [answer.recommended, *seen]), minimise)) is None:
        return answer
    figure = getattr(plan, ranking(minimise)[0])
    gap = max(0, 1 - (answer.bound or 0) / figure) if figure else 0
    return _finished(replace(answer, recommended=plan, gap=gap), space, "relaxations")


def _with_relaxations(answer: Answer, space: Space) -> Answer:
    try:
        for relaxation in Relaxer(space.situation, space.budget, space.engine).relaxations():
            answer = replace(answer, relaxations=(*answer.relaxations, relaxation))
        if not answer.relaxations:
            answer = replace(answer, notes=tuple(why_no_plan(space)))
    except OutOfTime:
        return answer
    return _finished(answer, space, "relaxations")


def _with_alternatives(answer: Answer, space: Space) -> Answer:
    plan, minimise = answer.recommended, space.situation.requirements.minimise
    answer = replace(
        answer, structures=tuple(structure_choices(space, plan)), running_late=_running_late(answer, space)
    )
    if plan:
        answer = replace(
            answer,
            fewest_changes=fewest_changes(space, plan) if space.situation.run else None,
            cheapest_finish=plan
            if minimise == "order_cost"
            else answer.cheapest_finish or proven_best(space, minimise="order_cost"),
            fastest=plan if minimise == "cycle_s" else proven_best(space, minimise="cycle_s"),
            safest=safest(space),
        )
    return _finished(answer, space, "alternatives")


def _finished(answer: Answer, space: Space, *parts: AnswerPart) -> Answer:
    """With these parts final, and with the status that follows from it."""
    answer = replace(answer, unfinished=tuple(part for part in answer.unfinished if part not in parts))
    if answer.status == "time_limit" and answer.has("recommended") and answer.has("pareto"):
        answer = replace(answer, status="optimal")
    if answer.status != "time_limit" and space.engine == "cpsat" and answer.cpsat is None:
        answer = replace(answer, cpsat="proven")
    return answer
