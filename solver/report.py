"""Answers, events and replays in plain words."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import assert_never

from solver import wording
from solver.analysis import advice
from solver.answer import UNBOOKED_OVERTIME, Answer
from solver.domain import events
from solver.domain.order import RINGS, Requirements
from solver.plans.evaluate import settings
from solver.plans.plan import Plan
from solver.plans.situation import Situation
from solver.plans.structures import describe
from solver.replaying import Replay

_MOST_LISTED = 15
_COSTS = ("tools", "energy", "labour", "fixed")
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
            until = f", repair expected {wording.moment(event.until)}" if event.until else ""
            return what + (event.reason and f" ({event.reason})") + until
        case events.Repair():
            return f"{event.machine} is repaired"
        case events.PriceChange():
            where, way = f" on {event.machine}" if event.machine else "", "down" if event.percent < 0 else "up"
            return f"{event.of.capitalize()} price {way} {number(abs(event.percent))} %{where}"
        case events.OrderChange():
            parts = [
                f"{event.quantity:,} units" if event.quantity else "",
                f"due {wording.moment(event.due)}" if event.due else "",
            ]
            return "Order changed: " + ", ".join(filter(None, parts))
        case events.HoursChange():
            days = " to ".join(dict.fromkeys(map(wording.day, (event.first, event.last))))
            return f"{days}: {number(event.hours, 2)} h a day" if event.hours else f"{days}: no work"
        case events.Stop():
            return f"Stop: {_window(event.first, event.last)}"
        case events.Extra():
            return f"Extra time: {_window(event.first, event.last)}"
        case events.Scrap():
            where = f" at {event.machine}" if event.machine else ""
            return f"Scrapped {wording.count(event.units, 'unit')}{where}" + (event.reason and f" ({event.reason})")
        case events.QueueChange():
            accepted = "Order book accepted" if event.plans or event.need_by else "Queue changed"
            return f"{accepted}: {wording.count(len(event.queue), 'order')} waiting"
        case events.Switch():
            return f"Order {event.id} started"
        case events.Count():
            return f"Counted {event.produced:,} good units"
        case events.RequirementsChange():
            return wording.capital("; ".join(_requirements(event.requirements))) or "Nothing changed"
        case events.PlanApplied():
            states = ", ".join(f"{operation} state {state}" for operation, state in event.states.items())
            return f"Plan applied: {states}" + (f" ({describe(event.structure)})" if event.structure else "")
        case events.SettingsChange():
            said = {
                "stations may differ by {} s": event.sync_margin_s,
                "up to {} h of overtime a day": event.max_overtime_h,
                "availability {} %": event.availability and event.availability * 100,
            }
            return wording.capital("; ".join(text.format(number(v)) for text, v in said.items() if v is not None))
        case events.LineEdit():
            return "The line's set-up was edited" if event.line else "The calendar was edited"
        case events.NextOrder():
            order = event.order
            name = order.name and f" “{order.name}”"
            return f"Next order{name}: {order.quantity:,} units by {wording.moment(order.due)}"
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


def plan_text(plan: Plan, situation: Situation | None = None) -> str:
    """With the situation, a finish has its time of day on a calendar of shifts, and its year if that is another."""
    finish = wording.day(plan.finish)
    if situation:
        finish = wording.finish(plan.finish if situation.workdays.whole_days else plan.finish_at, situation.today)
    overtime = f" with {wording.number(plan.overtime_h)} h of overtime" if plan.overtime_h else ""
    chance = "" if plan.on_time_chance is None else f", on time with a chance of {wording.percent(plan.on_time_chance)}"
    return (
        f"{wording.money(plan.order_cost)} to finish, {wording.number(plan.cycle_s)} s cycle, "
        f"{wording.money(plan.total_cost)} per unit, finishes {finish}{overtime}{chance}"
    )


def summary(answer: Answer, situation: Situation, *, with_set: bool = True) -> str:
    lines = [f"{answer.produced:,} units made." + " The order is complete." * (answer.status == "complete")]
    lines += [f"Warning: {warning}" for warning in answer.warnings if warning != UNBOOKED_OVERTIME]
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
            yield f"  Structure: {describe(plan.structure)}"
        yield _states(plan, situation)
        yield '  To have it recommended, set "minimise" to "order_cost".'


def _running(answer: Answer, situation: Situation) -> Iterator[str]:
    if (current := answer.current) is None:
        return
    yield f"Running plan: {plan_text(current, situation)}."
    if current.violations:
        yield f"  It no longer works: {wording.listing(current.violations)}."
        return
    yield f"  {UNBOOKED_OVERTIME}" if UNBOOKED_OVERTIME in answer.warnings else "  It works."
    if answer.recommended and not answer.recommended.same_as(current):
        saved = advice.saving(situation, current, answer.recommended)
        worth = f"saves {wording.money(saved)}" if saved else "saves no real money"
        yield f"  Changing to the recommended plan {worth} on what is left, after resets."


def _recommended(answer: Answer, situation: Situation) -> Iterator[str]:
    if plan := answer.recommended:
        costs = zip(_COSTS, (plan.tool_cost, plan.energy_cost, plan.labour_cost, plan.fixed_cost), strict=True)
        yield f"{'Recommended' if answer.has('recommended') else 'Best plan found'}: {plan_text(plan, situation)}."
        if plan.structure and not answer.structures:
            yield f"  Structure: {describe(plan.structure)}"
        yield _states(plan, situation)
        yield "  Per unit: " + ", ".join(f"{name} {wording.money(cost)}" for name, cost in costs)


def _states(plan: Plan, situation: Situation) -> str:
    untried = [key for key, setting in settings(situation, plan).items() if setting.state.try_first]
    return "  States: " + ", ".join(
        f"{key} = {state}" + " (try first)" * (key in untried) for key, state in plan.states.items()
    )


def _structures(answer: Answer, situation: Situation) -> Iterator[str]:
    for choice in answer.structures:
        remedy = f". {choice.remedy.description}" if choice.remedy else ""
        result = plan_text(choice.plan, situation) if choice.plan else f"ruled out ({choice.ruled_out_by}){remedy}"
        mark = "*" if answer.recommended and choice.structure == answer.recommended.structure else "-"
        yield f"  {mark} {describe(choice.structure)}: {result}"


def _ways_out(answer: Answer, situation: Situation) -> Iterator[str]:
    if answer.status == "infeasible":
        yield from answer.notes or ["No plan meets every requirement."]
        yield from (f"  {way.description}: {plan_text(way.plan, situation)}" for way in answer.relaxations)


def _set_table(answer: Answer) -> list[str]:
    plans = answer.pareto
    shown = plans[:: -(-len(plans) // _MOST_LISTED)]
    part = f"; {len(shown)} are shown, and --json gives all" if len(shown) < len(plans) else ""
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
    heading = f"Pareto set: {wording.count(len(plans), 'plan')} at tolerance {answer.tolerance:g}{part}."
    return ["", heading, *("".join(f"{cell:>12}" for cell in row) for row in rows)]


def replay_text(replay: Replay) -> str:
    lines = []
    for step in replay.steps:
        lines.append(f"{wording.moment(step.at)}: {'; '.join(map(event_text, step.events)) or 'the order starts'}")
        lines += ["  " + line for line in summary(step.answer, step.situation, with_set=False).splitlines()] + [""]
    lines.append(f"{'Schedule':<12}{'units':>9}{'in overtime':>13}{'so far':>10}")
    for row in replay.schedule:
        if units := row.made + row.planned:
            lines.append(f"{wording.day(row.day):<12}{units:>9,}{row.overtime:>13,}{row.cumulative:>10,}")
    return "\n".join(lines)
