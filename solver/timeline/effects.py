"""What each event does to the situation at its instant: to the machines, the calendar, the orders and the plan."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from typing import assert_never

from solver import wording
from solver.domain import Calendar, Order, Requirements, Structure, aim_problem, as_json, book_problem, events, parse
from solver.errors import CaseError, quoted, suggestion
from solver.language import tr
from solver.plans import (
    HEALTHY,
    Decision,
    Progress,
    Run,
    Situation,
    build_stations,
    cover_of,
    preparation,
    repriced,
    state_keys,
    structure_text,
)
from solver.timeline.booking import with_overtime_booked
from solver.worktime import DAY, seconds_in

_REMEMBERED = 7 * DAY  # of stops and extra time before an order begins


def after_event(situation: Situation, event: events.Event) -> Situation:
    """Raises CaseError for an event that makes no sense in this situation."""
    after = _effect(situation, event)
    if problem := aim_problem(after.workdays.calendar, after.requirements):
        raise CaseError(problem)
    if event.type == "plan" or not (after.run and (chosen := after.run.chosen)) or _only_marks_time(event):
        return after
    corrected = chosen._replace(corrections=chosen.corrections + after.produced - situation.produced)
    return replace(after, run=replace(after.run, chosen=corrected if event.type == "count" else None))


def _only_marks_time(event: events.Event) -> bool:
    return event.type == "requirements" and not event.requirements.model_fields_set


def _effect(situation: Situation, event: events.Event) -> Situation:
    if machine := getattr(event, "machine", None):
        _require_machine(machine, situation.line.by_id)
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
            return _after_repair(_without_covers_for(situation, event.machine), event.machine)
        case events.PriceChange():
            return situation.with_line(
                machines=tuple(repriced(machine, event) for machine in situation.line.machines),
                spares=tuple(repriced(spare, event) for spare in situation.line.spares),
            )
        case events.OrderChange():
            changes = event.model_dump(include={"quantity", "due", "made"}, exclude_none=True)
            parse(Order, situation.order.model_dump() | changes)
            changed = with_orders_checked(situation.with_order(**changes))
            return _made(changed, max(0, situation.produced + changed.order.made - situation.order.made))
        case events.HoursChange():
            if not situation.workdays.whole_days:
                raise CaseError(tr("this calendar has shifts, which hours do not change. Report a stop or extra time."))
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
            return _with_requirements(situation, event.requirements)
        case events.PlanApplied():
            return _applied(situation, event)
        case events.SettingsChange():
            if event.max_overtime_h is not None:
                situation = _with_cap(situation, event.max_overtime_h, this_order=event.this_order)
            return situation.with_line(**event.model_dump(include={"sync_margin_s", "availability"}, exclude_none=True))
        case events.LineEdit():
            return with_orders_checked(_edited(situation, event))
        case events.NextOrder():
            return _next_order(situation, event.order)
        case events.QueueChange():
            return _new_queue(situation, event)
        case events.Switch():
            return _switched(situation, event)
    assert_never(event)


def _require_machine(name: str, known: Collection[str]) -> None:
    if name not in known:
        raise CaseError(
            wording.sentences(tr("there is no machine {name}.", name=quoted(name)), suggestion(name, known))
        )


def _made(situation: Situation, produced: int) -> Situation:
    finished_at = (situation.finished_at or situation.now) if produced >= situation.order.quantity else None
    return replace(situation, produced=produced, finished_at=finished_at)


def _measured(situation: Situation, event: events.NewStates) -> Situation:
    """With a newly measured table in place of the one that the machine runs now, which may be a product's."""
    situation = situation.with_condition(event.machine, slowdown=0, wear=0)
    product = situation.line.product(situation.order.product)
    if product and product.states.get(event.machine):
        tables = {**situation.condition(event.machine).measured_for, product.id: event.states}
        return situation.with_condition(event.machine, measured_for=tables)
    return situation.with_condition(event.machine, measured=event.states)


def _failed(situation: Situation, event: events.Failure) -> Situation:
    until = event.until and situation.workdays.instant(event.until)
    if until and until < situation.now:
        # Translators: "until" is a key of the file, and stays.
        raise CaseError(tr("until ({when}) lies before the failure. Give a later time.", when=_as_in_files(until)))
    count = situation.line.by_id[event.machine].count
    if event.down > count:
        raise CaseError(
            # Translators: "down" and "count" are keys of the file, and stay.
            tr(
                "down is {down}, but {machine} has a count of {most}. Give {most} at most.",
                down=event.down,
                machine=event.machine,
                most=count,
            )
        )
    failed = event.down == count
    situation = situation.with_condition(
        event.machine, down=event.down, failed=failed, until=until, reason=event.reason
    )
    return situation if failed else _after_repair(situation, event.machine)


