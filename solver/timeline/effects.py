"""What each event does to the situation at its instant."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from fractions import Fraction
from typing import assert_never

from solver.domain import events
from solver.domain.case import as_json
from solver.domain.line import Machine
from solver.domain.order import Calendar, Order
from solver.domain.parsing import parse
from solver.errors import CaseError, quoted, suggestion
from solver.plans.capacity import changeover
from solver.plans.evaluate import fixed_layout, only_plan
from solver.plans.situation import HEALTHY, Run, Situation
from solver.plans.stations import build_stations
from solver.plans.structures import cover_of, describe, state_keys
from solver.worktime.workdays import exact

_PRICES = {"energy": ("energy_per_kwh",), "tool": ("tool_price",), "labour": ("labour_per_h", "overtime_per_h")}


def after(situation: Situation, event: events.Event) -> Situation:
    """Raises CaseError for an event that makes no sense in this situation."""
    if machine := getattr(event, "machine", None):
        _require("machine", machine, situation.line.by_id)
    match event:
        case events.Slowdown():
            return situation.with_condition(event.machine, slowdown=event.percent)
        case events.Wear():
            return situation.with_condition(event.machine, wear=event.percent)
        case events.NewStates():
            return situation.with_condition(event.machine, measured=event.states, slowdown=0, wear=0)
        case events.Failure():
            until = event.until and situation.workdays.instant(event.until)
            if until and until < situation.now:
                raise CaseError(f"until ({until:%Y-%m-%d %H:%M}) lies before the failure. Give a later time.")
            return situation.with_condition(event.machine, failed=True, until=until)
        case events.Repair():
            return _repaired(situation, event.machine)
        case events.PriceChange():
            line = situation.line
            return situation.with_line(machines=_repriced(line.machines, event), spares=_repriced(line.spares, event))
        case events.OrderChange():
            changes = event.model_dump(mode="json", include={"quantity", "due"}, exclude_none=True)
            return replace(situation, order=parse(Order, as_json(situation.order) | changes))
        case events.HoursChange():
            return replace(situation, workdays=situation.workdays.with_hours(event.first, event.last, event.hours))
        case events.Count():
            return replace(situation, produced=event.produced)
        case events.RequirementsChange():
            _check_new_pins(situation, event.requirements.pinned or {})
            return replace(situation, requirements=situation.requirements.replaced(event.requirements))
        case events.PlanApplied():
            return _applied(situation, event)
        case events.SettingsChange():
            if event.max_overtime_h is not None:
                parse(Calendar, as_json(situation.workdays.calendar) | {"max_overtime_h": event.max_overtime_h})
                situation = situation.with_calendar(max_overtime_h=event.max_overtime_h)
            return situation.with_line(**event.model_dump(include={"sync_margin_s", "availability"}, exclude_none=True))
        case events.LineEdit():
            return _edited(situation, event)
        case events.NextOrder():
            return _with_overtime(replace(situation, order=event.order, produced=0, part_made=Fraction(0)))
    assert_never(event)


def _require(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise CaseError(f"there is no {what} {quoted(name)}. {suggestion(name, known)}")


def _check_new_pins(situation: Situation, pins: dict[str, str]) -> None:
    machines = {machine.id: machine for machine in situation.line.machines}
    for name, state in pins.items():
        _require("machine", name, machines)
        if (situation.requirements.pinned or {}).get(name) != state:
            table = (*machines[name].states, *(situation.condition(name).measured or ()))
            _require(f"{name} state", state, [known.id for known in table])


def _repaired(situation: Situation, machine: str) -> Situation:
    run = situation.run
    if run:
        run = replace(run, structure=tuple(a for a in run.structure if (a.machine, a.mode) != (machine, "wait")))
    return replace(situation, conditions={**situation.conditions, machine: HEALTHY}, run=run)


def _repriced(machines: tuple[Machine, ...], event: events.PriceChange) -> tuple[Machine, ...]:
    def reprice(machine: Machine) -> Machine:
        # Twelve digits drop the binary noise of the product, which would otherwise show on the Line page.
        prices = {
            name: float(f"{getattr(machine, name) * (1 + event.percent / 100):.12g}") for name in _PRICES[event.of]
        }
        if max(prices.values()) > 1e15:
            raise CaseError(f"this takes the {event.of} price of {machine.id} beyond 1e15. Check the percentages.")
        return machine.model_copy(update=prices)

    return tuple(reprice(machine) if event.machine in (None, machine.id) else machine for machine in machines)


def _edited(situation: Situation, event: events.LineEdit) -> Situation:
    if event.calendar:
        situation = replace(situation, workdays=replace(situation.workdays, calendar=event.calendar))
    if event.line:
        known, inline = event.line.by_id, {machine.id for machine in event.line.machines}
        conditions = {name: condition for name, condition in situation.conditions.items() if name in known}
        pins = {name: state for name, state in (situation.requirements.pinned or {}).items() if name in inline}
        situation = replace(situation, line=event.line, conditions=conditions).requiring(pinned=pins or None)
    return situation


def _applied(situation: Situation, event: events.PlanApplied) -> Situation:
    line = situation.line
    for assignment in event.structure:
        _require("machine", assignment.machine, [machine.id for machine in line.machines])
        listed = assignment.by == assignment.machine if assignment.mode == "wait" else cover_of(line, assignment)
        if not listed:
            raise CaseError(f"the line has no cover in which {describe((assignment,))}. Use a listed cover.")
    involved = [name for a in event.structure for name in {a.machine, a.by}]
    if len(involved) > len(set(involved)):
        raise CaseError("the structure uses a machine in two covers. Give each machine one part at most.")
    structure = tuple(a for a in event.structure if a.mode != "wait" or situation.condition(a.machine).failed)
    keys = state_keys(line, structure)
    for key in event.states:
        _require("operation with a state of its own named", key, keys)
    if missing := [key for key in keys if key not in event.states]:
        raise CaseError(f"the plan has no state for {', '.join(missing)}. Give one for every operation.")
    _check_states(situation, structure, event.states)
    setup, lost_day = changeover(situation, structure)
    return _with_overtime(replace(situation, run=Run(structure, event.states, situation.now, setup, lost_day)))


def _check_states(situation: Situation, structure: events.Structure, states: dict[str, str]) -> None:
    """A state of the healthy table passes too: a measured table that is entered late may have replaced it."""

    def unknown(tables: Situation) -> set[str]:
        return {
            op.key
            for station in build_stations(tables, structure, states)
            for op in station.operations
            if not op.states
        }

    if (missing := unknown(situation)) and (missing := missing & unknown(replace(situation, conditions={}))):
        key = min(missing)
        raise CaseError(f"operation {key} has no state {quoted(states[key])}. Use an id from its table.")


def _with_overtime(situation: Situation) -> Situation:
    """Books the overtime that the running plan needs as things stand. Later events do not rebook it."""
    run = situation.run
    if run is None:
        return situation
    booked: dict[date, Fraction] | None = {}
    if layout := fixed_layout(situation, run.structure, run.states):
        tenths = int(layout.figures(only_plan(layout), overtime_share=0).tenths[0])
        unit_s = Fraction(tenths, 10) / exact(situation.line.availability)
        on_time = layout.capacity.on_time(tenths)
        booked = (
            {d.day: d.overtime * unit_s for d in layout.capacity.schedule(tenths) if d.overtime} if on_time else None
        )
    today, elapsed = situation.workdays.locate(situation.now)
    if booked and today in booked:  # bookings count from the end of the shift, which may already have passed
        booked[today] += max(Fraction(0), elapsed - situation.workdays.seconds(today)[0])
    return replace(situation, run=replace(run, overtime_s=booked))
