"""A line's set-up. Each part is edited in a dialog, and each edit is one entry in the log."""

from collections.abc import Callable
from typing import Any

from dash import html

from dashboard import ui
from dashboard.figures.small import states_figure
from dashboard.pages.dispatch.structures import MODES
from dashboard.pages.page import Heavy, Page, Parts
from dashboard.screen import Screen
from dashboard.service.advice import warnings
from solver import wording
from solver.domain.line import Machine
from solver.domain.order import RINGS
from solver.report import ring_text

_MOST_PLOTTED = 12  # machines; beyond that each plot is in its States dialog
Edit = Callable[..., Any]


def _draw(screen: Screen) -> Parts:
    log, situation = screen.log, screen.situation
    line, allowed = situation.line, screen.may("supervisor")

    def edit(label: Any, dialog: str, look: str = "plain", hint: str | None = None, **arguments: Any) -> Any:
        return ui.button(label, look=look, hint=hint, enabled=allowed, dialog={"name": dialog, **arguments})

    add = edit([ui.icon("plus-lg"), "Add a machine"], "machine", "primary")
    files = [
        ui.button([ui.icon("upload"), "Upload states"], enabled=allowed, upload={"name": "import_states"}),
        *(
            ui.link([ui.icon("download"), f"States: {label}"], f"/download/{log.key}/states.{kind}", download="")
            for kind, label in (("xlsx", "Excel"), ("csv", "CSV"))
        ),
    ]
    if line.machines:
        notes = [ui.note(text, "warn") for text in warnings(situation)]
        if situation.run is None:
            notes.insert(
                0,
                ui.note(
                    "When the machines are in, Dispatch has a plan for you.",
                    "good",
                    ui.link("Go to Dispatch", f"/dispatch/{log.key}", "primary"),
                ),
            )
    else:
        notes = [
            ui.note(
                "Add the machines in the order in which a unit passes them. "
                "One known setting for each is enough to begin."
            )
        ]

    def machines() -> Any:
        cards = [_machine(screen, machine, edit) for machine in line.by_id.values()]
        return ui.card("Machines", ui.div("setups", *cards), tools=[add, *(files if cards else [])])

    return {
        "about": _about(screen),
        "warnings": notes,
        "setups": Heavy((log.key, log.head.epoch, log.material, allowed), machines),
        "rest": [_order(screen, edit), _calendar(screen, edit), _settings(screen, edit), _covers(screen, edit)],
    }


def _facts(facts: dict[str, str]) -> Any:
    return html.Dl(
        [html.Div([html.Dt(name), html.Dd(value)]) for name, value in facts.items() if value], className="facts"
    )


def _about(screen: Screen) -> Any:
    log, supervisor = screen.log, screen.person.may("supervisor")
    filled = bool(screen.situation.line.machines)
    tools = [
        ui.button("New line", enabled=supervisor, dialog={"name": "new_line"}),
        ui.button("Copy", enabled=supervisor and filled, dialog={"name": "copy_line"}),
        ui.button([ui.icon("upload"), "Import a workbook or case"], enabled=supervisor, upload={"name": "import_case"}),
        ui.link([ui.icon("download"), "Workbook"], f"/download/{log.key}/case.xlsx", download="") if filled else None,
        ui.link([ui.icon("download"), "Template"], "/download/template.xlsx", download=""),
        ui.button(
            "Bring back" if log.archived else "Archive",
            enabled=supervisor,
            do={"name": "archive", "on": not log.archived},
        ),
    ]
    return ui.card(log.name, ui.div("caption", screen.situation.line.note), tools=tools)


