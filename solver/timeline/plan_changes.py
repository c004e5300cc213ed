"""Applying a plan: its checks, its set-up, and the overtime that it books."""

from dataclasses import replace
from datetime import date

from solver.domain.events import PlanApplied, Structure
from solver.errors import CaseError, quoted, suggestion
from solver.plans.evaluate import unit_figures
from solver.plans.layout import capacity_of
from solver.plans.production import preparation
from solver.plans.situation import Run, Situation
from solver.plans.stations import build_stations
from solver.plans.structures import cover_of, state_keys, structure_text
from solver.worktime import spans
from solver.worktime.spans import Spans


def applied(situation: Situation, event: PlanApplied) -> Situation:
    _check_structure(situation, event.structure)
    structure = tuple(a for a in event.structure if a.mode != "wait" or situation.condition(a.machine).failed)
    _check_states(situation, structure, event.states)
    run = Run(structure, event.states, situation.now, *preparation(situation, structure))
    nominal = event.states if all(assignment.mode == "wait" for assignment in structure) else situation.nominal
    return with_overtime_booked(replace(situation, run=run, nominal=nominal))


def _check_structure(situation: Situation, structure: Structure) -> None:
    line = situation.product_line
    machines = [machine.id for machine in line.machines]
    for assignment in structure:
        if (name := assignment.machine) not in machines:
            raise CaseError(f"there is no machine {quoted(name)}. {suggestion(name, machines)}")
        listed = assignment.by == assignment.machine if assignment.mode == "wait" else cover_of(line, assignment)
        if not listed:
            raise CaseError(f"the line has no cover in which {structure_text((assignment,))}. Use a listed cover.")
    involved = [name for a in structure for name in {a.machine, a.by}]
    if len(involved) > len(set(involved)):
        raise CaseError("the structure uses a machine in two covers. Give each machine one part at most.")


def _check_states(situation: Situation, structure: Structure, states: dict[str, str]) -> None:
    """A state of the healthy table passes too: a measured table that is entered late may have replaced it."""
    keys = state_keys(situation.product_line, structure)
    for key in states:
        if key not in keys:
            mend = suggestion(key, keys)
            raise CaseError(f"there is no operation with a state of its own named {quoted(key)}. {mend}")
    if left_out := [key for key in keys if key not in states]:
        raise CaseError(f"the plan has no state for {', '.join(left_out)}. Give one for every operation.")

    def unknown(tables: Situation) -> set[str]:
        stations = build_stations(tables, structure, states)
        return {op.key for station in stations for op in station.operations if not op.states}

    if (missing := unknown(situation)) and (missing := missing & unknown(replace(situation, conditions={}))):
        key = min(missing)
        raise CaseError(f"operation {key} has no state {quoted(states[key])}. Use an id from its table.")


def with_overtime_booked(situation: Situation) -> Situation:
    """Books the overtime that the running plan needs as things stand. Later disruptions do not rebook it."""
    run = situation.run
    if run is None:
        return situation
    booked: dict[date, Spans] = {}
    if unit := unit_figures(situation, run.structure, run.states):
        capacity = capacity_of(situation, run.structure)
        if not capacity.on_time(unit.tenths):
            return replace(situation, run=replace(run, overtime=None))
        for (day, start, end, kind), _ in capacity.stints(unit.tenths):
            if kind == "optional":
                origin = situation.workdays.day(day).overtime_from
                booked[day] = spans.joined([*booked.get(day, ()), (start - origin, end - origin)])
    return replace(situation, run=replace(run, overtime=booked))


def after_repair(situation: Situation, machine: str) -> Situation:
    """A plan that waited for this machine does so no more. Today's booked overtime counts from now."""
    run, today = situation.run, situation.today
    if run is None or not any((a.machine, a.mode) == (machine, "wait") for a in run.structure):
        return situation
    run = replace(run, structure=tuple(a for a in run.structure if a.machine != machine))
    if run.overtime and today in run.overtime:
        workdays = situation.workdays
        gone = max(0, workdays.clock.seconds(situation.now) - workdays.day(today).overtime_from)
        delay = gone - run.overtime[today][0][0]
        moved = tuple((start + delay, end + delay) for start, end in run.overtime[today])
        run = replace(run, overtime={**run.overtime, today: moved})
    return replace(situation, run=run)