def _adjusted(situation: Situation, event: events.Stop | events.Extra) -> Situation:
    workdays = situation.workdays
    if workdays.whole_days:
        raise CaseError(tr("this needs a calendar with shifts. Change the day's hours instead, or move to shifts."))
    first = event.first if isinstance(event.first, datetime) else workdays.clock.at(workdays.begin(event.first))
    start, end = workdays.instant(first), workdays.end_of(event.last)
    if end <= start:
        raise CaseError(
            # Translators: 'to' and 'from' are keys of the file, and stay.
            tr(
                "'to' ({end}) is not after 'from' ({start}). Give a later end.",
                end=_as_in_files(end),
                start=_as_in_files(start),
            )
        )
    return replace(situation, workdays=workdays.with_adjustment(start, end, situation.now, extra=event.type == "extra"))


def _as_in_files(when: date) -> str:
    return f"{when:%Y-%m-%d %H:%M}"


def _with_cap(situation: Situation, hours: float, *, this_order: bool = False) -> Situation:
    calendar, usual = situation.workdays.calendar, situation.usual_overtime_h
    parse(Calendar, as_json(calendar) | {"max_overtime_h": hours})
    usual = calendar.max_overtime_h if usual is None else usual
    return replace(situation.with_calendar(max_overtime_h=hours), usual_overtime_h=usual if this_order else None)


def _check_new_pins(situation: Situation, pins: dict[str, str]) -> None:
    for name, state in pins.items():
        _require_machine(name, [machine.id for machine in situation.line.machines])
        if (situation.requirements.pinned or {}).get(name) != state:
            table = (*replace(situation, conditions={}).table(name), *situation.table(name))
            if state not in (known := dict.fromkeys(each.id for each in table)):
                problem = tr("there is no {machine} state {id}.", machine=name, id=quoted(state))
                raise CaseError(wording.sentences(problem, suggestion(state, known)))


def _edited(situation: Situation, event: events.LineEdit) -> Situation:
    if event.calendar:
        if event.calendar.max_overtime_h != situation.workdays.calendar.max_overtime_h:
            situation = replace(situation, usual_overtime_h=None)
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


def with_orders_checked(situation: Situation) -> Situation:
    """Raises CaseError unless the orders fit the line and its calendar."""
    if problem := book_problem(situation.line, situation.workdays.calendar, situation.order, situation.queue):
        raise CaseError(problem)
    return situation


def _with_requirements(situation: Situation, changes: Requirements) -> Situation:
    """With these requirements changed. A ring that the present product has of its own changes on that product."""
    situation = replace(situation, requirements=situation.requirements.replaced(changes))
    rings = {name: changes.ring(name) for name in changes.model_fields_set if name in situation.hidden_rings}
    if not rings:
        return situation
    products = tuple(
        product.model_copy(update={"requirements": product.requirements.model_copy(update=rings)})
        if product.id == situation.order.product
        else product
        for product in situation.line.products
    )
    return situation.with_line(products=products)


def _new_queue(situation: Situation, event: events.QueueChange) -> Situation:
    waiting = {order.id for order in event.queue}
    situation = replace(
        situation,
        queue=event.queue,
        paused={name: made for name, made in situation.paused.items() if name in waiting},
        need_by=situation.workdays.end_of(event.need_by) if event.need_by else None,
        need_weight=event.need_weight,
        book_in_hand_h=event.in_hand_h,
        book_overtime=event.overtime or {},
        book_plans=event.plans or {},
        book_covers=event.covers or {},
        book_late=event.late,
    )
    # Overtime for safety is a decision, which a change of the queue must not take on the side.
    keeps_its_overtime = event.overtime is None or situation.minimises_expected_cost
    situation = with_orders_checked(situation)
    return situation if keeps_its_overtime else with_overtime_booked(situation)


def _next_order(situation: Situation, order: Order) -> Situation:
    """Closes the present order, finished or not, and starts this one."""
    return with_overtime_booked(_started(situation, order))


def _switched(situation: Situation, event: events.Switch) -> Situation:
    waiting = {str(order.id): order for order in situation.queue}
    if event.id == situation.order.id:
        raise CaseError(tr("order {id} is the present one already. Name a waiting order.", id=quoted(event.id)))
    if event.id not in waiting:
        raise CaseError(
            wording.sentences(tr("no order {id} is waiting.", id=quoted(event.id)), suggestion(event.id, waiting))
        )
    if situation.remaining and not event.close:
        name = situation.order.id or _unused(situation.order.name[:90].replace("\n", " ").strip() or "paused", waiting)
        situation = replace(
            situation,
            queue=(situation.order.model_copy(update={"id": name}), *situation.queue),
            paused={**situation.paused, name: Progress(situation.produced, situation.part_made)},
        )
    need_by = situation.workdays.end_of(event.need_by) if event.need_by else None
    started = _started(situation, waiting[event.id])
    return with_overtime_booked(replace(started, need_by=need_by, need_weight=event.need_weight))


