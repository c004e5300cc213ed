"""Everything that the screens show of one snapshot, worked out stage by stage."""

import threading
import time
import weakref
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple

from dashboard.service.snapshot import Snapshot
from solver import Answer, Plan
from solver.analysis import Relaxation, worth_waiting_until
from solver.answer import prove, stages
from solver.domain import RINGS, Requirements
from solver.lazy import lazy
from solver.plans import Situation, at_least, at_most, cost_of, evaluate, running_plan
from solver.search import Budget, Engine, Space, pareto_set

_RINGLESS_TOLERANCE, _RINGLESS_CYCLES = 0.02, 60
_QUIET_BEFORE_PROOF = 1.0  # seconds in which the screens redraw, and a next tap may make the proof needless
_one_proof_at_a_time = threading.Lock()


@dataclass(frozen=True, eq=False)
class RinglessSet:
    """The trade-offs that wider rings would give: the set without any ring."""

    situation: Situation
    plans: list[Plan]


class Checked(NamedTuple):
    """An answer as CP-SAT has left it."""

    answer: Answer
    mended: bool  # it found a plan that the presolve had missed


@dataclass(frozen=True)
class Results:
    snapshot: Snapshot
    answer: Answer
    ringless_set: RinglessSet | None = None
    last_set: Sequence[Plan] = ()  # to draw while there is no plan at all
    worth_waiting: Mapping[str, datetime | None] = field(default_factory=dict)  # by failed machine
    done: bool = False
    failed: bool = False

    @classmethod
    def before_searching(cls, snapshot: Snapshot) -> "Results":
        return cls(snapshot, next(stages(snapshot.situation, Budget(0))))

    @property
    def situation(self) -> Situation:
        return self.snapshot.situation

    @property
    def drawable(self) -> bool:
        return self.answer.status == "complete" or (self.answer.has_set and self.ringless_set is not None)

    @property
    def version(self) -> Hashable:
        answer = self.answer
        return self.snapshot.variant, self.snapshot.identity, answer.unfinished, len(answer.pareto)

    def with_proof(self, checked: Checked | None, *, over: bool) -> "Results":
        if checked is None:
            return replace(self, answer=replace(self.answer, cpsat="unfinished" if over else "working"))
        answer = checked.answer if checked.mended else replace(self.answer, cpsat=checked.answer.cpsat)
        return replace(self, answer=answer)

    @property
    def last_applied(self) -> Plan | None:
        """With its figures as they were then."""
        plans = self.snapshot.timeline.ledger.plans
        return plans[-1].plan if plans else None

    @lazy
    def running(self) -> Plan | None:
        """With the overtime that is booked. None while the line stands."""
        return running_plan(self.situation) if self.situation.remaining else None

    @property
    def advised(self) -> Plan | None:
        return self.answer.advice

    @property
    def starred(self) -> Plan | None:
        """The plan to be on: the advice, or the running plan while that is to carry on."""
        carry_on = self.answer.advice_reason and self.running and not self.running.broken
        return self.advised or (self.running if carry_on else None)

    @lazy
    def way_back(self) -> Plan | None:
        """The cheapest plan without a cover, while one still runs for a machine that is repaired."""
        if not (running := self.running) or not running.structure or self.situation.failed:
            return None
        before = evaluate(self.situation, (), self.situation.nominal or {})
        known = filter(None, [before, *self.offered, *self.answer.pareto])
        plans = (plan for plan in known if not plan.structure and not plan.violations)
        return min(plans, key=lambda plan: cost_of(self.situation, plan), default=None)

    @lazy
    def ways_out(self) -> list[Relaxation]:
        """Those for the line as a whole, then any further one that lets in a single structure."""
        ways = list(self.answer.relaxations)
        for choice in self.answer.structures:
            if choice.remedy and all(way.change != choice.remedy.change for way in ways):
                ways.append(choice.remedy)
        return ways

    @lazy
    def offered(self) -> list[Plan]:
        """Plans that the screen names, whether or not they are in the set."""
        answer = self.answer
        plans = [answer.recommended, answer.cheapest_finish, answer.fewest_changes, answer.fastest, answer.safest]
        plans += [answer.advice, answer.running_late, *(choice.plan for choice in answer.structures)]
        return [plan for plan in plans if plan] + [way.plan for way in self.ways_out]

    def has_plan_within(self, changes: Mapping[str, Any]) -> bool:
        """Whether a plan in hand would still do under these new rings. It saves a search."""
        wanted = self.situation.requiring(**changes).requirements
        plans = filter(None, [self.answer.recommended, *self.answer.pareto])
        return set(changes) <= set(RINGS) and any(is_inside(plan, wanted) for plan in plans)


def is_inside(plan: Plan, requirements: Requirements, rings: Sequence[str] = RINGS) -> bool:
    edges = ((getattr(plan, name), *requirements.ring(name)) for name in rings)
    return all(at_least(low or 0) <= value and (high is None or value <= at_most(high)) for value, low, high in edges)


def work_out(snapshot: Snapshot, budget: Budget, engine: Engine = "auto") -> Iterator[Results]:
    situation = snapshot.situation
    ringless = situation.requiring(**dict.fromkeys(RINGS))
    known = _ringless_sets.get((snapshot.log.key, snapshot.variant))
    ringless_set = known if known and known.situation == ringless else None
    for answer in stages(situation, budget, engine=engine):
        yield (results := Results(snapshot, answer, ringless_set))
    if situation.remaining and ringless_set is None:
        ringless_set = _search_without_rings(Space(ringless, budget, engine))
        _ringless_sets[snapshot.log.key, snapshot.variant] = ringless_set
        yield (results := replace(results, ringless_set=ringless_set))
    if not (ringless_set and ringless_set.plans) and (before := _when_plans_last_ran(snapshot)):
        last = _search_without_rings(Space(before.requiring(**dict.fromkeys(RINGS)), budget, engine))
        yield (results := replace(results, last_set=last.plans))
    if situation.remaining and situation.failed:
        yield replace(results, worth_waiting={m: worth_waiting_until(situation, m, budget) for m in situation.failed})


# A ring that moves leaves this set as it is, so it is reused for as long as some results hold it.
_ringless_sets: "weakref.WeakValueDictionary[tuple[str, str], RinglessSet]" = weakref.WeakValueDictionary()


def _when_plans_last_ran(snapshot: Snapshot) -> Situation | None:
    last = snapshot.log.last_plan
    return last.situation if last and last.situation.remaining and last.situation.now <= snapshot.now else None


def _search_without_rings(space: Space) -> RinglessSet:
    # It is only a picture, so of very many cycles an even sample will do.
    cycles = sorted({place.tenths for place in space.places})
    sampled = set(cycles[:: 1 + len(cycles) // _RINGLESS_CYCLES])
    space.places = [place for place in space.places if place.tenths in sampled]
    plans, _ = pareto_set(space, _RINGLESS_TOLERANCE)
    space.budget.check()
    return RinglessSet(space.situation, plans)


def check_with_cpsat(answer: Answer, snapshot: Snapshot, budget: Budget) -> Iterator[Checked]:
    with budget.limited(_QUIET_BEFORE_PROOF):
        while budget.left:
            time.sleep(0.05)
    with _one_proof_at_a_time:
        budget.check()
        proven = prove(snapshot.situation, answer, budget)
    yield Checked(proven, (proven.recommended, proven.pareto) != (answer.recommended, answer.pareto))
