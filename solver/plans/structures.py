"""Who may do which operation."""

from collections.abc import Iterator

from solver.domain.events import Assignment, Structure
from solver.domain.line import Cover, Line
from solver.plans.situation import Situation


def cover_of(line: Line, assignment: Assignment) -> Cover | None:
    key = (assignment.machine, assignment.by, assignment.mode)
    return next((cover for cover in line.covers if (cover.machine, cover.by, cover.mode) == key), None)


def is_measured(line: Line, assignment: Assignment) -> bool:
    """Whether this is a merged station with a table of its own."""
    cover = cover_of(line, assignment)
    return cover is not None and cover.states is not None


def state_keys(line: Line, structure: Structure) -> list[str]:
    """The operations that a plan under this structure names a state for."""
    absorbed = {assignment.machine for assignment in structure if is_measured(line, assignment)}
    return [machine.id for machine in line.machines if machine.id not in absorbed]


def obstacle(situation: Situation, assignment: Assignment) -> str | None:
    """Why this cover cannot be used now, if it cannot."""
    if assignment.mode == "wait":
        until = situation.condition(assignment.machine).until
        return None if until and until > situation.now else "the expected repair time has passed"
    if cover_of(situation.line, assignment) is None:
        return "the line no longer lists this cover"
    if situation.condition(assignment.by).failed:
        return f"{assignment.by} has failed too"
    if assignment.mode == "second_shift" and situation.workdays.calendar.shift_h > 12:
        return "a second shift does not fit beside a shift of over 12 hours"
    return None


def offers(situation: Situation, machine: str) -> list[Assignment]:
    """Every listed way to get this machine's work done, usable or not."""
    covers = [cover for cover in situation.line.covers if cover.machine == machine]
    listed = [Assignment(machine=machine, by=cover.by, mode=cover.mode) for cover in covers]
    wait = [Assignment(machine=machine, by=machine, mode="wait")] if situation.condition(machine).until else []
    return listed + wait


def candidates(situation: Situation) -> Iterator[Structure]:
    """Every way to cover all failed machines with no host or spare used twice."""
    choices = [[a for a in offers(situation, machine) if not obstacle(situation, a)] for machine in situation.failed]

    def extend(chosen: Structure, busy: frozenset[str]) -> Iterator[Structure]:
        if len(chosen) == len(choices):
            yield chosen
        elif _can_match(choices[len(chosen) :], busy):
            for assignment in choices[len(chosen)]:
                if assignment.by not in busy:
                    yield from extend((*chosen, assignment), busy | {assignment.by})

    return extend((), frozenset())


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


def describe(structure: Structure) -> str:
    phrases = {
        "second_shift": "{by} does {machine}'s work in a second shift",
        "merged": "{by} does {machine}'s work with its own",
        "spare": "spare {by} stands in for {machine}",
        "wait": "wait for {machine}'s repair",
    }
    parts = [phrases[a.mode].format(by=a.by, machine=a.machine) for a in structure]
    return "; ".join(parts) or "every machine does its own work"