def _unused(name: str, taken: dict[str, Order]) -> str:
    return next(each for each in (name, *(f"{name} {n + 2}" for n in range(len(taken)))) if each not in taken)


def _started(before: Situation, order: Order) -> Situation:
    """With this order as the present one. The plan and the pins stay unless its product has other tables."""
    if before.usual_overtime_h is not None:
        before = replace(before.with_calendar(max_overtime_h=before.usual_overtime_h), usual_overtime_h=None)
    situation = before.making(order)
    products = before.order.product, order.product
    changeover_s = seconds_in(before.line.changeover_hours(*products))
    situation = replace(
        situation,
        workdays=before.workdays.forgetting(min(before.today, situation.start_day) - _REMEMBERED),
        queue=tuple(waiting for waiting in before.queue if waiting.id != order.id),
        paused={name: made for name, made in before.paused.items() if name != order.id},
        changeover_left_s=before.changeover_left_s if products[0] == products[1] else changeover_s,
        book_overtime={day: hours for day, hours in before.book_overtime.items() if day >= before.today},
    )
    if with_orders_checked(situation).product_line == before.product_line:
        return replace(situation, run=before.run, nominal=before.nominal)
    return situation.requiring(pinned=None)


def _applied(situation: Situation, event: events.PlanApplied) -> Situation:
    _check_structure(situation, event.structure)
    structure = tuple(a for a in event.structure if a.mode != "wait" or situation.condition(a.machine).failed)
    _check_states(situation, structure, event.states)
    run = Run(
        structure,
        event.states,
        situation.now,
        *preparation(situation, structure),
        chosen=Decision(situation.produced) if event.chosen else None,
    )
    # Were a waiting plan nominal at once, bridges would lead to it and undercut it. It becomes so with the repair.
    # Plans that were stored without their overtime keep the older meaning.
    stored = event.overtime is None and not situation.minimises_expected_cost
    uncovered = not structure or (stored and all(assignment.mode == "wait" for assignment in structure))
    nominal = event.states if uncovered else situation.nominal
    return with_overtime_booked(replace(situation, run=run, nominal=nominal), event.overtime)


def _check_structure(situation: Situation, structure: Structure) -> None:
    line = situation.product_line
    machines = [machine.id for machine in line.machines]
    for assignment in structure:
        _require_machine(assignment.machine, machines)
        listed = assignment.by == assignment.machine if assignment.mode == "wait" else cover_of(line, assignment)
        if not listed:
            cover = structure_text((assignment,), None)
            raise CaseError(tr("the line has no cover “{cover}”. Use a listed cover.", cover=cover))
    involved = [name for a in structure for name in {a.machine, a.by}]
    if len(involved) > len(set(involved)):
        raise CaseError(tr("the structure uses a machine in two covers. Give each machine one part at most."))


def _check_states(situation: Situation, structure: Structure, states: dict[str, str]) -> None:
    """Raises CaseError unless every operation has a state from its present table or its healthy one."""
    keys = state_keys(situation.product_line, structure)
    for key in states:
        if key not in keys:
            problem = tr("there is no operation with a state of its own named {name}.", name=quoted(key))
            raise CaseError(wording.sentences(problem, suggestion(key, keys)))
    if left_out := [key for key in keys if key not in states]:
        raise CaseError(
            tr("the plan has no state for {machines}. Give one for every operation.", machines=", ".join(left_out))
        )

    def unknown(tables: Situation) -> set[str]:
        stations = build_stations(tables, structure, states)
        return {op.key for station in stations for op in station.operations if not op.states}

    if (missing := unknown(situation)) and (missing := missing & unknown(replace(situation, conditions={}))):
        key = min(missing)
        raise CaseError(
            tr("operation {machine} has no state {id}. Use an id from its table.", machine=key, id=quoted(states[key]))
        )


def _without_covers_for(situation: Situation, machine: str) -> Situation:
    """Waiting orders that were to be made on a cover for this machine have no plan any more."""
    own = {name: [a.mode for a in covers if a.machine == machine] for name, covers in situation.book_covers.items()}
    lapsed = {name for name, modes in own.items() if modes and modes != ["wait"]}
    covers = {name: tuple(a for a in each if a.machine != machine) for name, each in situation.book_covers.items()}
    return replace(
        situation,
        book_plans={name: states for name, states in situation.book_plans.items() if name not in lapsed},
        book_covers={name: each for name, each in covers.items() if each and name not in lapsed},
    )


def _after_repair(situation: Situation, machine: str) -> Situation:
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
    return replace(situation, run=run, nominal=situation.nominal if run.structure else run.states)
