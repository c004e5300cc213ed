"""The tables of the Trade-offs page. The screen and the downloads share them, so their figures are the same."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from datetime import date
from functools import cache
from typing import NamedTuple

from dashboard.frame import Screen, add_download
from dashboard.service import Results, plan_of
from solver import Plan, wording
from solver.analysis import needs
from solver.domain import Line
from solver.files import ExportTable
from solver.language import marked, tr, tr_as
from solver.plans import Situation, cost_of, likely_day, overtime_hours, settings, structure_text
from solver.timeline import daily_schedule, finish_text

MOST_COMPARED = 4
_PER_UNIT = {
    "tool_cost": marked("Tool cost per unit"),
    "energy_cost": marked("Energy cost per unit"),
    "labour_cost": marked("Labour cost per unit"),
    "fixed_cost": marked("Fixed cost per unit"),
    "total_cost": marked("Total cost per unit"),
}

Row = tuple[str, Sequence[object]]  # a label, and a cell for each plan


class Comparison(NamedTuple):
    headings: list[str]
    first: list[Row]
    details: list[Row]  # shown on demand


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


def set_columns(currency: str) -> list[tuple[str, str]]:
    """Each heading, with the kind of its cells."""
    return [
        (tr("Cycle time, s"), "number"),
        *(
            (wording.commas(tr(_PER_UNIT[name]), currency), "money")
            for name in ("tool_cost", "energy_cost", "total_cost")
        ),
        (tr("Finishes"), "day"),
        (tr("Overtime, h"), "number"),
        (tr("Changes of setting"), "number"),
        (tr("Settings"), "text"),
        (tr("Who does what"), "text"),
        (wording.commas(tr("Cost to finish"), currency), "money"),
    ]


def _who_does_what(plan: Plan, line: Line) -> str:
    return structure_text(plan.structure, line) if plan.structure else tr("as usual")


def set_table(results: Results) -> ExportTable:
    line = results.situation.line
    label = cache(line.label)
    rows = [
        [
            plan.cycle_s,
            _money(plan.tool_cost),
            _money(plan.energy_cost),
            _money(plan.total_cost),
            likely_day(results.situation, plan),
            round(overtime_hours(plan), 2),
            plan.changes,
            ", ".join(f"{label(operation)}: {state}" for operation, state in plan.states.items()),
            _who_does_what(plan, line),
            _money(cost_of(results.situation, plan)),
        ]
        for plan in listed_plans(results)
    ]
    return ExportTable([heading for heading, _ in set_columns(line.currency)], rows)


def selected(screen: Screen) -> Plan | None:
    return screen.selected or screen.results.answer.recommended


def compared_codes(screen: Screen) -> list[str]:
    codes = [code for code in dict.fromkeys(screen.address.compare.split(",")) if code][:MOST_COMPARED]
    return [code for code in codes if plan_of(screen.results.situation, code)]


def comparison(screen: Screen) -> Comparison:
    """A column for the running plan, the selected one, and each that is kept for comparing."""
    situation, running, other = screen.results.situation, screen.results.running, selected(screen)
    kept = [plan_of(situation, code) for code in compared_codes(screen)]
    columns = [
        (tr_as("plan", "Running"), running),
        (tr("Selected"), None if other is None or any(map(other.same_as, (running, *kept))) else other),
        *((tr("Plan {letter}", letter=letter), plan) for letter, plan in zip("ABCD", kept, strict=False)),
    ]
    plans = [plan for _, plan in columns if plan]
    headings = [tr_as("number", "Figure"), *(name for name, plan in columns if plan)]
    return Comparison(headings, list(_first_rows(situation, plans)), list(_detail_rows(situation, plans)))


def _first_rows(situation: Situation, plans: list[Plan]) -> Iterator[Row]:
    chances = ["" if plan.on_time_chance is None else wording.percent(plan.on_time_chance) for plan in plans]
    costs = [_money(needs(situation, plan).money) for plan in plans]
    yield wording.commas(tr("Cost to finish"), situation.line.currency), costs
    yield tr("Finishes"), [finish_text(situation, plan) for plan in plans]
    if any(chances):
        yield tr("Chance to be on time"), chances
    yield tr("Cycle time, s"), [plan.cycle_s for plan in plans]
    yield tr("Overtime, h"), [round(overtime_hours(plan), 2) for plan in plans]
    yield tr("Changes of setting"), [plan.changes for plan in plans]
    yield tr("Rules"), [wording.listing(plan.violations) or tr("keeps every rule") for plan in plans]


def _detail_rows(situation: Situation, plans: list[Plan]) -> Iterator[Row]:
    line = situation.line
    rest, set_as = [needs(situation, plan) for plan in plans], [settings(situation, plan) for plan in plans]
    for figure, label in _PER_UNIT.items():
        yield wording.commas(tr(label), line.currency), [_money(getattr(plan, figure)) for plan in plans]
    yield tr("Rest of the order: kWh"), [round(need.kwh) for need in rest]
    co2 = [tr("no factor set") if need.co2_kg is None else round(need.co2_kg) for need in rest]
    yield tr("Rest of the order: kg CO2"), co2
    for name in (name for name in line.by_id if any(name in need.tools for need in rest)):
        yield tr("Tools for {machine}", machine=line.label(name)), [need.tools.get(name, 0) for need in rest]
    yield tr("Who does what"), [_who_does_what(plan, line) for plan in plans]
    for machine in line.machines:
        cells = [
            wording.setting(own.state.id, own.state.note) if (own := each.get(machine.id)) else "–" for each in set_as
        ]
        yield tr("Setting of {machine}", machine=line.label(machine.id)), cells


def comparison_table(screen: Screen) -> ExportTable:
    headings, first, details = comparison(screen)
    return ExportTable(headings, [[label, *cells] for label, cells in (*first, *details)])


def schedule_table(screen: Screen) -> ExportTable:
    rows = daily_schedule(screen.results.snapshot.timeline, screen.selected or screen.results.running)
    return ExportTable(
        [tr("Date"), tr("Regular hours"), tr("Made"), tr("Planned"), tr("Of these in overtime"), tr("In all")],
        list(map(astuple, rows)),
    )


add_download("set", lambda screen: set_table(screen.solved().results))
add_download("comparison", lambda screen: comparison_table(screen.solved()))
add_download("schedule", lambda screen: schedule_table(screen.solved()))
