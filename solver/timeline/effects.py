"""What each event does to the situation at its instant."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from typing import assert_never

from solver.domain import events
from solver.domain.calendar import Calendar
from solver.domain.case import as_json
from solver.domain.order import Order
from solver.domain.parsing import parse
from solver.errors import CaseError, quoted, suggestion
from solver.plans.prices import repriced
from solver.plans.situation import HEALTHY, Situation
from solver.timeline import order_changes, plan_changes


def after_event(situation: Situation, event: events.Event) -> Situation:
    """Raises CaseError for an event that makes no sense in this situation."""
    if machine := getattr(event, "machine", None):
        _require("machine", machine, situation.line.by_id)
    match event:
        case events.Slowdown():
            return situation.with_condition(event.machine, slowdown=event.percent)
        case events.Wear():
            return situation.with_condition(event.machine, wear=event.percent)
        case events.NewStates():
            return _measured(situation, event)
        case events.Failure():
            return _failed(situation, event)
        case events.Repair():
            situation = replace(situation, conditions={**situation.conditions, event.machine: HEALTHY})
            return plan_changes.after_repair(situation, event.machine)
        case events.PriceChange():
            return situation.with_line(
                machines=tuple(repriced(machine, event) for machine in situation.line.machines),
                spares=tuple(repriced(spare, event) for spare in situation.line.spares),
            )
        case events.OrderChange():
            changes = event.model_dump(include={"quantity", "due"}, exclude_none=True)
            parse(Order, situation.order.model_dump() | changes)
            return _made(order_changes.checked(situation.with_order(**changes)), situation.produced)
        case events.HoursChange():
            if not situation.workdays.whole_days:
                raise CaseError("this calendar has shifts, which hours do not change. Report a stop or extra time.")
            return replace(situation, workdays=situation.workdays.with_hours(event.first, event.last, event.hours))
        case events.Stop() | events.Extra():
            return _adjusted(situation, event)
        case events.Count():
            if event.produced != situation.produced and not situation.workdays.whole_days:
                situation = replace(situation, part_made=Fraction(0))
            return _made(situation, event.produced)
        case events.Scrap():
            if event.made_at:
                situation.workdays.instant(event.made_at)  # refuses an offset without a zone
            return _made(situation, max(0, situation.produced - event.units))
        case events.RequirementsChange():
            _check_new_pins(situation, event.requirements.pinned or {})
            return order_changes.requiring(situation, event.requirements)
        case events.PlanApplied():
            return plan_changes.applied(situation, event)
        case events.SettingsChange():
            if event.max_overtime_h is not None:
                parse(Calendar, as_json(situation.workdays.calendar) | {"max_overtime_h": event.max_overtime_h})
                situation = situation.with_calendar(max_overtime_h=event.max_overtime_h)
            return situation.with_line(**event.model_dump(include={"sync_margin_s", "availability"}, exclude_none=True))
        case events.LineEdit():
            return order_changes.checked(_edited(situation, event))
        case events.NextOrder():
            return order_changes.next_order(situation, event.order)
        case events.QueueChange():
            return order_changes.new_queue(situation, event)
        case events.Switch():
            return order_changes.switched(situation, event)
    assert_never(event)


def _require(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise CaseError(f"there is no {what} {quoted(name)}. {suggestion(name, known)}")


def _made(situation: Situation, produced: int) -> Situation:
    finished_at = (situation.finished_at or situation.now) if produced >= situation.order.quantity else None
    return replace(situation, produced=produced, finished_at=finished_at)


def _measured(situation: Situation, event: events.NewStates) -> Situation:
    """The table replaces the one that the machine runs now, which may be a product's."""
    situation = situation.with_condition(event.machine, slowdown=0, wear=0)
    product = situation.line.product(situation.order.product)
    if product and product.states.get(event.machine):
        tables = {**situation.condition(event.machine).measured_for, product.id: event.states}
        return situation.with_condition(event.machine, measured_for=tables)
    return situation.with_condition(event.machine, measured=event.states)


def _failed(situation: Situation, event: events.Failure) -> Situation:
    until = event.until and situation.workdays.instant(event.until)
    if until and until < situation.now:
        raise CaseError(f"until ({until:%Y-%m-%d %H:%M}) lies before the failure. Give a later time.")
    count = situation.line.by_id[event.machine].count
    if event.down > count:
        raise CaseError(f"down is {event.down}, but {event.machine} has a count of {count}. Give {count} at most.")
    failed = event.down == count
    situation = situation.with_condition(
        event.machine, down=event.down, failed=failed, until=until, reason=event.reason
    )
    return situation if failed else plan_changes.after_repair(situation, event.machine)


def _adjusted(situation: Situation, event: events.Stop | events.Extra) -> Situation:
    workdays = situation.workdays
    if workdays.whole_days:
        raise CaseError("this needs a calendar with shifts. Change the day's hours instead, or move to shifts.")
    first = event.first if isinstance(event.first, datetime) else workdays.clock.at(workdays.begin(event.first))
    start, end = workdays.instant(first), workdays.end_of(event.last)
    if end <= start:
        raise CaseError(f"'to' ({end:%Y-%m-%d %H:%M}) is not after 'from' ({start:%Y-%m-%d %H:%M}). Give a later end.")
    return replace(situation, workdays=workdays.with_adjustment(start, end, situation.now, extra=event.type == "extra"))


def _check_new_pins(situation: Situation, pins: dict[str, str]) -> None:
    for name, state in pins.items():
        _require("machine", name, [machine.id for machine in situation.line.machines])
        if (situation.requirements.pinned or {}).get(name) != state:
            table = (*replace(situation, conditions={}).table(name), *situation.table(name))
            _require(f"{name} state", state, dict.fromkeys(known.id for known in table))


def _edited(situation: Situation, event: events.LineEdit) -> Situation:
    if event.calendar:
        situation = _on_its_clock(
            replace(situation, workdays=situation.workdays.with_calendar(event.calendar, situation.now))
        )
    if event.line:
        known, inline = event.line.by_id, {machine.id for machine in event.line.machines}
        conditions = {
            name: replace(
                condition, down=min(condition.down, known[name].count), failed=condition.down >= known[name].count
            )
            for name, condition in situation.conditions.items()
            if name in known
        }
        pins = {name: state for name, state in (situation.requirements.pinned or {}).items() if name in inline}
        situation = replace(situation, line=event.line, conditions=conditions).requiring(pinned=pins or None)
    return situation.with_product_rings()


def _on_its_clock(situation: Situation) -> Situation:
    """With every instant in the calendar's zone, which may be new."""
    instant, run = situation.workdays.instant, situation.run
    return replace(
        situation,
        now=instant(situation.now),
        conditions={name: replace(c, until=c.until and instant(c.until)) for name, c in situation.conditions.items()},
        finished_at=situation.finished_at and instant(situation.finished_at),
        need_by=situation.need_by and instant(situation.need_by),
        run=run and replace(run, since=instant(run.since)),
    )
