"""When another plan is worth mentioning."""

from solver.analysis.comparison import FoundPlans
from solver.plans import LinePrices, Plan, Situation

_REAL_SHARE = 0.01  # of what is left to spend; tool lives are not known more exactly
_REAL_HOURS = 0.25  # of the line's time; less is not worth a walk along the line


def real_saving(situation: Situation, running: Plan, plan: Plan) -> float | None:
    """What changing to `plan` saves on the rest of the order, after resets. None unless that is real money."""
    saved = running.order_cost - plan.order_cost
    least = max(_REAL_SHARE * running.order_cost, _REAL_HOURS * LinePrices(situation.line).regular_per_h)
    return saved if saved > least else None


def cheaper_finish(answer: FoundPlans) -> float | None:
    """What the cheapest finish saves against the recommended plan, if that is over 1 %."""
    if answer.recommended is None or answer.cheapest_finish is None:
        return None
    saved = answer.recommended.order_cost - answer.cheapest_finish.order_cost
    return saved if saved > _REAL_SHARE * answer.recommended.order_cost else None
