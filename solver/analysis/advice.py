"""The one decision: which plan to apply now, if any, and why. Nothing else proposes a plan."""

from dataclasses import replace
from typing import NamedTuple

from solver import wording
from solver.language import tr
from solver.plans import (
    POOR_CHANCE,
    TIME_RULES,
    LinePrices,
    Plan,
    Situation,
    carried_on,
    cost_basis,
    cost_of,
    evaluate,
    evaluator_of,
)
from solver.search import OutOfTime, Space, best_plan
from solver.timeline import lacks_booked_overtime

_EVEN_CHANCE = 0.5
_REAL_SHARE = 0.01  # of what is left to spend; tool lives are not known more exactly
_REAL_HOURS = 0.25  # of the line's time; less is not worth a walk along the line
_REBOOKING_HOURS = 1  # of the line's time; less is not worth changing people's evenings
_LEAST_RELEASED_H = 0.25


class Advice(NamedTuple):
    """Without a plan it means "carry on", or where none runs, "see the ways out"."""

    plan: Plan | None
    reason: str


def real_saving(situation: Situation, running: Plan, plan: Plan) -> float | None:
    """What changing to `plan` saves on the rest of the order, after resets. None unless that is real money."""
    cost = cost_of(situation, running)
    saved, least = cost - cost_of(situation, plan), _REAL_HOURS * LinePrices(situation.line).regular_per_h
    return saved if saved > max(_REAL_SHARE * cost, least) else None


def has_poor_chance(plan: Plan | None) -> bool:
    return plan is not None and plan.on_time_chance is not None and plan.on_time_chance < POOR_CHANCE


def is_date_lost(situation: Situation, recommended: Plan | None) -> bool:
    """Whether, on a line that prices lateness, the recommended plan has less than an even chance."""
    chance = 0 if recommended is None else recommended.on_time_chance
    return situation.minimises_expected_cost and chance is not None and chance < _EVEN_CHANCE


def cheapest_if_late(space: Space) -> Plan | None:
    """The plan with the least cost that keeps every rule but those on time, with the rules that it breaks."""
    situation = space.situation
    found, proven = best_plan(space.with_limits_of(replace(situation, may_be_late=True)), None, cost_basis(situation))
    if not proven:
        raise OutOfTime
    return evaluate(situation, found.structure, found.states) if found and found.finish_at else None


def advise(situation: Situation, recommended: Plan | None, cheapest: Plan | None, if_late: Plan | None) -> Advice:
    """`cheapest` is the cheapest finish. `if_late` is from `cheapest_if_late`, and is needed once the date is lost."""
    lost, best = is_date_lost(situation, recommended), recommended
    if lost:
        best = if_late or recommended
    elif situation.requirements.minimise in (None, "total_cost") and recommended and cheapest:
        best = cheapest if real_saving(situation, recommended, cheapest) else recommended
    booked, rebooked = carried_on(situation, as_booked=True), carried_on(situation)
    if situation.run is None or booked is None or rebooked is None:
        return Advice(best, _why_start(situation, best, lost))
    if _is_chosen(situation, booked):
        return Advice(None, _said(tr("This plan was chosen, and nothing has changed since"), situation, booked))
    if best and (why := _why_change(situation, rebooked, best, lost)):
        return Advice(best, _said(why, situation, best))
    unanswered = booked.structure != situation.run.structure
    if why := _why_rebook(situation, booked, rebooked, unanswered):
        return Advice(rebooked, _said(why, situation, rebooked))
    if unanswered:
        why = tr("Nothing saves real money against waiting") if best else tr("No plan keeps every requirement, so wait")
        return Advice(rebooked, _said(why, situation, rebooked))
    if booked.broken and best is None:
        return Advice(None, _why_start(situation, None, lost))
    return Advice(None, _said(tr("Nothing else saves real money"), situation, booked))


def _why_start(situation: Situation, best: Plan | None, lost: bool) -> str:
    if best is None:
        return tr("No plan keeps every requirement. See the ways out.")
    if lost and best.broken:
        return _said(tr("Running late costs less than chasing the due date"), situation, best)
    return _said(tr("It is the best plan that keeps every requirement"), situation, best)


def _why_change(situation: Situation, rebooked: Plan, best: Plan, lost: bool) -> str | None:
    saved = cost_of(situation, rebooked) - cost_of(situation, best)
    if rebooked.broken - best.broken - (TIME_RULES if lost else frozenset()):
        return tr("The running plan no longer works, and this one does")
    if real_saving(situation, rebooked, best):
        amount = wording.amount(saved, situation.line.currency)
        if "on_time" in best.broken - rebooked.broken:
            return tr("Running late saves {amount}", amount=amount)
        # Translators: "It" is the proposed plan, here and in the other reasons for the advice.
        return tr("It saves {amount}", amount=amount)
    needless = {cover for cover in rebooked.structure if cover.machine not in situation.failed}
    if needless - set(best.structure) and saved >= 0:
        return tr("The repaired machine can work again at no more cost")
    return None


def _why_rebook(situation: Situation, booked: Plan, rebooked: Plan, unanswered: bool) -> str | None:
    """On the article's day a plan's figures do not show what is booked, so the timeline is asked."""
    if situation.workdays.whole_days:
        lacking = not unanswered and lacks_booked_overtime(situation, rebooked)
        return tr("It is on time only with more overtime") if lacking else None
    if booked.broken - rebooked.broken:
        more = rebooked.overtime_h >= booked.overtime_h
        return (
            tr("It keeps its time only with more overtime")
            if more
            else tr("It keeps the rules only with less overtime")
        )
    saved = cost_of(situation, booked) - cost_of(situation, rebooked)
    if saved > _REBOOKING_HOURS * LinePrices(situation.line).regular_per_h and not rebooked.broken - booked.broken:
        return tr("Booking the overtime anew saves {amount}", amount=wording.amount(saved, situation.line.currency))
    if not rebooked.overtime and sum((booked.overtime or {}).values()) >= _LEAST_RELEASED_H:
        return tr("The booked overtime is no longer needed")
    return None


def _is_chosen(situation: Situation, booked: Plan) -> bool:
    """Whether a person chose it, and counts have since neither cost real money nor broken a further rule.

    It is held against the order as it would stand by the estimate, less the usual breakdowns.
    """
    if situation.run is None or (chosen := situation.run.chosen) is None or booked.structure != situation.run.structure:
        return False
    estimated = situation.produced - chosen.corrections - chosen.produced
    evaluator = evaluator_of(situation, booked.structure, booked.states)
    lost_share = evaluator.failure_rates.lost_share if evaluator and evaluator.failure_rates else 0
    expected = min(chosen.produced + round(estimated / (1 + lost_share)), situation.order.quantity - 1)
    if situation.produced >= expected:
        return True
    foreseen = carried_on(replace(situation, produced=expected), as_booked=True)
    return foreseen is not None and not (real_saving(situation, booked, foreseen) or booked.broken - foreseen.broken)


def _said(why: str, situation: Situation, plan: Plan) -> str:
    cost = wording.amount(cost_of(situation, plan), situation.line.currency)
    if plan.on_time_chance is None:
        # Translators: the reason is a whole sentence, such as "Nothing else saves real money".
        return tr("{reason}: {cost} to finish.", reason=why, cost=cost)
    chance = wording.percent(plan.on_time_chance)
    return tr(
        "{reason}: {cost} to finish, with a {chance} chance of being on time.", reason=why, cost=cost, chance=chance
    )


def may_run_late(plan: Plan) -> bool:
    """Whether it breaks rules on time alone, which a person may accept."""
    return bool(plan.broken) and plan.broken <= TIME_RULES