def _machine(screen: Screen, machine: Machine, edit: Edit) -> Any:
    line, states = screen.situation.line, machine.states
    cycles, estimates = [state.cycle_s for state in states], sum(state.estimated for state in states)
    rates = " / ".join(
        wording.number(rate, 2) for rate in (machine.labour_per_h, machine.overtime_per_h, machine.fixed_per_h)
    )
    facts = {
        "States": f"{len(states):,}, from {wording.number(min(cycles))} to {wording.number(max(cycles))} s",
        "Of these estimated (hollow)": f"{estimates:,}" * bool(estimates),
        "Labour / overtime / fixed, an hour": rates,
        "Tool / kWh": f"{wording.number(machine.tool_price, 2)} / {wording.number(machine.energy_per_kwh, 4)}",
        "Tool change": f"{wording.number(machine.tool_change_s)} s" * bool(machine.tool_change_s),
        "Fails every / repair takes": f"{machine.mtbf_h:g} h / {machine.mttr_h:g} h" if machine.mtbf_h else "",
    }
    name = machine.id
    title = " · ".join(filter(None, [name, machine.name, "spare" * any(spare is machine for spare in line.spares)]))
    plot = ui.graph(states_figure(states), label=f"States of {name}") if len(line.by_id) <= _MOST_PLOTTED else None
    buttons = [
        edit("Rates", "machine", machine=name),
        edit("States", "states", machine=name),
        edit("Build states", "builder", machine=name),
    ]
    return ui.div("setup", html.H3(title), plot, _facts(facts), ui.div("buttons", *buttons), data_machine=name)


def _order(screen: Screen, edit: Edit) -> Any:
    order, wanted = screen.situation.order, screen.situation.requirements
    facts = {
        "Order": order.name,
        "Quantity": f"{order.quantity:,} units",
        "From": wording.day(order.start),
        "Due": wording.day(order.due),
    }
    facts |= {wording.capital(wording.CRITERIA[name]): ring_text(name, wanted.ring(name)) for name in RINGS}
    tools = [
        edit("Order", "order"),
        edit("Rings", "rings"),
        edit("Suggest", "rings", hint="Suggest rings", suggest=True),
    ]
    return ui.card("Order and rings", _facts(facts), tools=tools)


def _calendar(screen: Screen, edit: Edit) -> Any:
    calendar = screen.situation.workdays.calendar
    facts = {
        "Shift": f"{wording.number(calendar.shift_h, 2)} h from {calendar.shift_start:%H:%M}",
        "Overtime": f"up to {wording.number(calendar.max_overtime_h, 2)} h a day"
        if calendar.max_overtime_h
        else "none",
        "Working days": ", ".join(day.capitalize() for day in calendar.weekdays),
        "Public holidays": calendar.country or "none",
        "Closed": ", ".join(map(wording.day, calendar.closed[:12])) + " …" * (len(calendar.closed) > 12),
    }
    return ui.card("Calendar", _facts(facts), tools=[edit("Edit", "calendar", hint="Edit the calendar")])


def _settings(screen: Screen, edit: Edit) -> Any:
    line = screen.situation.line
    facts = {
        "Stations in step": "no, there are buffers"
        if line.sync_margin_s is None
        else f"within {wording.number(line.sync_margin_s)} s",
        "Availability": f"{wording.number(line.availability * 100)} %",
        "Operators are paid": "for the line's cycle" if line.labour_basis == "line" else "for their machine's cycle",
        "Currency": line.currency,
        "CO2": "" if line.co2_kg_per_kwh is None else f"{line.co2_kg_per_kwh:g} kg a kWh",
    }
    return ui.card(
        "How it runs", _facts(facts), tools=[edit("Edit", "settings", hint="Edit how it runs")] if line.machines else []
    )


def _covers(screen: Screen, edit: Edit) -> Any:
    line = screen.situation.line
    rows = [
        [
            cover.machine,
            f"{MODES[cover.mode]}: {cover.by}"
            + (f", {wording.count(len(cover.states), 'measured state')}" if cover.states else ""),
            f"{wording.number(cover.setup_h, 2)} h",
            edit("Edit", "cover", hint=f"Edit cover {number + 1}", cover=[cover.machine, cover.by, cover.mode]),
        ]
        for number, cover in enumerate(line.covers)
    ]
    listing = (
        ui.table(["If this fails", "Cover", "Set-up", "Actions"], rows)
        if rows
        else ui.div("caption", "Who takes over when a machine fails.")
    )
    return ui.card("Covers", listing, tools=[edit("Add a cover", "cover")] if len(line.by_id) > 1 else [])


PAGE = Page(
    "Line",
    lambda: [ui.slot("about"), ui.slot("warnings", "stack"), ui.slot("setups"), ui.slot("rest", "setups")],
    _draw,
)
