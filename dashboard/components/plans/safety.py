"""How much can go wrong before a plan breaks."""

from dash import html

from dashboard.frame import Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver import Plan, wording
from solver.analysis import breakdown_risk, slowdown_headroom, spare_hours
from solver.plans import Situation


@action("viewer")
def show(tap: Tap) -> Dialog:
    results, selected = tap.screen.results, tap.screen.selected
    plans = {"Running plan": results.running}
    if selected and not selected.same_as(results.running):
        plans["Proposal"] = selected
    parts = [_margins(results.situation, title, plan) for title, plan in plans.items() if plan]
    body = ui.div("halves", *parts) if parts else ui.note("There is no plan to judge.")
    return Dialog("How safe is the plan?", [body], size="xl")


def _margins(situation: Situation, title: str, plan: Plan) -> Content:
    regular, at_cap = spare_hours(situation, plan)
    without = f"{wording.number(regular)} h without overtime" if at_cap > regular else ""
    stats = [ui.stat("Can lose before it is late", f"{wording.number(at_cap)} h", without)]
    method = "For the chance of being on time, give machines their time between failures in Set-up."
    if risk := breakdown_risk(situation, plan):
        more = (
            f"{wording.percent(risk.on_time_at_cap)} with overtime as needed"
            if risk.on_time_at_cap > risk.on_time
            else ""
        )
        stats.append(ui.stat("Chance to be on time", wording.percent(risk.on_time), more))
        method = "The chance follows from each machine's time between failures and time to repair."
    if plan.violations:
        body = ui.note(f"It already breaks a rule: {wording.listing(plan.violations)}.", "bad")
    else:
        rows = [
            [room.machine, f"{room.percent} %" if room.then else f"over {room.percent} %", room.then]
            for room in slowdown_headroom(situation, plan)
        ]
        body = ui.table(["Machine", "May slow by", "Beyond that"], rows)
    heading = html.H3(f"{title}: {wording.number(plan.cycle_s)} s")
    return ui.div("stack", heading, ui.div("stats", *stats), body, ui.caption(method))
