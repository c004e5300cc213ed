"""Events in plain words."""

from datetime import date, datetime
from typing import assert_never

from solver import wording
from solver.domain import RINGS, Requirements, events
from solver.plans import structure_text

_PRICES = {"energy": "Energy price", "tool": "Tool price", "labour": "Labour price"}


def event_text(event: events.Event) -> str:
    number = wording.number
    match event:
        case events.Slowdown():
            return f"{event.machine} runs {number(event.percent)} % slower"
        case events.Wear():
            return f"{event.machine}'s tools last {number(event.percent)} % less"
        case events.NewStates():
            return f"{event.machine} has a newly measured table of {wording.count(len(event.states), 'state')}"
        case events.Failure():
            what = f"{event.machine} failed" if event.down == 1 else f"{event.down} machines of {event.machine} failed"
            until = event.until and f"repair expected {wording.moment(event.until)}"
            return wording.commas(wording.remarked(what, event.reason), until)
        case events.Repair():
            return f"{event.machine} is repaired"
        case events.PriceChange():
            price, percent = _PRICES[event.of], number(abs(event.percent))
            change = f"{price} down {percent} %" if event.percent < 0 else f"{price} up {percent} %"
            return f"{change} on {event.machine}" if event.machine else change
        case events.OrderChange():
            units, by = (
                event.quantity and f"{event.quantity:,} units",
                event.due and f"due {wording.moment(event.due)}",
            )
            made = event.made is not None and f"{event.made:,} already made"
            return f"Order changed: {wording.commas(units, made, by)}"
        case events.HoursChange():
            days = " to ".join(dict.fromkeys(map(wording.day, (event.first, event.last))))
            return f"{days}: {number(event.hours, 2)} h a day" if event.hours else f"{days}: no work"
        case events.Stop():
            return f"Stop: {_window(event.first, event.last)}"
        case events.Extra():
            return f"Extra time: {_window(event.first, event.last)}"
        case events.Scrap():
            scrap = wording.count(event.units, "unit")
            return wording.remarked(
                f"Scrapped {scrap} at {event.machine}" if event.machine else f"Scrapped {scrap}", event.reason
            )
        case events.QueueChange():
            orders = wording.count(len(event.queue), "order")
            if event.plans or event.need_by:
                return f"Order book accepted: {orders} waiting"
            return f"Queue changed: {orders} waiting"
        case events.Switch():
            return (
                f"Order {event.id} started, and the one before closed" if event.close else f"Order {event.id} started"
            )
        case events.Count():
            return f"Counted {event.produced:,} good units"
        case events.RequirementsChange():
            return wording.capital("; ".join(_requirements(event.requirements))) or "Nothing changed"
        case events.PlanApplied():
            states = ", ".join(f"{operation} state {state}" for operation, state in event.states.items())
            hours = sum((event.overtime or {}).values())
            remarks = wording.commas(
                event.structure and structure_text(event.structure), hours and f"{number(hours, 2)} h of overtime"
            )
            return wording.remarked(f"Plan applied: {states}", remarks)
        case events.SettingsChange():
            cap = (
                "up to {value} h of overtime a day for this order"
                if event.this_order
                else "up to {value} h of overtime a day"
            )
            said = {
                "stations may differ by {value} s": event.sync_margin_s,
                cap: event.max_overtime_h,
                "availability {value} %": event.availability and event.availability * 100,
            }
            return wording.capital("; ".join(text.format(value=number(v)) for text, v in said.items() if v is not None))
        case events.LineEdit():
            return "The line's set-up was edited" if event.line else "The calendar was edited"
        case events.NextOrder():
            name, quantity, due = event.order.name, event.order.quantity, wording.moment(event.order.due)
            return (
                f"Next order “{name}”: {quantity:,} units by {due}"
                if name
                else f"Next order: {quantity:,} units by {due}"
            )
    assert_never(event)


def _window(first: date, last: date) -> str:
    same_day = isinstance(first, datetime) and isinstance(last, datetime) and first.date() == last.date()
    return " to ".join(dict.fromkeys([wording.moment(first), f"{last:%H:%M}" if same_day else wording.moment(last)]))


def ring_text(name: str, ring: tuple[float | None, float | None]) -> str:
    low, high = (None if edge is None else wording.figure(name, edge) for edge in ring)
    return f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}" if high else "open"


def _requirements(changes: Requirements) -> list[str]:
    pins = ", ".join(f"{machine} at state {state}" for machine, state in (changes.pinned or {}).items())
    most, power, chance = changes.max_changes, changes.max_power_kw, changes.min_on_time
    texts: dict[str, str] = {
        **{str(name): f"{wording.CRITERIA[name]} {ring_text(name, changes.ring(name))}" for name in RINGS},
        "minimise": f"recommend the least {wording.CRITERIA[changes.minimise or 'total_cost']}",
        "pinned": f"pinned: {pins}" if pins else "no pins",
        "max_changes": "any number of changes" if most is None else f"at most {wording.count(most, 'change')}",
        "max_power_kw": "no limit on power" if power is None else f"power at most {wording.number(power, 2)} kW",
        "reserve_days": f"{wording.count(changes.reserve_days or 0, 'day')} in reserve",
        "min_on_time": f"at least a {wording.number(100 * chance, 2)} % chance of being on time"
        if chance
        else "any risk",
    }
    return [text for name, text in texts.items() if name in changes.model_fields_set]
