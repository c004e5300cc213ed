"""A plan in an address: its states in line order, then each cover. For example 12.40.7.9~m2.s1.spare."""

from urllib.parse import quote, unquote

from pydantic import ValidationError

from solver import Plan
from solver.domain import Assignment
from solver.plans import Situation, evaluate, state_keys


def code_of(plan: Plan) -> str:
    groups = [plan.states.values(), *((a.machine, a.by, a.mode) for a in plan.structure)]
    return "~".join(".".join(map(_escaped, group)) for group in groups)


def _escaped(text: str) -> str:
    return text if text.isalnum() else quote(text, safe="").replace(".", "%2E").replace("~", "%7E")


def plan_of(situation: Situation, code: str) -> Plan | None:
    """Under today's conditions. None if the code names no plan that can run now."""
    states, *covers = ([unquote(part) for part in group.split(".")] for group in code.split("~"))
    try:
        structure = tuple(
            Assignment.model_validate(dict(zip(("machine", "by", "mode"), c, strict=True))) for c in covers
        )
        named = dict(zip(state_keys(situation.line, structure), states, strict=True))
    except (ValueError, ValidationError):
        return None
    involved = [name for assignment in structure for name in {assignment.machine, assignment.by}]
    waits_for_another = any(a.mode == "wait" and a.by != a.machine for a in structure)
    return None if waits_for_another or len(involved) > len(set(involved)) else evaluate(situation, structure, named)
