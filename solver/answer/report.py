"""Answers and replays in plain words, for the command line. Only `plan_text` also serves screens, and is translated."""

from collections.abc import Iterator

from solver import wording
from solver.account import ShiftReport
from solver.analysis import has_poor_chance
from solver.answer.case_replay import Replay
from solver.answer.solving import Answer, UnbookedOvertime
from solver.language import tr
from solver.plans import Plan, Situation, cost_of, overtime_hours, settings, structure_text
from solver.timeline import event_text, finish_text, overtime_text

_MOST_LISTED = 15
PROOF = {
    "proven": "Proven by CP-SAT",
    "working": "CP-SAT is checking this answer",
    "unfinished": "CP-SAT ran out of effort before it had checked this answer",
}


def plan_text(plan: Plan, situation: Situation) -> str:
    finish, overtime, currency = finish_text(situation, plan), overtime_hours(plan), situation.line.currency
    chance = plan.on_time_chance
    return wording.commas(
        tr("{cost} to finish", cost=wording.amount(cost_of(situation, plan), currency)),
        tr("{seconds} s cycle", seconds=wording.number(plan.cycle_s)),
        tr("{cost} per unit", cost=wording.money(plan.total_cost, currency)),
        tr("finishes {when} with {hours} h of overtime", when=finish, hours=wording.number(overtime, 2))
        if overtime
        else tr("finishes {when}", when=finish),
        chance is not None and tr("on time with a chance of {chance}", chance=wording.percent(chance)),
    )


def summary(answer: Answer, situation: Situation, *, with_set: bool = True) -> str:
    lines = [
        wording.sentences(f"{answer.produced:,} units made.", answer.status == "complete" and "The order is complete.")
    ]
    lines += [f"Warning: {warning}" for warning in answer.warnings if not isinstance(warning, UnbookedOvertime)]
    for part in (_cut_short, _advice, _running, _recommended, _structures, _ways_out):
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


def _advice(answer: Answer, situation: Situation) -> Iterator[str]:
    if (plan := answer.advice) is None:
        if answer.advice_reason and answer.current and answer.status != "infeasible":
            yield f"Advice: carry on. {answer.advice_reason}"
    else:
        yield f"Advice: {plan_text(plan, situation)}."
        yield f"  {answer.advice_reason}"
        if plan.structure:
            yield f"  Structure: {structure_text(plan.structure, situation.line)}"
        yield _states(plan, situation)
        if overtime := overtime_text(situation, plan):
            yield f"  Overtime: {overtime}"
    ahead = plan or answer.current
    if answer.safest and has_poor_chance(ahead) and not answer.safest.same_as(ahead):
        yield f"Safest: {plan_text(answer.safest, situation)}."
        yield _states(answer.safest, situation)
    if answer.running_late:
        yield f"Running late: {plan_text(answer.running_late, situation)}."
        yield _states(answer.running_late, situation)


def _running(answer: Answer, situation: Situation) -> Iterator[str]:
    if (current := answer.current) is None:
        return
    yield f"Running plan: {plan_text(current, situation)}."
    if current.violations:
        yield f"  It no longer works: {wording.listing(current.violations)}."
        return
    unbooked = [warning for warning in answer.warnings if isinstance(warning, UnbookedOvertime)]
    yield f"  {unbooked[0]}" if unbooked else "  It works."


def _recommended(answer: Answer, situation: Situation) -> Iterator[str]:
    if plan := answer.recommended:
        text = plan_text(plan, situation)
        aim = wording.criterion(situation.requirements.minimise or "total_cost")
        yield f"Least {aim}: {text}." if answer.has("recommended") else f"Best plan found: {text}."
        if plan.structure and not answer.structures:
            yield f"  Structure: {structure_text(plan.structure, situation.line)}"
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
        mark = "*" if answer.advice and choice.structure == answer.advice.structure else "-"
        yield f"  {mark} {structure_text(choice.structure, situation.line)}: {result}"


def _ways_out(answer: Answer, situation: Situation) -> Iterator[str]:
    if answer.status == "infeasible":
        yield from answer.notes or ["No plan meets every requirement."]
        yield from (f"  {way.description}: {plan_text(way.plan, situation)}" for way in answer.relaxations)


def _set_table(answer: Answer) -> list[str]:
    plans = answer.pareto
    shown = plans[:: -(-len(plans) // _MOST_LISTED)]
    listed = f"Pareto set: {len(plans):,} {'plans' if plans[1:] else 'plan'} at tolerance {answer.tolerance:g}"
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
        happened = "; ".join(event_text(event, step.situation.line) for event in step.events) or "the order starts"
        lines.append(f"{wording.moment(step.at)}: {happened}")
        lines += ["  " + line for line in summary(step.answer, step.situation, with_set=False).splitlines()] + [""]
    lines.append("{:<12}{:>9}{:>13}{:>10}".format("Schedule", "units", "in overtime", "so far"))
    for row in replay.schedule:
        if units := row.made + row.planned:
            lines.append(f"{wording.day(row.day):<12}{units:>9,}{row.overtime:>13,}{row.cumulative:>10,}")
    return "\n".join(lines)


def shifts_text(report: ShiftReport) -> str:
    if not report.shifts:
        return "No shift has been worked: the case has no event after its first shift began."
    rows = [["Start", "Shift", "Made", "Scrap", "Availability", "Performance", "Quality", "OEE"]]
    for shift in report.shifts:
        shares = map(wording.share, (shift.availability, shift.performance, shift.quality, shift.oee))
        rows.append([wording.moment(shift.start), shift.name, f"{shift.made:,}", f"{shift.scrap:,}", *shares])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = [f"{{:{'<' if index < 2 else '>'}{width}}}" for index, width in enumerate(widths)]
    lines = ["  ".join(aligned).format(*row) for row in rows]
    if any((shift.performance or 0) > 1.02 for shift in report.shifts):
        lines.append(
            "Where performance is over 100 %, the table's cycle looks too long, or the order lacks its `made`."
        )
    return "\n".join(lines)
