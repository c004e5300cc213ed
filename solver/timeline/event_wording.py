"""Events in plain words."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import assert_never

from solver import wording
from solver.domain import RINGS, Line, Requirements, events
from solver.language import marked, plural, shown, tr
from solver.plans import structure_text

_PRICES = {  # for a rise, and for a fall
    "energy": (marked("Energy price up {percent} %"), marked("Energy price down {percent} %")),
    "tool": (marked("Tool price up {percent} %"), marked("Tool price down {percent} %")),
    "labour": (marked("Labour price up {percent} %"), marked("Labour price down {percent} %")),
}


def event_text(event: events.Event, line: Line, notes: Mapping[str, str] | None = None) -> str:
    """`notes` are those of the states that a plan changes, by operation. With them it names only these."""
    number, machine = wording.number, line.label(getattr(event, "machine", None) or "")
    match event:
        case events.Slowdown():
            return tr("{machine} runs {percent} % slower", machine=machine, percent=number(event.percent))
        case events.Wear():
            return tr("{machine}'s tools last {percent} % less", machine=machine, percent=number(event.percent))
        case events.NewStates():
            return plural(
                len(event.states),
                "{machine} has a newly measured table of {count} setting",
                "{machine} has a newly measured table of {count} settings",
                machine=machine,
            )
        case events.Failure():
            what = (
                tr("{machine} failed", machine=machine)
                if event.down == 1
                else tr("{machine}: {down} failed", machine=machine, down=event.down)
            )
            until = event.until and tr("repair expected {when}", when=wording.moment(event.until))
            return wording.commas(wording.remarked(what, shown(event.reason)), until)
        case events.Repair():
            return tr("{machine} is repaired", machine=machine)
        case events.PriceChange():
            return wording.remarked(
                tr(_PRICES[event.of][event.percent < 0], percent=number(abs(event.percent))), machine
            )
        case events.OrderChange():
            changes = wording.commas(
                event.quantity and plural(event.quantity, "{count} unit", "{count} units"),
                event.made is not None and tr("{units} already made", units=wording.whole(event.made)),
                event.due and tr("due {when}", when=wording.moment(event.due)),
            )
            return tr("Order changed: {changes}", changes=changes)
        case events.HoursChange():
            days = wording.span(wording.day(event.first), wording.day(event.last))
            if event.hours:
                return tr("{days}: {hours} h a day", days=days, hours=number(event.hours, 2))
            return tr("{days}: no work", days=days)
        case events.Stop():
            return tr("Stop: {times}", times=_window(event.first, event.last))
        case events.Extra():
            return tr("Extra time: {times}", times=_window(event.first, event.last))
        case events.Scrap():
            scrap = plural(event.units, "Scrapped {count} unit", "Scrapped {count} units")
            return wording.remarked(scrap, wording.commas(machine, event.reason))
        case events.QueueChange():
            waiting = plural(len(event.queue), "{count} order waiting", "{count} orders waiting")
            if event.plans or event.need_by:
                return tr("Order book accepted: {waiting}", waiting=waiting)
            return tr("Queue changed: {waiting}", waiting=waiting)
        case events.Switch():
            if event.close:
                return tr("Order {id} started, and the one before closed", id=event.id)
            return tr("Order {id} started", id=event.id)
        case events.Count():
            return plural(event.produced, "Counted {count} good unit", "Counted {count} good units")
        case events.RequirementsChange():
            return wording.capital("; ".join(_requirements(event.requirements, line))) or tr("Nothing changed")
        case events.PlanApplied():
            settings = "; ".join(
                wording.remarked(line.label(operation), wording.setting(state, notes[operation] if notes else ""))
                for operation, state in event.states.items()
                if notes is None or operation in notes
            ) or tr("the settings stay")
            hours = sum((event.overtime or {}).values())
            remarks = wording.commas(
                event.structure and structure_text(event.structure, line),
                hours and tr("{hours} h of overtime", hours=number(hours, 2)),
            )
            return wording.remarked(tr("Plan applied: {settings}", settings=settings), remarks)
        case events.SettingsChange():
            cap = (
                marked("up to {value} h of overtime a day for this order")
                if event.this_order
                else marked("up to {value} h of overtime a day")
            )
            said = {
                marked("machines' cycles may differ by {value} s"): event.sync_margin_s,
                cap: event.max_overtime_h,
                marked("availability {value} %"): event.availability and event.availability * 100,
            }
            return wording.capital("; ".join(tr(text, value=number(v)) for text, v in said.items() if v is not None))
        case events.LineEdit():
            return tr("The line's set-up was edited") if event.line else tr("The calendar was edited")
        case events.NextOrder():
            order, due = event.order, wording.moment(event.order.due)
            what = plural(order.quantity, "{count} unit by {due}", "{count} units by {due}", due=due)
            if order.name:
                return tr("Next order “{name}”: {what}", name=order.name, what=what)
            return tr("Next order: {what}", what=what)
    assert_never(event)


def _window(first: date, last: date) -> str:
    if isinstance(first, datetime) and isinstance(last, datetime):
        return wording.window(first, last)
    return wording.span(wording.moment(first), wording.moment(last))


def _setting(line: Line, machine: str, state_id: str) -> str:
    """By its number, since the table that it was chosen from may have been replaced since."""
    return tr("{machine} setting {id}", machine=line.label(machine), id=state_id)


def ring_text(name: str, ring: tuple[float | None, float | None], currency: str) -> str:
    low, high = ("" if edge is None else wording.figure(name, edge, currency) for edge in ring)
    if ring[0] and high:
        return wording.span(wording.number(ring[0]) if name == "cycle_s" else wording.money(ring[0]), high)
    return tr("from {low}", low=low) if ring[0] else tr("up to {high}", high=high) if high else tr("no limit")


def _requirements(changes: Requirements, line: Line) -> list[str]:
    pins = ", ".join(_setting(line, machine, state) for machine, state in (changes.pinned or {}).items())
    most, power, chance = changes.max_changes, changes.max_power_kw, changes.min_on_time
    texts: dict[str, str] = {
        **{str(n): f"{wording.criterion(n)} {ring_text(n, changes.ring(n), line.currency)}" for n in RINGS},
        "minimise": tr("recommend by {figure}", figure=wording.criterion(changes.minimise or "total_cost")),
        "pinned": tr("pinned: {pins}", pins=pins) if pins else tr("no pins"),
        "max_changes": tr("any number of changes of setting")
        if most is None
        else plural(most, "at most {count} change of setting", "at most {count} changes of setting"),
        "max_power_kw": tr("no limit on power")
        if power is None
        else tr("power at most {power} kW", power=wording.number(power, 2)),
        "reserve_days": plural(changes.reserve_days or 0, "{count} day in reserve", "{count} days in reserve"),
        "min_on_time": tr("at least a {percent} % chance of being on time", percent=wording.number(100 * chance, 2))
        if chance
        else tr("any risk"),
    }
    return [text for name, text in texts.items() if name in changes.model_fields_set]
