"""Who may do which operation."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from solver.domain import Assignment, Cover, Line, Structure
from solver.language import marked, tr
from solver.plans.production import Standstill
from solver.plans.situation import Situation
from solver.plans.time_ahead import HORIZON, allows_overtime, slots


class Obstacle(NamedTuple):
    """Why a cover cannot be used."""

    template: str
    machine: str = ""

    @property
    def code(self) -> str:
        """For JSON: in English, with the machine's id."""
        return self.template.format(machine=self.machine)

    def text(self, line: Line) -> str:
        return tr(self.template, machine=line.label(self.machine))


def cover_of(line: Line, assignment: Assignment) -> Cover | None:
    return line.cover(assignment.machine, assignment.by, assignment.mode)


def is_measured(line: Line, assignment: Assignment) -> bool:
    """Whether this is a merged station with a table of its own."""
    cover = cover_of(line, assignment)
    return cover is not None and cover.states is not None


def state_keys(line: Line, structure: Structure) -> list[str]:
    """The operations that a plan under this structure names a state for."""
    absorbed = {assignment.machine for assignment in structure if is_measured(line, assignment)}
    return [machine.id for machine in line.machines if machine.id not in absorbed]


def bridge_end(situation: Situation, structure: Structure) -> datetime | None:
    """When the last nominal plan takes over from this structure, if it is a bridge to the repairs."""
    failed, nominal = situation.failed, situation.nominal
    if (
        situation.workdays.whole_days
        or not nominal
        or all(a.mode == "wait" or a.machine not in failed for a in structure)
    ):
        return None
    repairs = [until for machine in failed if (until := situation.condition(machine).until) and until > situation.now]
    if len(repairs) < len(failed) or set(nominal) != set(state_keys(situation.product_line, ())):
        return None
    healthy = situation.product_line.by_id
    tables = {key: healthy[key].states if key in failed else situation.table(key) for key in nominal}
    return max(repairs) if all(any(s.id == nominal[key] for s in tables[key]) for key in nominal) else None


def _comes_too_late(situation: Situation, structure: Structure) -> bool:
    """Whether it is a new bridge that could not make anything before the repairs."""
    running = situation.run.structure if situation.run else ()
    if set(structure) <= set(running) or (until := bridge_end(situation, structure)) is None:
        return False
    standstill, seconds = Standstill.of(situation, structure), situation.workdays.clock.seconds
    ahead = slots(situation, seconds(situation.now), seconds(min(until, situation.now + HORIZON)))
    usable = (slot for slot in ahead if slot.kind == "regular" or allows_overtime(structure))
    return all(standstill.ready_in(slot) == slot.end for slot in usable)


def obstacle(situation: Situation, assignment: Assignment) -> Obstacle | None:
    """Why this cover is not offered now, if it is not."""
    if reason := hindrance(situation, assignment):
        return reason
    if _comes_too_late(situation, (assignment,)):
        # Translators: "it" is a cover, which is another way to get a failed machine's work done.
        return Obstacle(marked("the repair comes before it could make a unit"))
    return None


def hindrance(situation: Situation, assignment: Assignment) -> Obstacle | None:
    """Why this cover cannot run now, if it cannot."""
    if assignment.mode == "wait":
        until = situation.condition(assignment.machine).until
        return None if until and until > situation.now else Obstacle(marked("the expected repair time has passed"))
    if cover_of(situation.product_line, assignment) is None:
        return Obstacle(marked("the line no longer lists this cover"))
    if situation.condition(assignment.by).failed:
        return Obstacle(marked("{machine} has failed too"), assignment.by)
    if assignment.mode == "second_shift" and situation.workdays.widest_day_h > 12:
        return Obstacle(marked("a second shift does not fit beside a working day of over 12 hours"))
    return None


def offers(situation: Situation, machine: str) -> list[Assignment]:
    """Every listed way to get this machine's work done, usable or not."""
    covers = [cover for cover in situation.product_line.covers if cover.machine == machine]
    listed = [Assignment(machine=machine, by=cover.by, mode=cover.mode) for cover in covers]
    wait = [Assignment(machine=machine, by=machine, mode="wait")] if situation.condition(machine).until else []
    return listed + wait


def candidates(situation: Situation) -> Iterator[Structure]:
    """Every way to cover all failed machines with no host or spare used twice.

    A cover that still runs after its repair may also stay.
    """
    choices = [[a for a in offers(situation, machine) if not obstacle(situation, a)] for machine in situation.failed]

    def extend(chosen: Structure, busy: frozenset[str]) -> Iterator[Structure]:
        if len(chosen) == len(choices):
            yield chosen
        elif _can_match(choices[len(chosen) :], busy):
            for assignment in choices[len(chosen)]:
                if assignment.by not in busy:
                    yield from extend((*chosen, assignment), busy | {assignment.by})

    running = situation.run.structure if situation.run else ()
    repaired = (a for a in running if a.mode != "wait" and not situation.condition(a.machine).failed)
    staying = tuple(a for a in repaired if not hindrance(situation, a))
    yield from (s for s in extend((), frozenset()) if len(s) < 2 or not _comes_too_late(situation, s))
    if staying:
        busy = frozenset(name for a in staying for name in (a.machine, a.by))
        yield from ((*staying, *s) for s in extend((), busy) if not _comes_too_late(situation, (*staying, *s)))


def _can_match(choices: list[list[Assignment]], busy: frozenset[str]) -> bool:
    """Whether each machine can get a host of its own. Without this, many failures and one spare too few never end."""
    taken: dict[str, int] = {}

    def place(machine: int, tried: set[str]) -> bool:
        for assignment in choices[machine]:
            if assignment.by not in tried:
                tried.add(assignment.by)
                if assignment.by not in taken or place(taken[assignment.by], tried):
                    taken[assignment.by] = machine
                    return True
        return False

    return all(place(machine, set(busy)) for machine in range(len(choices)))


_COVERS = {
    "second_shift": marked("{by} does {machine}'s work in a second shift"),
    "merged": marked("{by} does {machine}'s work with its own"),
    "spare": marked("{by} stands in for {machine}"),
    "wait": marked("wait for {machine}'s repair"),
}


def structure_text(structure: Structure, line: Line | None) -> str:
    """Without a line, machines go by their ids."""
    label = line.label if line else str
    parts = [tr(_COVERS[a.mode], by=label(a.by), machine=label(a.machine)) for a in structure]
    return "; ".join(parts) or tr("every machine does its own work")


def with_waits(situation: Situation, structure: Structure) -> Structure:
    """With a wait for each failed machine that it does not cover."""
    uncovered = [name for name in situation.failed if name not in (cover.machine for cover in structure)]
    return (*structure, *(Assignment(machine=name, by=name, mode="wait") for name in uncovered))


def performers(situation: Situation) -> dict[str, str]:
    """The machine that does each operation of the present product, in line order."""
    covers = {cover.machine: cover.by for cover in situation.run.structure} if situation.run else {}
    return {machine.id: covers.get(machine.id, machine.id) for machine in situation.product_line.machines}
