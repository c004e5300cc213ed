"""Plans to set beside the recommended one."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from solver import wording
from solver.analysis.relaxations import Relaxation, Relaxer
from solver.domain.events import Structure
from solver.plans.plan import Plan
from solver.plans.structures import obstacle, offers
from solver.search.best import any_plan, best_plan
from solver.search.budget import OutOfTime
from solver.search.space import Space

MOST_STRUCTURES = 12


@dataclass(frozen=True, kw_only=True)
class StructureChoice:
    """A structure's best plan; or what rules it out, with a way round that where there is one."""

    structure: Structure
    plan: Plan | None = None
    ruled_out_by: str = ""
    remedy: Relaxation | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "structure": [assignment.model_dump() for assignment in self.structure],
            "plan": self.plan and self.plan.to_dict(),
            "ruled_out_by": self.ruled_out_by or None,
        }


def proven_best(space: Space, structure: int | None = None) -> Plan | None:
    plan, proven = best_plan(space, [place for place in space.places if structure in (None, place.layout)])
    if not proven:
        raise OutOfTime
    return plan


def structure_choices(space: Space, recommended: Plan | None) -> list[StructureChoice]:
    """In the order of the line's covers. Of very many, the recommended one and the first few."""
    situation = space.situation
    if not situation.failed:
        return []
    leading = recommended.structure if recommended else None
    numbered = sorted(enumerate(space.layouts), key=lambda entry: entry[1].structure != leading)
    choices = []
    for number, layout in sorted(islice(numbered, MOST_STRUCTURES), key=lambda entry: entry[0]):
        structure = layout.structure
        if plan := recommended if structure == leading else proven_best(space, number):
            choices.append(StructureChoice(structure=structure, plan=plan))
            continue
        remedy = next(Relaxer(situation, space.budget, space.engine, [structure]).relaxations(), None)
        reason = wording.listing(remedy.requirements) if remedy else "its cycle times"
        choices.append(StructureChoice(structure=structure, ruled_out_by=reason, remedy=remedy))
    for machine in situation.failed:
        blocked = ((offer, obstacle(situation, offer)) for offer in offers(situation, machine))
        choices += [StructureChoice(structure=(offer,), ruled_out_by=why) for offer, why in blocked if why]
    return choices


def fewest_changes(space: Space, recommended: Plan) -> Plan:
    """The best of the admissible plans that reset the fewest operations."""

    def limited(changes: int) -> Space:
        return Space(space.situation.requiring(max_changes=changes), space.budget, space.engine)

    shut, opened = -1, recommended.changes
    while opened - shut > 1:
        limit = min((shut + opened) // 2, 2 * shut + 2)
        plan = any_plan(limited(limit))
        shut, opened = (shut, plan.changes) if plan else (limit, opened)
    return (proven_best(limited(opened)) if opened < recommended.changes else None) or recommended
