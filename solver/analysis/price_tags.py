"""What it would cost to finish sooner, and what each ring costs. Both are in the cost to finish."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from solver.analysis.alternatives import proven_best
from solver.domain import RINGS
from solver.plans import Plan, cost_basis, cost_of
from solver.search import Space


class RingCost(NamedTuple):
    ring: str
    without: Plan | None  # the cheapest plan if this ring alone were open
    saving: float | None  # None if there is no plan with the ring


def cheapest_sooner(space: Space, plan: Plan, by: timedelta) -> Plan | None:
    """The cheapest plan that finishes at least so much before this one, if nothing breaks."""
    if plan.finish_at is None:
        return None
    for number, evaluator in enumerate(space.evaluators):
        evaluator.foresee([place.tenths for place in space.places if place.evaluator == number])
    finishes = {p: space.evaluators[p.evaluator].capacity.outlook(p.tenths).finish_at for p in space.places}
    sooner = [place for place, finish in finishes.items() if finish and finish <= plan.finish_at - by]
    return proven_best(space, sooner, cost_basis(space.situation))


def ring_costs(space: Space) -> Iterator[RingCost]:
    """For each ring that has a limit."""
    situation, basis = space.situation, cost_basis(space.situation)
    best = proven_best(space, minimise=basis)
    for ring in (ring for ring in RINGS if situation.requirements.ring(ring) != (None, None)):
        without = proven_best(space.with_limits_of(situation.requiring(**{ring: None})), minimise=basis)
        saving = max(0, cost_of(situation, best) - cost_of(situation, without)) if best and without else None
        yield RingCost(ring, without, saving)
