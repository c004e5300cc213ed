"""The tables of the Trade-offs page. The screen and the downloads share them, so their figures are the same."""

from collections.abc import Sequence
from dataclasses import astuple
from datetime import date

from dashboard.frame import Screen, add_download
from dashboard.service import Results, plan_of
from solver import Plan, wording
from solver.analysis import needs
from solver.files import ExportTable
from solver.language import tr, tr_as
from solver.plans import cost_of, likely_day, overtime_hours, settings, structure_text
from solver.timeline import daily_schedule, finish_text

MOST_COMPARED = 4
FIRST_ROWS = 7  # of the comparison; the others are shown on demand
SET_COLUMNS = {  # each heading, with the kind of its cells
    "Cycle time, s": "number",
    "Tool cost": "money",
    "Energy cost": "money",
    "Total cost": "money",
    "Finish": "day",
    "Overtime, h": "number",
    "Changes": "number",
    "States": "text",
    "Structure": "text",
    "Cost to finish": "money",
}
_PER_UNIT = {
    "tool_cost": "Tool cost per unit",
    "energy_cost": "Energy cost per unit",
    "labour_cost": "Labour cost per unit",
    "fixed_cost": "Fixed cost per unit",
    "total_cost": "Total cost per unit",
}


class Money(float):
    """A cell that is shown as money."""


def _money(value: float) -> Money:
    return Money(round(value, wording.money_decimals(value)))


def cell_text(cell: object) -> str:
    if isinstance(cell, int | float):
        return wording.money(cell) if isinstance(cell, Money) else wording.number(cell, 2)
    return wording.day(cell) if cell is None or isinstance(cell, date) else str(cell)


def listed_plans(results: Results) -> list[Plan]:
    """The set, after the recommended plan if that is not in it."""
    best, plans = results.answer.recommended, list(results.answer.pareto)
    return plans if best is None or any(best.same_as(plan) for plan in plans) else [best, *plans]


def set_table(results: Results) -> ExportTable:
    rows = [
        [
            plan.cycle_s,
            _money(plan.tool_cost),
            _money(plan.energy_cost),
            _money(plan.total_cost),
            likely_day(results.situation, plan),
            round(overtime_hours(plan), 2),
            plan.changes,
            ", ".join(f"{operation}: {state}" for operation, state in plan.states.items()),
            structure_text(plan.structure, results.situation.line) if plan.structure else "usual",
            _money(cost_of(results.situation, plan)),
        ]
        for plan in listed_plans(results)
    ]
    return ExportTable(list(SET_COLUMNS), rows)


def selected(screen: Screen) -> Plan | None:
    return screen.selected or screen.results.answer.recommended


def compared_codes(screen: Screen) -> list[str]:
    codes = [code for code in dict.fromkeys(screen.address.compare.split(",")) if code][:MOST_COMPARED]
    return [code for code in codes if plan_of(screen.results.situation, code)]


def comparison_table(screen: Screen) -> ExportTable:
    """A column for the running plan, the selected one, and each that is kept for comparing."""
    situation, running = screen.results.situation, screen.results.running
    chosen = {
        f"Plan {letter}": plan_of(situation, code) for letter, code in zip("ABCD", compared_codes(screen), strict=False)
    }
    other = selected(screen)
    if other and not any(other.same_as(plan) for plan in (running, *chosen.values())):
        chosen = {tr("Selected"): other} | chosen
    columns = {name: plan for name, plan in ({tr_as("plan", "Running"): running} | chosen).items() if plan}
    plans = list(columns.values())
    rest = [needs(situation, plan) for plan in plans]
    chances = ["" if plan.on_time_chance is None else wording.percent(plan.on_time_chance) for plan in plans]
    set_as = [settings(situation, plan) for plan in plans]
    tooled = [name for name in situation.line.by_id if any(name in need.tools for need in rest)]
    rows: dict[str, Sequence[object]] = {
        wording.commas(tr("Cost to finish"), situation.line.currency): [_money(need.money) for need in rest],
        tr("Finishes"): [finish_text(situation, plan) for plan in plans],
        **({tr("Chance to be on time"): chances} if any(chances) else {}),
        "Cycle time, s": [plan.cycle_s for plan in plans],
        "Overtime, h": [round(overtime_hours(plan), 2) for plan in plans],
        tr("Changes of setting"): [plan.changes for plan in plans],
        "Breaks": [wording.listing(plan.violations) or "no rule" for plan in plans],
        **{label: [_money(getattr(plan, figure)) for plan in plans] for figure, label in _PER_UNIT.items()},
        "Rest of the order: kWh": [round(need.kwh) for need in rest],
        "Rest of the order: kg CO2": ["no factor set" if need.co2_kg is None else round(need.co2_kg) for need in rest],
        **{f"Tools for {name}": [need.tools.get(name, 0) for need in rest] for name in tooled},
        "Structure": [structure_text(plan.structure, situation.line) if plan.structure else "usual" for plan in plans],
        **{
            tr("Setting of {machine}", machine=situation.line.label(machine.id)): [
                wording.setting(own.state.id, own.state.note) if (own := each.get(machine.id)) else "–"
                for each in set_as
            ]
            for machine in situation.line.machines
        },
    }
    return ExportTable(["Figure", *columns], [[label, *values] for label, values in rows.items()])


def schedule_table(screen: Screen) -> ExportTable:
    rows = daily_schedule(screen.results.snapshot.timeline, screen.selected or screen.results.running)
    return ExportTable(
        ["Date", "Regular hours", "Made", "Planned", "Of these in overtime", "In all"], list(map(astuple, rows))
    )


add_download("set", lambda screen: set_table(screen.solved().results))
add_download("comparison", lambda screen: comparison_table(screen.solved()))
add_download("schedule", lambda screen: schedule_table(screen.solved()))
