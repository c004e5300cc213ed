"""Everything that the Dispatch screen shows of one moment, worked out stage by stage."""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime

from dashboard.service.snapshot import Snapshot
from solver import Answer, Plan
from solver.analysis.failures import worth_waiting_until
from solver.answer import stages
from solver.domain.order import RINGS
from solver.lazy import lazy
from solver.plans.situation import Situation
from solver.search.budget import Budget
from solver.search.pareto import pareto_set
from solver.search.space import Space

_BACKDROP_TOLERANCE, _BACKDROP_CYCLES = 0.01, 100


@dataclass(frozen=True)
class Results:
    snapshot: Snapshot
    answer: Answer
    ringless_set: "RinglessSet | None" = None
    worth_waiting: dict[str, datetime | None] = field(default_factory=dict)  # by failed machine

    @property
    def situation(self) -> Situation:
        return self.snapshot.situation

    @property
    def drawable(self) -> bool:
        return self.ringless_set is not None or self.answer.status == "complete"

    @lazy
    def offered(self) -> list[Plan]:
        """Plans outside the set that the screen names."""
        answer = self.answer
        plans = [answer.recommended, answer.fewest_changes, *(way.plan for way in answer.relaxations)]
        plans += [choice.remedy.plan if choice.remedy else choice.plan for choice in answer.structures]
        return [plan for plan in plans if plan]


@dataclass(frozen=True, eq=False)
class RinglessSet:
    """The trade-offs that wider rings would give: the set without any ring."""

    situation: Situation
    plans: list[Plan]


# A ring that moves leaves this set as it is, so it is reused for as long as some results hold it.
_ringless_sets: "weakref.WeakValueDictionary[str, RinglessSet]" = weakref.WeakValueDictionary()


def work_out(snapshot: Snapshot, budget: Budget) -> Iterator[Results]:
    situation, ringless_set = snapshot.situation, None
    for answer in stages(situation, budget):
        yield (results := Results(snapshot, answer, ringless_set))
        if ringless_set is None and answer.unfinished in (("alternatives",), ("recommended", "alternatives")):
            ringless_set = _ringless_set(snapshot, budget)
            yield (results := replace(results, ringless_set=ringless_set))
    if situation.remaining and situation.failed:
        yield replace(results, worth_waiting={m: worth_waiting_until(situation, m, budget) for m in situation.failed})


def _ringless_set(snapshot: Snapshot, budget: Budget) -> RinglessSet:
    ringless = snapshot.situation.requiring(**dict.fromkeys(RINGS))
    known = _ringless_sets.get(snapshot.log.key)
    if known and known.situation == ringless:
        return known
    space = Space(ringless, budget)
    # It is only a picture, so of very many cycles an even sample will do.
    cycles = sorted({place.tenths for place in space.places})
    sampled = set(cycles[:: 1 + len(cycles) // _BACKDROP_CYCLES])
    space.places = [place for place in space.places if place.tenths in sampled]
    plans, complete = pareto_set(space, _BACKDROP_TOLERANCE)
    ringless_set = RinglessSet(ringless, plans)
    if complete:
        _ringless_sets[snapshot.log.key] = ringless_set
    return ringless_set
