"""The bar under the spirals: the plan on offer in words, and Apply, which never changes its place."""

from collections.abc import Sequence

from dash import html

from dashboard.components.plans import ways_out
from dashboard.components.reports import report_order
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.pages.dispatch import waiting_orders
from dashboard.pages.dispatch.machines import setting_text
from dashboard.service import code_of, floor_settings, plan_of
from dashboard.widgets import Content, Dialog, ui
from solver import Plan, wording
from solver.analysis import may_run_late
from solver.domain import Line, plan_event
from solver.language import plural, tr
from solver.plans import POOR_CHANCE, bridge_end, cost_of, overtime_hours, settings, structure_text
from solver.timeline import finish_text, is_late, overtime_text

_ROOM_FOR_NAMES = 24  # characters


def bar(screen: Screen) -> list[Content]:
    words, extra, main = _contents(screen)
    said = ui.div("words few-lines grow", *words, role="status")
    return [said, *([extra] if extra is not None else []), *_stepper(screen), main]


def _contents(screen: Screen) -> tuple[Sequence[Content], Content, Content]:
    """The words, a button for details, and the main button."""
    results, plan = screen.results, screen.selected
    idle = ui.button(tr("Apply plan"), apply.id(plan="", seen=0), look="primary", enabled=False, css="apply")
    if not screen.situation.remaining:
        allowed = screen.may("supervisor")
        start = ui.button(tr("Next order"), report_order.ask_next.id(), look="primary", enabled=allowed, css="apply")
        queued = waiting_orders.next_button(screen)
        return [tr("There is nothing left to plan.")], None, start if queued is None else queued
    if plan is None:
        return [_without_a_plan(screen)], _ways_out_button(screen), idle
    details = ui.button(tr("Settings"), show_settings.id(), hint=tr("Show the settings of this proposal"))
    advised = plan.same_as(results.advised)
    if (
        plan.violations
        and (screen.address.way or not (advised or may_run_late(plan)))
        and (way := ways_out.chosen(screen))
    ):
        # Translators: a change of the requirements, and the figures of the plan that it lets in.
        then = tr("{change}. Then: {plan}.", change=way.description, plan=_summary(screen, way.plan))
        # Translators: heads what has to be done before anything else.
        words = _headed(tr("First"), then)
        return words, details, ways_out.allow_button(screen, way, css="apply")
    every_way = _ways_out_button(screen) if plan.violations else None
    if plan.violations and not (advised or may_run_late(plan)):
        words = _headed(tr("This plan cannot be applied"), f"{wording.listing(plan.violations)}.")
        return words, details if every_way is None else every_way, idle
    if not plan.same_as(results.running):
        label = tr("Run late") if "on_time" in plan.broken else tr("Apply plan")
        words = _headed(tr("Proposal") if advised else tr("Your choice"), f"{_summary(screen, plan)}.")
        return words, details if every_way is None else every_way, _apply_button(screen, plan, label)
    if advised:
        hours = wording.number(overtime_hours(plan), 2)
        change = (
            tr("keep the settings, and book {hours} h of overtime.", hours=hours)
            if overtime_hours(plan)
            else tr("keep the settings, and release the overtime.")
        )
        words = _headed(tr("Proposal"), wording.sentences(change, results.answer.advice_reason))
        # Translators: "It" is the booked overtime.
        label = tr("Book overtime") if overtime_hours(plan) else tr("Release it")
        return words, details if every_way is None else every_way, _apply_button(screen, plan, label)
    if plan.violations and results.advised:
        return (
            [tr("This is the applied plan. You can keep it, and be late.")],
            every_way,
            _apply_button(screen, plan, tr("Run late")),
        )
    return [tr("This is the applied plan.")], every_way, idle


def _headed(head: str, text: str) -> list[Content]:
    return [html.Strong(f"{head}: "), text]


def _ways_out_button(screen: Screen) -> Content:
    return ui.button(tr("Ways out"), ways_out.show_all.id()) if screen.results.answer.relaxations else None


def _without_a_plan(screen: Screen) -> str:
    answer = screen.results.answer
    if (run := screen.situation.run) and run.chosen and answer.advice_reason:
        return tr("This plan was chosen, so nothing else is proposed. Tap a plan to compare it.")
    if answer.recommended:
        return tr("Nothing better is worth a change of setting. Tap a plan to compare it.")
    if answer.relaxations:
        return tr("No plan keeps every requirement. Tap a card above to see what would have to give.")
    if not screen.results.done:
        return (
            tr("No plan fits. Looking for ways out…")
            if answer.status == "infeasible"
            else tr("Looking for the best plan…")
        )
    return " ".join(answer.notes) or tr("The search found no plan in its time. Narrower rings make it shorter.")


