"""Offers a line with shifts, once, to minimise the expected cost, and shows what that would change."""

from dash import html

from dashboard.components.aside import Prompt
from dashboard.errors import Conflict
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, ui
from solver import Plan, wording
from solver.answer import stages
from solver.domain import NOW, Requirements, RequirementsChange
from solver.language import marked, tr, tr_as
from solver.plans import Situation, late_cost_per_day, overtime_hours, running_plan
from solver.search import Budget
from solver.timeline import finish_text

_PATIENCE = 10  # seconds
_FIGURES = (
    marked("Cycle"),
    marked("Overtime"),
    marked("Finishes"),
    marked("Chance to be on time"),
    marked("Expected cost to finish"),
)


def _shelf(screen: Screen) -> str:
    return f"aim-offer/{screen.log.key}"


def settle(screen: Screen) -> None:
    """A person has decided on the aim, so it is not asked about again."""
    screen.services.remembered.put(_shelf(screen), {"settled": True})


def question(screen: Screen) -> Prompt | None:
    situation = screen.situation
    if situation.workdays.whole_days or situation.minimises_expected_cost or not situation.remaining:
        return None
    if situation.failed or not situation.line.machines:
        return None
    if screen.takes_a_pin or not screen.may("supervisor") or screen.services.remembered.get(_shelf(screen)):
        return None
    text = tr("Advice for this line assumes that nothing goes wrong. It can allow for breakdowns, and price lateness.")
    return Prompt(text, [ui.button(tr("See what would change"), show.id()), ui.button(tr("No"), decline.id())])


@action("operator")
def show(tap: Tap) -> Dialog:
    results, situation = tap.screen.results, tap.screen.results.situation
    if situation.workdays.whole_days or not situation.remaining:
        raise Conflict(tr("This needs an order that is not finished, on a calendar with shifts."))
    switched = situation.requiring(minimise="expected_cost")
    answer = next((each for each in stages(switched, Budget(_PATIENCE)) if each.advice_reason), None)
    now, then = results.advised or results.running, (answer.advice or running_plan(switched)) if answer else None
    price = wording.money(late_cost_per_day(situation), situation.line.currency)
    rated = any(machine.mtbf_h for machine in situation.line.machines)
    body = [
        html.P(
            tr(
                "Plans would be weighed by their expected cost, which counts the usual breakdowns, booked overtime and "
                "{price} for each day late. Overtime would be booked for safety where that pays.",
                price=price,
            )
        ),
        ui.table(
            ["", tr("Advice now"), tr("Advice then")],
            zip(map(tr, _FIGURES), _column(situation, now), _column(switched, then), strict=True),
        ),
        None
        if rated
        else ui.note(
            tr("No machine has a time between failures yet, so no breakdown is allowed for. Give them in Set-up.")
        ),
        ui.caption(
            tr("This changes no machine's setting. Set-up has the cost of a day late, and Rules has the way back.")
        ),
    ]
    return Dialog(
        tr("Allow for breakdowns?"),
        body,
        [ui.button(tr("Keep it as it is"), decline.id()), ui.submit(tr_as("verb", "Switch"), accept.id())],
    )


def _column(situation: Situation, plan: Plan | None) -> list[Content]:
    if plan is None:
        return [tr("No plan"), *["–"] * (len(_FIGURES) - 1)]
    return [
        f"{wording.number(plan.cycle_s)} s",
        f"{wording.number(overtime_hours(plan), 2)} h",
        finish_text(situation, plan),
        "–" if plan.on_time_chance is None else wording.percent(plan.on_time_chance),
        wording.money(plan.expected_cost or 0, situation.line.currency),
    ]


@action("supervisor")
def accept(tap: Tap) -> Done:
    aim = Requirements(minimise="expected_cost")
    return tap.record(
        [RequirementsChange(type="requirements", at=NOW, requirements=aim)], tr("Advice now allows for breakdowns")
    )


@action("supervisor")
def decline(tap: Tap) -> Done:
    settle(tap.screen)
    return Done(tr("Not asked again. You can still switch under Rules"))
