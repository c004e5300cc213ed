"""Questions about failures: what if a machine failed, how long to wait for a repair, and why no plan is left."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from solver import wording
from solver.analysis.advice import cost_basis
from solver.analysis.alternatives import proven_best
from solver.analysis.relaxations import Relaxation, Relaxer
from solver.language import plural, tr
from solver.plans import Plan, PlanEvaluator, Situation, obstacle, offers
from solver.search import Budget, Space, any_plan

_QUARTER_S = 900


@dataclass(frozen=True)
class Fallback:
    """The best plan if this machine failed, else a way out. With neither, the line could not run."""

    machine: str
    plan: Plan | None
    remedy: Relaxation | None


def fallbacks(situation: Situation, budget: Budget) -> Iterator[Fallback]:
    """For each working machine of the line, the best plan if it, or one of its count, failed now for good."""
    for machine in situation.product_line.machines:
        if not (condition := situation.condition(machine.id)).failed:
            down = condition.down + 1
            without = situation.with_condition(machine.id, down=down, failed=down == machine.count, until=None)
            plan = proven_best(Space(without, budget))
            yield Fallback(machine.id, plan, None if plan else next(Relaxer(without, budget).relaxations(), None))


def worth_waiting_until(situation: Situation, machine: str, budget: Budget) -> datetime | None:
    """The latest repair, to a quarter of an hour, for which waiting is admissible and no cover finishes for less."""
    if situation.failed == [machine] and all(cover.machine != machine for cover in situation.product_line.covers):
        return latest_repair(situation, [machine], budget)  # the same question, so the same time

    def waiting_wins(until: datetime) -> bool:
        space = Space(situation.with_condition(machine, until=until), budget)
        plan = proven_best(space, minimise=cost_basis(situation))
        return plan is not None and any((a.machine, a.mode) == (machine, "wait") for a in plan.structure)

    return _latest(situation, _QUARTER_S, waiting_wins)


def latest_repair(situation: Situation, machines: Sequence[str], budget: Budget) -> datetime | None:
    """The latest minute by which these failed machines must be back, if the line waits for them."""
    uncovered = situation.with_line(covers=tuple(c for c in situation.line.covers if c.machine not in machines))

    def in_time(until: datetime) -> bool:
        trial = uncovered
        for machine in machines:
            trial = trial.with_condition(machine, until=until)
        return any_plan(Space(trial, budget)) is not None

    return _latest(situation, 60, in_time)


def _latest(situation: Situation, step_s: int, serves: Callable[[datetime], bool]) -> datetime | None:
    """The last round time before the deadline that serves, given that every earlier one does."""
    clock = situation.workdays.clock
    seconds = range((clock.seconds(situation.now) // step_s + 1) * step_s, clock.seconds(situation.deadline), step_s)
    serving = bisect_left(seconds, True, key=lambda second: not serves(clock.at(second)))
    return clock.at(seconds[serving - 1]) if serving else None


def why_no_plan(space: Space) -> list[str]:
    """Sentences that say why there is neither a plan nor a way out."""
    situation = space.situation
    if not space.evaluators:
        return _uncovered(space)
    if situation.workdays.whole_days and all(map(_no_unit_fits_a_day, space.evaluators)):
        return [
            tr("No whole unit fits a working day. Give the calendar shifts: with them, the unit in hand carries over.")
        ]
    if situation.need_by:
        needed = wording.moment(situation.need_by)
        return [
            tr(
                "The order book needs this order by {when}, and that cannot be kept. Run late, or optimise the book.",
                when=needed,
            )
        ]
    return [tr("The calendar has too little working time to finish this order within ten years.")]


def _uncovered(space: Space) -> list[str]:
    situation = space.situation
    awaited = [m for m in situation.failed if all(obstacle(situation, offer) for offer in offers(situation, m))]
    notes = [_why_uncovered(situation, machine) for machine in awaited]
    all_have_covers = not awaited  # but they want the same ones
    if all_have_covers:
        awaited = [m for m in situation.failed if (situation.condition(m).until or situation.now) <= situation.now]
        failed = situation.line.labels(situation.failed)
        notes = [tr("{machines} have failed, and too few machines or spares are free to cover all.", machines=failed)]
    names = situation.line.labels(awaited)
    if not (latest := latest_repair(situation, awaited, space.budget)):
        text = tr(
            "Even a repair now would not meet every requirement. "
            "Give a repair time for {machines} to see the ways out.",
            machines=names,
        )
    elif all_have_covers:
        text = plural(
            len(awaited),
            "To keep the due date by waiting, {machines} must be repaired by {when}.",
            "To keep the due date by waiting, {machines} must be repaired by {when}.",
            machines=names,
            when=wording.moment(latest, situation.today),
        )
    else:
        text = plural(
            len(awaited),
            "To keep the due date, {machines} must be repaired by {when}.",
            "To keep the due date, {machines} must be repaired by {when}.",
            machines=names,
            when=wording.moment(latest, situation.today),
        )
    return [*notes, text]


def _why_uncovered(situation: Situation, machine: str) -> str:
    covers = [offer for offer in offers(situation, machine) if offer.mode != "wait"]
    obstacles = dict.fromkeys(filter(None, (obstacle(situation, cover) for cover in covers)))
    name, reasons = situation.line.label(machine), wording.listing([each.text(situation.line) for each in obstacles])
    if situation.condition(machine).until:
        if reasons:
            return tr(
                "{machine} is past its expected repair time, and no cover can be used: {reasons}.",
                machine=name,
                reasons=reasons,
            )
        return tr("{machine} is past its expected repair time, and has no cover.", machine=name)
    if reasons:
        return tr("{machine} has failed, and no cover can be used: {reasons}.", machine=name, reasons=reasons)
    return tr("{machine} has failed, and has no cover.", machine=name)


def _no_unit_fits_a_day(evaluator: PlanEvaluator) -> bool:
    shortest = max(int(station.cycles[0]) for station in evaluator.stations)
    return evaluator.capacity.unit_s(shortest) > evaluator.situation.workdays.longest_day_s