def _summary(screen: Screen, plan: Plan) -> str:
    before = screen.situation.run.states if screen.situation.run else {}
    changed = [name for name, state in plan.states.items() if before.get(name) != state]
    chance = plan.on_time_chance
    untried = any(setting.state.try_first for setting in settings(screen.situation, plan).values())
    return wording.dotted(
        waiting_orders.knock_on(screen, plan),
        _saving(screen, plan),
        plan.structure and structure_text(plan.structure, screen.situation.line),
        bridge_end(screen.situation, plan.structure) and tr("until the repair"),
        tr("{seconds} s cycle", seconds=wording.number(plan.cycle_s)),
        changed and before and _changes(screen.situation.line, changed),
        overtime_hours(plan) and tr("{hours} h overtime", hours=wording.number(overtime_hours(plan), 2)),
        untried and tr("a far estimate, so try it first"),
        tr("late") if is_late(screen.situation, plan) else chance is not None and _chance(chance),
        tr("finishes {when}", when=finish_text(screen.situation, plan)),
    )


def _changes(line: Line, machines: Sequence[str]) -> str:
    if len(names := line.labels(machines)) > _ROOM_FOR_NAMES:
        return plural(len(machines), "{count} change of setting", "{count} changes of setting")
    return plural(len(machines), "new setting for {machines}", "new settings for {machines}", machines=names)


def _chance(chance: float) -> str:
    share = wording.percent(chance)
    return tr("only {chance} on time", chance=share) if chance < POOR_CHANCE else tr("{chance} on time", chance=share)


def _saving(screen: Screen, plan: Plan) -> str:
    """What the plan saves against the running plan, while that works or is merely late."""
    running, situation = screen.results.running, screen.situation
    if running is None or (running.broken and not (situation.minimises_expected_cost and may_run_late(running))):
        return ""
    change = cost_of(situation, plan) - cost_of(situation, running)
    amount = wording.amount(abs(change), situation.line.currency)
    return tr("costs {amount} more", amount=amount) if change > 0 else tr("saves {amount}", amount=amount)


def _apply_button(screen: Screen, plan: Plan, label: str) -> Content:
    target = apply.id(
        plan=code_of(plan), seen=screen.results.snapshot.log.material, chosen=not plan.same_as(screen.results.advised)
    )
    label = tr("Try this plan") if screen.in_trial else label
    return ui.button(label, target, look="primary", enabled=screen.may("operator"), css="apply")


def _stepper(screen: Screen) -> list[Content]:
    """Reaches every plan of the set, by finger or keyboard, however close they lie."""
    return [
        ui.button(
            ui.icon(sign),
            step.id(forward=forward),
            hint=hint,
            enabled=bool(_neighbour(screen, forward)),
            css="stepper repeats",
        )
        for forward, sign, hint in (
            (False, "chevron-left", tr("Previous plan")),
            (True, "chevron-right", tr("Next plan")),
        )
    ]


def _neighbour(screen: Screen, forward: bool) -> Plan | None:
    """In the order of the set: by cycle time, then tool cost."""
    answer = screen.results.answer
    if (here := screen.selected or screen.results.running) is None:
        return None
    others = [plan for plan in answer.pareto if not plan.same_as(here)]
    before = sum((plan.cycle_s, plan.tool_cost) < (here.cycle_s, here.tool_cost) for plan in others)
    return next(iter(others[before:] if forward else reversed(others[:before])), None)


@action("viewer")
def step(tap: Tap, forward: bool) -> Done:
    plan = _neighbour(tap.screen, forward)
    return Done(address={"plan": code_of(plan), "way": None} if plan else {})


@action("viewer")
def show_settings(tap: Tap) -> Dialog:
    screen = tap.screen
    if (plan := screen.selected) is None:
        raise Conflict(tr("Nothing is proposed any more."))
    now, label, rows = floor_settings(screen.snapshot), screen.situation.line.label, []
    for name, new in settings(screen.situation, plan).items():
        old = now.get(name)
        kept = old is not None and (old.by, old.state.id) == (new.by, new.state.id)
        who = label(name) if new.by == name else tr("{by}, for {machine}", by=label(new.by), machine=label(name))
        rows.append([who, setting_text(old) if old else "–", tr("stays") if kept else html.Strong(setting_text(new))])
    said = ui.note(tr("This is a proposal. Set no machine until it is applied."))
    why = html.P(screen.results.answer.advice_reason) if plan.same_as(screen.results.advised) else None
    overtime = html.P(tr("Overtime: {times}.", times=text)) if (text := overtime_text(screen.situation, plan)) else None
    return Dialog(
        tr("Settings of the proposal"),
        [said, why, overtime, ui.table([tr("Machine"), tr("Now"), tr("Proposed")], rows)],
    )


@action("operator", in_trial=True)
def apply(tap: Tap, plan: str, seen: int, chosen: bool = False) -> Done:
    """`plan` is its code, and `chosen` says that it is not the advice.

    `seen` is the last entry that the screen showed, so that a stale choice is refused.
    """
    if (found := plan_of(tap.screen.situation, plan)) is None:
        tap.screen.services.store.refuse_stale(tap.screen.log, seen)
        raise Conflict(tr("Not applied: this plan cannot run as the machines are now. Choose another."))
    # A screen may be minutes old, so the log books the overtime itself. A trial never reaches the log.
    event = plan_event(found.structure, found.states, found.overtime if tap.screen.in_trial else None, chosen=chosen)
    said = tr("Plan applied: {seconds} s cycle", seconds=wording.number(found.cycle_s))
    return tap.record([event], said, seen=seen, must_work=True)
