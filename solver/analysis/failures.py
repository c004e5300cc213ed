"""Questions about failures: what if this machine failed now, and how long is a repair worth waiting for?"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from solver.analysis.alternatives import proven_best
from solver.analysis.relaxations import Relaxation, Relaxer
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.plans.structures import candidates
from solver.search.budget import Budget
from solver.search.space import Space
from solver.worktime.workdays import DAY

_STEP = timedelta(minutes=15)


@dataclass(frozen=True)
class Fallback:
    """With neither plan nor remedy, the line could not run at all."""

    machine: str
    plan: Plan | None
    remedy: Relaxation | None


def fallbacks(situation: Situation, budget: Budget) -> Iterator[Fallback]:
    """For each working machine of the line, the best plan if it failed now with no repair in sight."""
    for machine in situation.line.machines:
        if not situation.condition(machine.id).failed:
            without = situation.with_condition(machine.id, failed=True)
            plan = proven_best(Space(without, budget))
            yield Fallback(machine.id, plan, None if plan else next(Relaxer(without, budget).relaxations(), None))


def worth_waiting_until(situation: Situation, machine: str, budget: Budget) -> datetime | None:
    """The latest repair, to a quarter of an hour, for which waiting is admissible and no cover is better."""
    criterion = situation.requirements.minimise or "total_cost"

    def rank(until: datetime | None) -> tuple[float, float] | None:
        trial = situation.with_condition(machine, until=until)
        waits = (s for s in candidates(trial) if not until or any((a.machine, a.mode) == (machine, "wait") for a in s))
        plan = proven_best(Space(trial, budget, structures=waits))
        return (getattr(plan, criterion), plan.total_cost) if plan else None

    covering = rank(None)

    def too_long(step: int) -> bool:
        waiting = rank(first + step * _STEP)
        return waiting is None or (covering is not None and covering < waiting)

    first = situation.now - (situation.now - datetime.min) % _STEP + _STEP
    steps = (situation.workdays.instant(situation.order.due + DAY) - first) // _STEP
    lasting = bisect_left(range(steps), True, key=too_long)
    return first + (lasting - 1) * _STEP if lasting else None
