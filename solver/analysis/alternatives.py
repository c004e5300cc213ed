"""Plans to set beside the recommended one."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Annotated

from pydantic import PlainSerializer

from solver import wording
from solver.analysis.relaxations import Relaxation, Relaxer
from solver.domain import Objective, Structure
from solver.language import marked, tr
from solver.plans import Plan, Situation, obstacle, offers
from solver.results import NotInJson, Result
from solver.search import OutOfTime, SliceKey, Space, any_plan, best_plan

MOST_STRUCTURES = 12
_SAFE_ENOUGH = 0.99  # failure rates are too rough to pay for more


@dataclass(frozen=True, kw_only=True)
class StructureChoice(Result):
    """A structure's best plan; or what rules it out, with a way round that where there is one.

    `ruled_out_by` is the same in every language.
    """

    structure: Structure
    plan: Plan | None = None
    ruled_out_by: Annotated[str, PlainSerializer(lambda why: why or None, str | None)] = ""
    remedy: Relaxation | None = None
    reason: NotInJson[str] = ""  # `ruled_out_by` for people, in few enough words for a card


def proven_best(
    space: Space, places: Sequence[SliceKey] | None = None, minimise: Objective | None = None
) -> Plan | None:
    plan, proven = best_plan(space, places, minimise)
    if not proven:
        raise OutOfTime
    return plan


def safest(space: Space) -> Plan | None:
    """The best of the admissible plans with the highest chance of being on time. None without failure rates."""
    if not any(evaluator.failure_rates for evaluator in space.evaluators):
        return None
    chances: dict[SliceKey, float] = {}
    for number, evaluator in enumerate(space.evaluators):
        places = _places_of(space, number)
        known = evaluator.on_time_chances([place.tenths for place in places])
        chances.update(
            (place, min(1 if c is None else c, _SAFE_ENOUGH)) for place, c in zip(places, known, strict=True)
        )
    if (found := any_plan(space, sorted(space.places, key=chances.__getitem__, reverse=True))) is None:
        return None
    highest = min(1 if found.on_time_chance is None else found.on_time_chance, _SAFE_ENOUGH)
    return proven_best(space, [place for place in space.places if chances[place] >= highest])


def _places_of(space: Space, evaluator: int) -> list[SliceKey]:
    return [place for place in space.places if place.evaluator == evaluator]


def structure_choices(space: Space, recommended: Plan | None) -> list[StructureChoice]:
    """After a failure: each way to cover it, with its best plan or what rules it out. At most MOST_STRUCTURES."""
    situation = space.situation
    if not situation.failed:
        return []
    leading = recommended.structure if recommended else None
    numbered = sorted(enumerate(space.evaluators), key=lambda entry: entry[1].structure != leading)
    choices = []
    for number, evaluator in sorted(islice(numbered, MOST_STRUCTURES), key=lambda entry: entry[0]):
        structure = evaluator.structure
        if plan := recommended if structure == leading else proven_best(space, _places_of(space, number)):
            choices.append(StructureChoice(structure=structure, plan=plan))
            continue
        remedy = next(Relaxer(situation, space.budget, space.engine, [structure]).relaxations(), None)
        choices.append(_ruled_out(situation, structure, remedy))
    for offer in (offer for machine in situation.failed for offer in offers(situation, machine)):
        if why := obstacle(situation, offer):
            reason = wording.capital(why.text(situation.line), [situation.line.label(offer.by)])
            choices.append(StructureChoice(structure=(offer,), ruled_out_by=why.code, reason=reason))
    return choices


def _ruled_out(situation: Situation, structure: Structure, remedy: Relaxation | None) -> StructureChoice:
    if remedy:
        *others, last = remedy.requirements
        code, reason = f"{', '.join(others)} and {last}" if others else last, wording.listing(remedy.faults)
    else:
        # Translators: "it" is a cover, which is another way to get a failed machine's work done.
        code = marked("it would never finish the order")
        if situation.need_by:
            code = marked("it would end after the order book needs it")
        reason = tr(code)
    return StructureChoice(structure=structure, ruled_out_by=code, remedy=remedy, reason=wording.capital(reason))


def fewest_changes(space: Space, recommended: Plan) -> Plan:
    """The best of the admissible plans that reset the fewest operations."""
    shut, opened = -1, recommended.changes
    while opened - shut > 1:
        limit = min((shut + opened) // 2, 2 * shut + 2)
        plan = any_plan(space.with_changes_up_to(limit))
        shut, opened = (shut, plan.changes) if plan else (limit, opened)
    return (opened < recommended.changes and proven_best(space.with_changes_up_to(opened))) or recommended
