"""Answers, events and replays in plain words."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import assert_never

from solver import wording
from solver.analysis import advice
from solver.analysis.progress import finish_text
from solver.answer import Answer, UnbookedOvertime
from solver.domain import events
from solver.domain.order import RINGS, Requirements
from solver.plans.evaluate import settings
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.plans.structures import structure_text
from solver.replaying import Replay

_MOST_LISTED = 15
_PRICES = {"energy": "Energy price", "tool": "Tool price", "labour": "Labour price"}
PROOF = {
    "proven": "Proven by CP-SAT",
    "working": "CP-SAT is checking this answer",
    "unfinished": "CP-SAT ran out of effort before it had checked this answer",
}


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
            return f"Order changed: {wording.commas(units, by)}"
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
            return f"Order {event.id} started"
        case events.Count():
            return f"Counted {event.produced:,} good units"
        case events.RequirementsChange():
            return wording.capital("; ".join(_requirements(event.requirements))) or "Nothing changed"
        case events.PlanApplied():
            states = ", ".join(f"{operation} state {state}" for operation, state in event.states.items())
            return wording.remarked(f"Plan applied: {states}", event.structure and structure_text(event.structure))
        case events.SettingsChange():
            said = {
                "stations may differ by {value} s": event.sync_margin_s,
                "up to {value} h of overtime a day": event.max_overtime_h,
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


def plan_text(plan: Plan, situation: Situation) -> str:
    finish, overtime = finish_text(situation, plan), wording.number(plan.overtime_h)
    return wording.commas(
        f"{wording.money(plan.order_cost)} to finish",
        f"{wording.number(plan.cycle_s)} s cycle",
        f"{wording.money(plan.total_cost)} per unit",
        f"finishes {finish} with {overtime} h of overtime" if plan.overtime_h else f"finishes {finish}",
        plan.on_time_chance is not None and f"on time with a chance of {wording.percent(plan.on_time_chance)}",
    )


def summary(answer: Answer, situation: Situation, *, with_set: bool = True) -> str:
    lines = [
        wording.sentences(f"{answer.produced:,} units made.", answer.status == "complete" and "The order is complete.")
    ]
    lines += [f"Warning: {warning}" for warning in answer.warnings if not isinstance(warning, UnbookedOvertime)]
    for part in (_cut_short, _cheaper_finish, _running, _recommended, _structures, _ways_out):
        lines += part(answer, situation)
    if answer.cpsat:
        lines.append(PROOF[answer.cpsat] + ".")
    return "\n".join([*lines, *(_set_table(answer) if with_set and answer.pareto else [])])


def _cut_short(answer: Answer, situation: Situation) -> Iterator[str]:
    if answer.unfinished:
        yield f"Time ran out. Unfinished: {', '.join(answer.unfinished)}. Allow more with --time-limit."
    if answer.gap is not None:
        yield f"  No plan is more than {wording.number(100 * answer.gap, 2)} % better than the best one found."
    if answer.searched is not None:
        yield f"  The set stands for the fastest {wording.percent(answer.searched)} of the cycle times."


def _cheaper_finish(answer: Answer, situation: Situation) -> Iterator[str]:
    if (plan := answer.cheapest_finish) and (saved := advice.cheaper_finish(answer)):
        yield f"Cheapest finish, {wording.money(saved)} less than the recommended plan: {plan_text(plan, situation)}."
        if plan.structure:
            yield f"  Structure: {structure_text(plan.structure)}"
        yield _states(plan, situation)
        yield '  To have it recommended, set "minimise" to "order_cost".'


def _running(answer: Answer, situation: Situation) -> Iterator[str]:
    if (current := answer.current) is None:
        return
    yield f"Running plan: {plan_text(current, situation)}."
    if current.violations:
        yield f"  It no longer works: {wording.listing(current.violations)}."
        return
    unbooked = [warning for warning in answer.warnings if isinstance(warning, UnbookedOvertime)]
    yield f"  {unbooked[0]}" if unbooked else "  It works."
    if answer.recommended and not answer.recommended.same_as(current):
        if saved := advice.real_saving(situation, current, answer.recommended):
            yield f"  Changing to the recommended plan saves {wording.money(saved)} on what is left, after resets."
        else:
            yield "  Changing to the recommended plan saves no real money on what is left, after resets."


def _recommended(answer: Answer, situation: Situation) -> Iterator[str]:
    if plan := answer.recommended:
        text = plan_text(plan, situation)
        yield f"Recommended: {text}." if answer.has("recommended") else f"Best plan found: {text}."
        if plan.structure and not answer.structures:
            yield f"  Structure: {structure_text(plan.structure)}"
        yield _states(plan, situation)
        tools, energy, labour, fixed = map(
            wording.money, (plan.tool_cost, plan.energy_cost, plan.labour_cost, plan.fixed_cost)
        )
        yield f"  Per unit: tools {tools}, energy {energy}, labour {labour}, fixed {fixed}"


def _states(plan: Plan, situation: Situation) -> str:
    untried = [key for key, setting in settings(situation, plan).items() if setting.state.try_first]
    states = (
        wording.remarked(f"{key} = {state}", key in untried and "try first") for key, state in plan.states.items()
    )
    return f"  States: {wording.commas(*states)}"


def _structures(answer: Answer, situation: Situation) -> Iterator[str]:
    for choice in answer.structures:
        result = plan_text(choice.plan, situation) if choice.plan else f"ruled out ({choice.ruled_out_by})"
        if choice.remedy:
            result = f"{result}. {choice.remedy.description}"
        mark = "*" if answer.recommended and choice.structure == answer.recommended.structure else "-"
        yield f"  {mark} {structure_text(choice.structure)}: {result}"


def _ways_out(answer: Answer, situation: Situation) -> Iterator[str]:
    if answer.status == "infeasible":
        yield from answer.notes or ["No plan meets every requirement."]
        yield from (f"  {way.description}: {plan_text(way.plan, situation)}" for way in answer.relaxations)


def _set_table(answer: Answer) -> list[str]:
    plans = answer.pareto
    shown = plans[:: -(-len(plans) // _MOST_LISTED)]
    listed = f"Pareto set: {wording.count(len(plans), 'plan')} at tolerance {answer.tolerance:g}"
    heading = f"{listed}; {len(shown)} are shown, and --json gives all." if len(shown) < len(plans) else f"{listed}."
    rows = [("cycle, s", "tools", "energy", "total", "finish")] + [
        (
            wording.number(plan.cycle_s),
            wording.money(plan.tool_cost),
            wording.money(plan.energy_cost),
            wording.money(plan.total_cost),
            wording.day(plan.finish),
        )
        for plan in shown
    ]

    return ["", heading, *("".join(f"{cell:>12}" for cell in row) for row in rows)]


def replay_text(replay: Replay) -> str:
    lines = []
    for step in replay.steps:
        happened = "; ".join(map(event_text, step.events)) or "the order starts"
        lines.append(f"{wording.moment(step.at)}: {happened}")
        lines += ["  " + line for line in summary(step.answer, step.situation, with_set=False).splitlines()] + [""]
    lines.append("{:<12}{:>9}{:>13}{:>10}".format("Schedule", "units", "in overtime", "so far"))
    for row in replay.schedule:
        if units := row.made + row.planned:
            lines.append(f"{wording.day(row.day):<12}{units:>9,}{row.overtime:>13,}{row.cumulative:>10,}")
    return "\n".join(lines)
