"""The supervisor's slower questions about one moment."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from dashboard.service.snapshot import Snapshot
from solver import Plan
from solver.analysis import (
    Cloud,
    Fallback,
    RingCost,
    cheapest_plan,
    cheapest_sooner,
    cloud,
    cost_of_due_date,
    cost_of_edge,
    fallbacks,
    ring_costs,
)
from solver.domain import RINGS
from solver.search import Budget, Space

_CLOUD_POINTS = 900


@dataclass(frozen=True)
class Curve:
    """The cheapest plan at each setting of one requirement. `side` is 0 for a lower edge and 1 for an upper one."""

    requirement: str
    side: int
    present: float | date | None
    points: list[tuple[float, Plan | None]] | list[tuple[date, Plan | None]]


@dataclass(frozen=True)
class Study:
    cheapest: Plan | None
    cloud: Cloud
    curves: list[Curve] = field(default_factory=list)


@dataclass(frozen=True)
class PriceTags:
    sooner: Plan | None  # by an hour, than the plan to be on
    rings: list[RingCost]  # the dearest first


def price_tags(plan: Plan | None, snapshot: Snapshot, budget: Budget) -> Iterator[PriceTags]:
    space = Space(snapshot.situation, budget)
    rings = sorted(ring_costs(space), key=lambda cost: (cost.without is None, -(cost.saving or 0)))
    yield PriceTags(plan and cheapest_sooner(space, plan, timedelta(hours=1)), rings)


def study(snapshot: Snapshot, budget: Budget) -> Iterator[Study]:
    situation = snapshot.situation
    found = Study(cheapest_plan(situation, budget), cloud(Space(situation, budget), _CLOUD_POINTS))
    yield found
    centre = found.cheapest or cheapest_plan(situation.requiring(**dict.fromkeys(RINGS)), budget)
    curves = []
    for ring in RINGS[:3] if centre else ():
        value = getattr(centre, ring)
        for side, edge in enumerate(situation.requirements.ring(ring)):
            if value and (side or edge):
                span = (min(0.75 * value, edge or value), max(1.25 * value, 1.05 * (edge or 0)))
                curves.append(Curve(ring, side, edge, cost_of_edge(situation, ring, side, span, budget)))
    due = Curve("due", 1, situation.order.due, cost_of_due_date(situation, budget))
    yield replace(found, curves=[*curves, due])


def readiness(snapshot: Snapshot, budget: Budget) -> Iterator[list[Fallback]]:
    rows: list[Fallback] = []
    for row in fallbacks(snapshot.situation, budget):
        yield (rows := [*rows, row])
