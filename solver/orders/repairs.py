"""Waiting orders while machines are out: which of them run before the repairs, on a cover or on fewer machines.

The search needs each order's plans before it knows the order's place. So a draft settles beforehand, for one likely
sequence, which orders wait for which repair. Every sequence of such a draft can be worked.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from solver.domain import Structure
from solver.orders.axis import Axis, WorkingTime
from solver.orders.draft import Job
from solver.orders.menus import Choice, Opening, Out, PlanFinder, choice_of, worthwhile
from solver.orders.problem import TICKS_PER_H, TICKS_PER_S
from solver.plans import Situation, preparation

GivenPlan = tuple[Structure, Mapping[str, str]]


class Stage(NamedTuple):
    """The time between two repairs that concern an order, and its choices then. The last stage has no end."""

    since: int
    until: int | None
    out: Out
    choices: list[Choice]
    repaired: tuple[str, ...] = ()  # since an earlier stage in which it could run too


def stages_of(
    situation: Situation, time: WorkingTime, finder: PlanFinder, job: Job, given: GivenPlan | None
) -> list[Stage]:
    """In order. `given` is the order's accepted plan, if it has one."""
    order, conditions = job.order, situation.conditions
    own = (machine.id for machine in situation.line.making(order.product).machines if machine.id in conditions)
    back = {name: time.time(at) for name in own if (at := conditions[name].until) and at > situation.now}
    structure, states = given or ((), None)
    covers = tuple(assignment for assignment in structure if assignment.mode != "wait")
    awaited = {assignment.machine for assignment in structure if assignment.mode == "wait"}
    times, stages, first_out = sorted({0, *back.values()}), list[Stage](), None
    for since, until in zip(times, [*times[1:], None], strict=True):
        out = frozenset(name for name in back if back[name] > since)
        if until is not None and until <= job.start:
            continue
        if states and (not covers or (out and {cover.machine for cover in covers} <= out)):
            plans = finder.given_for_waiting(order, covers, states, out)
        else:
            plans = finder.for_waiting(order, out)
        choices = worthwhile(choice_of(situation, order, plan, job.units) for plan in plans)
        first_out = out if choices and first_out is None else first_out
        if until is None or (choices and not awaited & out):
            stages.append(Stage(since, until, out, choices, tuple(sorted((first_out or out) - out))))
    return stages


def in_stage(job: Job, stage: Stage) -> Job:
    return job._replace(start=max(job.start, stage.since), choices=stage.choices, awaits=stage.repaired)


def around_repairs(
    situation: Situation,
    time: WorkingTime,
    finder: PlanFinder,
    present: Job,
    opening: Opening,
    waiting: Iterable[tuple[Job, list[Stage]]],
) -> list[Job]:
    """The waiting jobs in the sequence given, each in the stage in which it ends soonest if all run flat out."""
    axis, first = time.with_overtime(opening.overtime), opening.choices[0]
    free = max(round(situation.changeover_left_s * TICKS_PER_S), int(axis.position(max(present.start, first.ready))))
    free, before, structure = free + first.ticks, present.order, _structure_of(first, situation)
    jobs = []
    for job, stages in waiting:
        free += round(situation.line.changeover_hours(before.product, job.order.product) * TICKS_PER_H)
        alike = (
            situation.line.making(before.product) == situation.line.making(job.order.product) if structure else False
        )
        placer = _Placer(situation, axis, finder, job, structure if alike else (), stages[-1].since)
        ways = [way for stage in reversed(stages) if (way := placer.placed(stage, free))]
        free, placed = min(ways, key=lambda way: way[0])
        before, structure = job.order, _structure_of(placed.choices[0], situation)
        jobs.append(placed)
    return jobs


def _structure_of(choice: Choice, situation: Situation) -> Structure:
    """A complete order leaves the running plan's covers in place."""
    return choice.plan.structure if choice.plan else situation.run.structure if situation.run else ()


class _Placer(NamedTuple):
    situation: Situation
    axis: Axis
    finder: PlanFinder
    job: Job
    set_up: Structure  # the covers that the order before leaves ready
    repaired: int  # the time of its last repair

    def placed(self, stage: Stage, free: int) -> tuple[int, Job] | None:
        """Where it ends at the soonest, and the job in this stage. None if the stage is over when the line is free."""
        start = max(self.job.start, stage.since)
        begin = max(free, int(self.axis.position(start)))
        if stage.until is None:
            return begin + stage.choices[0].ticks, in_stage(self.job, stage)
        if begin >= self.axis.position(stage.until):
            return None
        before_repair = int(self.axis.position(self.repaired)) - begin
        choices = [self._with_machines_back(choice, before_repair) for choice in stage.choices]
        if choices != stage.choices:  # which holds only if it starts no sooner
            start = max(start, self.axis.left(begin))
        choices = worthwhile(self._with_set_up(choice, stage.out) for choice in choices)
        return begin + choices[0].ticks, in_stage(self.job, stage)._replace(start=start, choices=choices)

    def _with_machines_back(self, choice: Choice, before_repair: int) -> Choice:
        """Parallel machines come back by themselves, and the rest of the order then runs at its full pace."""
        plan, order = choice.plan, self.job.order
        if plan is None or plan.structure or choice.ticks <= before_repair:
            return choice
        if (checked := self.finder.checked(order, (), plan.states, frozenset())) is None:
            return choice
        share = before_repair / choice.ticks
        rest = choice_of(self.situation, order, checked[0], self.job.units * (1 - share))
        return Choice(
            plan, before_repair + rest.ticks, share * choice.cost + rest.cost, risk=share * choice.risk + rest.risk
        )

    def _with_set_up(self, choice: Choice, out: Out) -> Choice:
        new = tuple(cover for cover in choice.plan.structure if cover not in self.set_up) if choice.plan else ()
        if not new:
            return choice
        setups, lost = preparation(self.finder.later(self.job.order, out), new)
        return choice._replace(ticks=choice.ticks + round((max(setups.values(), default=0) + lost) * TICKS_PER_S))
