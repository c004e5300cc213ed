"""How much can go wrong before a plan breaks."""

from dash import html

from dashboard.frame import Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver import Plan, wording
from solver.analysis import breakdown_risk, slowdown_headroom, spare_hours
from solver.language import tr
from solver.plans import Situation


@action("viewer")
def show(tap: Tap) -> Dialog:
    results, selected = tap.screen.results, tap.screen.selected
    plans = [(tr("Running plan"), results.running)]
    if selected and not selected.same_as(results.running):
        plans.append((tr("Proposal"), selected))
    parts = [_margins(results.situation, title, plan) for title, plan in plans if plan]
    body = ui.div("halves", *parts) if parts else ui.note(tr("There is no plan to judge."))
    return Dialog(tr("How safe is the plan?"), [body], size="xl")


def _margins(situation: Situation, title: str, plan: Plan) -> Content:
    regular, at_cap = spare_hours(situation, plan)
    without = tr("{hours} h without overtime", hours=wording.number(regular)) if at_cap > regular else ""
    # Translators: above a number of working hours that the plan can lose.
    stats = [ui.stat(tr("Can lose before it is late"), f"{wording.number(at_cap)} h", without)]
    method = tr("For the chance of being on time, give machines their time between failures in Set-up.")
    if risk := breakdown_risk(situation, plan):
        more = (
            tr("{chance} with overtime as needed", chance=wording.percent(risk.on_time_at_cap))
            if risk.on_time_at_cap > risk.on_time
            else ""
        )
        stats.append(ui.stat(tr("Chance to be on time"), wording.percent(risk.on_time), more))
        method = tr("The chance follows from each machine's time between failures and time to repair.")
    if plan.violations:
        body = ui.note(tr("It already breaks a rule: {faults}.", faults=wording.listing(plan.violations)), "bad")
    else:
        rows = [
            [
                situation.line.label(room.machine),
                f"{wording.number(room.percent)} %"
                if room.then
                else tr("over {percent} %", percent=wording.number(room.percent)),
                room.then,
            ]
            for room in slowdown_headroom(situation, plan)
        ]
        body = ui.table([tr("Machine"), tr("May slow by"), tr("Beyond that")], rows)
    heading = html.H3(f"{title}: {wording.number(plan.cycle_s)} s")
    return ui.div("stack", heading, ui.div("stats", *stats), body, ui.caption(method))
