"""Rules and rings, how safe a plan is, and what a failure would cost."""

from collections.abc import Iterator
from typing import Any

from dash import html

from dashboard import ui
from dashboard.dialogs.dialog import Dialog, submit
from dashboard.forms import Form
from dashboard.screen import Screen
from dashboard.service import study
from dashboard.service.advice import suggested_rings
from dashboard.service.snapshot import Snapshot
from solver import CaseError, Plan, wording
from solver.analysis import safety as margins
from solver.analysis.choosing import cheapest_plan
from solver.analysis.failures import Fallback
from solver.domain.order import RINGS
from solver.plans.situation import Situation
from solver.plans.structures import describe
from solver.search.budget import Budget


def rules(screen: Screen, arguments: Form) -> Dialog:
    wanted, allowed = screen.situation.requirements, screen.may("supervisor")
    criteria = {name: f"The least {words}" for name, words in wording.CRITERIA.items()} | {
        "cycle_s": "The shortest cycle"
    }
    limits = ui.fields(
        ui.select("Recommend", "minimise", criteria, wanted.minimise or "total_cost"),
        ui.field("Most machines to reset", "max_changes", wanted.max_changes, hint="In one new plan"),
        ui.field("Most power, kW", "max_power_kw", wanted.max_power_kw, hint="All stations together"),
        ui.field("Reserve days", "reserve_days", wanted.reserve_days, hint="Kept free before the due date"),
        ui.field("Most overtime, h a day", "max_overtime_h", screen.situation.workdays.calendar.max_overtime_h),
    )
    pins = [
        ui.button(
            [ui.icon("pin-angle-fill"), f"Unpin {name} (state {state})"],
            enabled=allowed,
            do={"name": "pin", "machine": name, "state": None},
        )
        for name, state in (wanted.pinned or {}).items()
    ]
    hint = (
        "An empty field sets no limit. To pin a machine, use the ⋮ on its card."
        if allowed
        else "Only a supervisor can change these."
    )
    locked = screen.log.locked
    lock = ui.button(
        [ui.icon("unlock" if locked else "lock"), "Unlock the rings" if locked else "Lock the rings"],
        enabled=allowed and not screen.in_trial,
        do={"name": "lock", "on": not locked},
    )
    buttons = [
        lock,
        ui.button("All rings", enabled=allowed, dialog={"name": "rings"}),
        submit("Save the rules", "rules", enabled=allowed),
    ]
    return Dialog("Rules for new plans", [limits, ui.div("row-of", *pins), ui.div("caption", hint)], buttons)


def rings(screen: Screen, arguments: Form) -> Dialog:
    situation = screen.situation
    edges: dict[str, tuple[float | None, float | None]] = {name: situation.requirements.ring(name) for name in RINGS}
    said = "An empty field leaves that end open."
    if arguments.values.get("suggest"):
        ringless = situation.requiring(**dict.fromkeys(RINGS))
        if not situation.line.machines or not situation.remaining or not (best := cheapest_plan(ringless, Budget(20))):
            raise CaseError(
                "There is no plan to suggest rings from, even without rings. Mend what the Line page warns of first."
            )
        edges |= suggested_rings(best)
        said = (
            f"The cheapest plan runs at {wording.number(best.cycle_s)} s and costs "
            f"{wording.money(best.total_cost)}. These rings leave a fifth above it."
        )
    rows = [
        ui.fields(
            *(
                ui.field(
                    f"{wording.capital(wording.CRITERIA[name])} {word}" + ", s" * (name == "cycle_s"),
                    f"{name}_{side}",
                    edges[name][side],
                )
                for side, word in enumerate(("from", "to"))
            )
        )
        for name in RINGS
    ]
    return Dialog("Rings", [ui.div("caption", said), *rows], [submit("Save the rings", "rings")], None)


def safety(screen: Screen, arguments: Form) -> Dialog:
    results = screen.results
    plans = {"Running plan": results.answer.current}
    if screen.selected and not screen.selected.same_as(results.answer.current):
        plans["Selected plan" if screen.picked else "Recommended plan"] = screen.selected
    parts = [_margins(results.situation, title, plan) for title, plan in plans.items() if plan]
    return Dialog(
        "How safe is this plan?",
        [ui.div("halves", *parts) if parts else ui.note("There is no plan to judge.")],
        size="xl",
    )


def _margins(situation: Situation, title: str, plan: Plan) -> Any:
    regular, at_cap = margins.spare_hours(situation, plan)
    stats = [
        ui.stat(
            "Can lose before it is late",
            f"{wording.number(at_cap)} h",
            f"{wording.number(regular)} h without overtime" * (at_cap > regular),
        )
    ]
    if risk := margins.breakdown_risk(situation, plan):
        more = f"{risk.on_time_at_cap:.0%} with overtime as needed" * (risk.on_time_at_cap > risk.on_time)
        stats.append(ui.stat("Chance to be on time", f"{risk.on_time:.0%}", more))
    rows = [
        [room.machine, f"{room.percent} %" if room.then else f"over {room.percent} %", room.then]
        for room in margins.slowdown_headroom(situation, plan)
    ]
    body = (
        ui.note(f"It already breaks a rule: {wording.listing(plan.violations)}.", "bad")
        if plan.violations
        else ui.table(["Machine", "May slow by", "Beyond that"], rows)
    )
    method = (
        "The chance comes from 4,000 simulated runs with random breakdowns."
        if risk
        else "For the chance of being on time, give machines their time between failures on the Line page."
    )
    return ui.div(
        "stack",
        html.H3(f"{title}: {wording.number(plan.cycle_s)} s"),
        ui.div("offer start", *stats),
        body,
        ui.div("caption", method),
    )


def readiness(screen: Screen, arguments: Form) -> Dialog:
    def work(snapshot: Snapshot, budget: Budget) -> Iterator[list[Fallback]]:
        dispatch.wait(budget.left)  # the dispatch goes first
        yield from study.readiness(snapshot, budget)

    dispatch, situation = screen.search, screen.situation
    task = screen.follow("readiness", work)
    task.wait(0.3)
    found = {row.machine: row for row in screen.latest("readiness", task) or []}
    base = screen.results.answer.recommended or screen.results.answer.current
    waiting = ["Time ran out" if task.done else "Working it out…", "", "", ""]
    rows = [
        [m.id, *(_fallback(situation, found[m.id], base) if m.id in found else waiting)]
        for m in situation.line.machines
        if m.id not in situation.failed
    ]
    table = ui.table(["If this failed now", "Best fallback", "Extra per unit", "Extra for the order", "Finishes"], rows)
    caption = ui.div("caption", "With no repair in sight. Extra cost is against the recommended plan.")
    return Dialog("Ready for failure", [table, caption], size="xl", live=True)


def _fallback(situation: Situation, row: Fallback, base: Plan | None) -> list[Any]:
    if (plan := row.remedy.plan if row.remedy else row.plan) is None:
        return [
            ui.span("condition bad", ui.icon("x-octagon-fill"), "None: the line would stop until the repair"),
            "",
            "",
            "",
        ]
    how = [
        describe(plan.structure),
        row.remedy
        and ui.div("condition warn", ui.icon("exclamation-triangle-fill"), f"Only with: {row.remedy.description}"),
    ]
    if base is None:
        return [how, "", "", wording.day(plan.finish)]
    whole = ui.money_change(plan.total_cost * situation.remaining, base.total_cost * situation.remaining)
    return [how, ui.money_change(plan.total_cost, base.total_cost), whole, wording.day(plan.finish)]
