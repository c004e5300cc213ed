"""The guided path at /new: from nothing to an applied plan."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from dash import html, set_props

from dashboard.components.imports.grid import GRID, Grids, rows_in
from dashboard.components.line_edits import remember_tools
from dashboard.components.line_fields import (
    RATES,
    availability_doubt,
    availability_field,
    availability_in,
    buffers_field,
    late_cost_field,
    made_field,
    made_in,
    ring_fields,
    rings_in,
    translated,
)
from dashboard.frame import Done, Page, Screen, Tap, action, add_page, go
from dashboard.pages.new_line import machine_grid, more_states
from dashboard.pages.new_line.case_file import CASE
from dashboard.pages.new_line.machine_grid import Entered
from dashboard.service import in_zone, request_of
from dashboard.widgets import Content, Dialog, Form, fields, ui
from solver import Case, CaseError, Plan, parse_case, wording
from solver.domain import FORMAT, Calendar, Line, Order, Requirements, plan_event
from solver.files import machine_doubts
from solver.language import marked, plural, tr
from solver.plans import Situation, cost_of, evaluate, likely_day
from solver.timeline import Timeline
from solver.worktime import SHIFT_PRESETS

_USUAL_MARGIN_S, _USUAL_AVAILABILITY = 10, 0.85
_OVERTIME_FACTOR, _RESET_H = 1.5, 0.25  # of the labour rate, where none is given


class _FirstPlan(NamedTuple):
    case: Case
    situation: Situation
    plan: Plan  # with the known setting of each machine
    entered: Entered
    doubts: list[str]


def layout(screen: Screen) -> list[Content]:
    today, field = screen.services.store.wall().date(), partial(fields.field, kept=True)
    order = fields.group(
        field(tr("Name of the line"), "name", kind="text"),
        field(tr("Units to make"), "quantity"),
        made_field(kept=True),
        field(tr("Due"), "due", today + timedelta(28), kind="date"),
        availability_field(_USUAL_AVAILABILITY, kept=True),
    )
    weeks = {key: tr(label) for key, (label, _) in SHIFT_PRESETS.items()}
    running = ui.div(
        "halves",
        fields.choices(tr("Shifts, Monday to Friday from 06:00"), "shifts", weeks, next(iter(weeks)), kept=True),
        buffers_field(True, kept=True),
    )
    trouble = fields.group(
        field(tr("Time between breakdowns, h"), "breaks_every_h", hint=tr("Of running, at any of its machines")),
        field(tr("A breakdown lasts, h"), "stands_h", hint=tr("On average")),
        late_cost_field(kept=True),
        field(tr("Most overtime, h a day"), "max_overtime_h", hint=tr("Empty: none")),
    )
    hints = {
        "labour_per_h": tr("For one machine"),
        "fixed_per_h": tr("For one machine: write-off, floor"),
        "energy_per_kwh": "",
        "tool_price": tr("Unless its row has its own"),
        "overtime_per_h": tr("Empty: {factor} times labour", factor=wording.number(_OVERTIME_FACTOR)),
        "reset_cost": tr("Empty: {minutes} min of labour", minutes=wording.whole(_RESET_H * 60)),
    }
    labels = translated(RATES) | {"reset_cost": tr("Cost of a change of setting")}
    rates = [field(labels[key], key, hint=hint) for key, hint in hints.items()]
    files = [
        CASE.button(tr("Import a workbook or case")),
        ui.file_link(tr("Workbook template"), "/download/template.xlsx"),
    ]
    last = ui.row(
        ui.button(tr("Show the plan"), show_plan.id(), look="primary"),
        ui.caption(tr("Nothing is stored until you apply it.")),
    )
    return [
        ui.div(
            "stack guided",
            ui.card(
                tr("New line"),
                ui.caption(tr("Three steps to a first plan. All of it can be changed later in Set-up.")),
                tools=files,
            ),
            ui.card(tr("1. The line and its first order"), order, running),
            ui.card(
                tr("2. Rates, once for the whole line"),
                fields.group(*rates, field(tr("Currency"), "currency", kind="text")),
            ),
            ui.card(tr("3. Machines"), machine_grid.grid()),
            ui.card(
                tr("When things go wrong"),
                ui.caption(tr("Each of these can stay empty. With them, plans keep time in hand where that pays.")),
                trouble,
                last,
            ),
        )
    ]


def _forget_typed(screen: Screen) -> None:
    """Puts each kept field back to what a first visit has."""
    for part in ui.div("", *layout(screen))._traverse():
        if getattr(part, "persistence", False):
            set_props(part.id, {"value": part.value})
    machine_grid.forget()


def _rates(form: Form) -> dict[str, float]:
    rates = {key: form.number(key) for key in ("labour_per_h", "fixed_per_h", "energy_per_kwh")}
    rates |= {
        "overtime_per_h": rates["labour_per_h"] * _OVERTIME_FACTOR,
        "reset_cost": rates["labour_per_h"] * _RESET_H,
    }
    rates |= {
        key: rate for key in ("overtime_per_h", "reset_cost", "tool_price") if (rate := form.optional(key)) is not None
    }
    for key in (key for key, rate in rates.items() if rate < 0):
        raise form.refuse(key, tr("must be at least 0."))
    return rates


def _failure_rates(form: Form, machines: int) -> dict[str, float]:
    """For each machine, so that together they break down as often as the line does."""
    if not (form.text("breaks_every_h") or form.text("stands_h")):
        return {}
    hours = {key: form.number(key) for key in ("breaks_every_h", "stands_h")}
    for key in (key for key, value in hours.items() if value <= 0):
        raise form.refuse(key, tr("must be above 0. Leave both empty if you do not know."))
    if hours["stands_h"] >= hours["breaks_every_h"]:
        raise form.refuse("stands_h", tr("is as long as the line runs between breakdowns. Check that both are hours."))
    return {"mtbf_h": hours["breaks_every_h"] * machines, "mttr_h": hours["stands_h"]}


def _first_plan(screen: Screen, form: Form, grids: Grids) -> _FirstPlan:
    store = screen.services.store
    name, quantity, today = form.text("name", needed=True), form.count("quantity"), store.wall().date()
    if form.day("due") < today:
        raise form.refuse("due", tr("lies in the past. Pick a later day."))
    order = form.checked(
        Order, {"quantity": quantity, "made": made_in(form, quantity), "start": today, "due": form.day("due")}
    )
    availability, rates = availability_in(form), _rates(form)
    entered = machine_grid.machines_in(form, rows_in(grids), rates)
    cycles = [machine.states[0].cycle_s / machine.count for machine in entered.machines]
    margin = max(_USUAL_MARGIN_S, math.ceil(max(cycles) - min(cycles) + 0.1)) if form.text("buffers") == "no" else None
    line: dict[str, object] = {
        "name": name,
        "currency": form.text("currency"),
        "availability": availability,
        "sync_margin_s": margin,
    }
    failures = _failure_rates(form, len(entered.machines))
    line |= {
        "machines": [dict(machine) | failures for machine in entered.machines],
        "late_cost_per_day": form.optional("late_cost_per_day"),
    }
    shifts = SHIFT_PRESETS.get(form.text("shifts"), SHIFT_PRESETS["one"])[1]
    calendar = {"shifts": shifts, "max_overtime_h": form.optional("max_overtime_h") or 0}
    case = parse_case(
        {
            "format": FORMAT,
            "line": more_states.line_with(form.checked(Line, line), more_states.choice_in(form)),
            "order": order,
            "calendar": form.checked(Calendar, calendar),
            "requirements": form.checked(Requirements, {"minimise": "expected_cost", **rings_in(form)}),
        }
    )
    situation = Timeline(in_zone(case, store.zone), store.wall()).situation
    plan = evaluate(situation, (), {machine.id: machine.states[0].id for machine in entered.machines})
    assert plan is not None
    doubts = availability_doubt(availability) | machine_doubts(rates)
    return _FirstPlan(
        case,
        situation,
        plan,
        entered,
        [*(str(form.refuse(key, text)) for key, text in doubts.items()), *entered.doubts],
    )


@action("supervisor", state=GRID)
def show_plan(tap: Tap, sure: Sequence[str] = (), due: date | None = None, grids: Grids = ()) -> Dialog:
    """First asks about unlikely figures and about an order that would be late. `due` may come from that question."""
    typed = {key: value for key, value in tap.form.values.items() if not key.endswith("_1") and key != "more_states"}
    form = Form(typed | {"due": due or typed.get("due")}, tap.form.labels)
    case, situation, plan, _, doubts = _first_plan(tap.screen, form, grids)
    today, finish_day = situation.today, likely_day(situation, plan)
    back = ui.button(tr("Back"), go.id())
    set_props(fields.field_id("due", tr("Due")), {"value": form.text("due")})
    if doubts and list(sure) != doubts:
        keep = ui.button(tr("Keep them as typed"), show_plan.id(sure=doubts))
        return Dialog(tr("Are these figures right?"), [ui.note(text, "warn") for text in doubts], [keep, back])
    if plan.violations:
        cycle, finish = wording.number(plan.cycle_s), wording.day(finish_day, today)
        text = (
            tr(
                "The slowest machine sets the cycle at {seconds} s, so the order would be done {day}. "
                "Add a shift, or move the due date.",
                seconds=cycle,
                day=finish,
            )
            if finish_day
            else tr(
                "The slowest machine sets the cycle at {seconds} s, so the order would take over ten years. "
                "Add a shift, or check the quantity.",
                seconds=cycle,
            )
        )
        later = finish_day and ui.submit(tr("Make it due {day}", day=finish), show_plan.id(sure=doubts, due=finish_day))
        return Dialog(tr("The order would be late"), [html.P(text)], [back, later], None)
    currency = case.line.currency
    figures = [
        ui.stat(
            tr("Cycle"),
            f"{wording.number(plan.cycle_s)} s",
            plural(plan.units_per_day, "{count} unit a day", "{count} units a day"),
        ),
        ui.stat(tr("Cost a unit"), wording.money(plan.total_cost, currency)),
        ui.stat(
            tr("Cost to finish"), wording.amount(cost_of(situation, plan), currency), tr("With idle hours paid too")
        ),
        ui.stat(
            tr("Finishes"), wording.day(finish_day, today), tr("Due {day}", day=wording.day(case.order.due, today))
        ),
        None
        if plan.on_time_chance is None
        else ui.stat(tr("Chance to be on time"), wording.percent(plan.on_time_chance)),
    ]
    margin = case.line.sync_margin_s
    body = [
        ui.div("stats", *figures),
        None
        if margin is None
        else ui.caption(
            tr(
                "Without buffers, plans keep the machines within {seconds} s of each other.",
                seconds=wording.number(margin),
            )
        ),
        *more_states.offer(situation, plan),
        html.H3(tr("Suggested rings")),
        ui.caption(tr("The limits that every plan must keep. These lie a fifth above this plan, to leave ways out.")),
        ring_fields(plan, currency),
    ]
    return Dialog(tr("The first plan"), body, [back, ui.submit(tr("Create the line and apply the plan"), create.id())])


@action("supervisor", state=GRID)
def create(tap: Tap, grids: Grids = ()) -> Done:
    screen, (case, _, plan, entered, _) = tap.screen, _first_plan(tap.screen, tap.form, grids)
    if plan.violations:
        raise CaseError(
            tr("The plan does not fit: {problems}. Widen that limit.", problems=wording.listing(plan.violations))
        )
    key = screen.services.store.create(case, "real", screen.person, tap.request)
    tap.on(line=key).record([plan_event((), plan.states)])
    # The machines stand at what was just typed in.
    screen.services.store.confirm_settings(key, None, screen.person, request_of(screen.person, f"set {key}", key))
    _forget_typed(screen)
    for machine, own in entered.tools.items():
        remember_tools(screen.services, key, machine, own)
    choice = any(machine.states[1:] for machine in case.line.machines)
    hint = not choice and tr("For more plans to choose from, build settings in Set-up.")
    return Done(wording.sentences(tr("The plan is applied."), hint), href=f"/dispatch/{key}")


add_page(Page(name="new", title=marked("New line"), layout=layout, role="supervisor", of_a_line=False))
