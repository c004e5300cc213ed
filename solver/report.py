"""Answers, events and replays in plain words."""

from typing import assert_never

from solver import wording
from solver.answer import Answer
from solver.domain import events
from solver.domain.order import RINGS, Requirements
from solver.plans.plan import Plan
from solver.plans.structures import describe
from solver.replaying import Replay

_MOST_LISTED = 15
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
            return f"{event.machine} failed" + (
                f", repair expected {wording.moment(event.until)}" if event.until else ""
            )
        case events.Repair():
            return f"{event.machine} is repaired"
        case events.PriceChange():
            where, way = f" on {event.machine}" if event.machine else "", "down" if event.percent < 0 else "up"
            return f"{event.of.capitalize()} price {way} {number(abs(event.percent))} %{where}"
        case events.OrderChange():
            parts = [
                f"{event.quantity:,} units" if event.quantity else "",
                f"due {wording.day(event.due)}" if event.due else "",
            ]
            return "Order changed: " + ", ".join(filter(None, parts))
        case events.HoursChange():
            days = " to ".join(dict.fromkeys(map(wording.day, (event.first, event.last))))
            return f"{days}: {number(event.hours, 2)} h a day" if event.hours else f"{days}: no work"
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
            return (
                f"Next order{order.name and f' “{order.name}”'}: {order.quantity:,} units by {wording.day(order.due)}"
            )
    assert_never(event)


def ring_text(name: str, ring: tuple[float | None, float | None]) -> str:
    low, high = (None if edge is None else wording.figure(name, edge) for edge in ring)
    return f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}" if high else "open"


def _requirements(changes: Requirements) -> list[str]:
    pins = ", ".join(f"{machine} at state {state}" for machine, state in (changes.pinned or {}).items())
    most, power = changes.max_changes, changes.max_power_kw
    texts: dict[str, str] = {
        **{str(name): f"{wording.CRITERIA[name]} {ring_text(name, changes.ring(name))}" for name in RINGS},
        "minimise": f"recommend the least {wording.CRITERIA[changes.minimise or 'total_cost']}",
        "pinned": f"pinned: {pins}" if pins else "no pins",
        "max_changes": "any number of changes" if most is None else f"at most {wording.count(most, 'change')}",
        "max_power_kw": "no limit on power" if power is None else f"power at most {wording.number(power, 2)} kW",
        "reserve_days": f"{wording.count(changes.reserve_days or 0, 'day')} in reserve",
    }
    return [text for name, text in texts.items() if name in changes.model_fields_set]


def plan_text(plan: Plan) -> str:
    overtime = f" with {wording.number(plan.overtime_h)} h of overtime" if plan.overtime_h else ""
    cost = wording.money(plan.total_cost)
    return f"{wording.number(plan.cycle_s)} s cycle, {cost} per unit, finishes {wording.day(plan.finish)}{overtime}"


def summary(answer: Answer, *, with_set: bool = True) -> str:
    lines = [f"{answer.produced:,} units made."]
    if answer.status == "complete":
        lines.append("The order is complete.")
    if answer.unfinished:
        lines.append(f"Time ran out. Unfinished: {', '.join(answer.unfinished)}. Allow more with --time-limit.")
    if current := answer.current:
        verdict = f"It no longer works: {wording.listing(current.violations)}." if current.violations else "It works."
        lines += [f"Running plan: {plan_text(current)}.", f"  {verdict}"]
    if plan := answer.recommended:
        costs = {
            "tools": plan.tool_cost,
            "energy": plan.energy_cost,
            "labour": plan.labour_cost,
            "fixed": plan.fixed_cost,
        }
        lines += [
            f"{'Recommended' if answer.has('recommended') else 'Best plan found'}: {plan_text(plan)}.",
            "  States: " + ", ".join(f"{operation} = {state}" for operation, state in plan.states.items()),
            "  Per unit: " + ", ".join(f"{name} {wording.money(cost)}" for name, cost in costs.items()),
        ]
    for choice in answer.structures:
        result = plan_text(choice.plan) if choice.plan else f"ruled out ({choice.ruled_out_by})"
        mark = "*" if plan and choice.structure == plan.structure else "-"
        lines.append(f"  {mark} {describe(choice.structure)}: {result}")
    if answer.status == "infeasible":
        nothing = "The line cannot run: a failed machine has no usable cover, or there is no working time."
        lines.append("No plan meets every requirement." if answer.relaxations or answer.unfinished else nothing)
        lines += [f"  {way.description}: {plan_text(way.plan)}" for way in answer.relaxations]
    if answer.cpsat:
        lines.append(PROOF[answer.cpsat] + ".")
    return "\n".join([*lines, *(_set_table(answer) if with_set and answer.pareto else [])])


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
        lines += ["  " + line for line in summary(step.answer, with_set=False).splitlines()] + [""]
    lines.append(f"{'Schedule':<12}{'units':>9}{'in overtime':>13}{'so far':>10}")
    for row in replay.schedule:
        if units := row.made + row.planned:
            lines.append(f"{wording.day(row.day):<12}{units:>9,}{row.overtime:>13,}{row.cumulative:>10,}")
    return "\n".join(lines)
