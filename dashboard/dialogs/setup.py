"""Editing a line's set-up."""

from dash import html

from dashboard import ui
from dashboard.dialogs.dialog import Dialog, machine_in, submit
from dashboard.dialogs.events import order_fields
from dashboard.errors import Missing
from dashboard.forms import Form
from dashboard.pages.dispatch.structures import MODES
from dashboard.screen import Screen
from solver.domain.line import Cover
from solver.domain.order import WEEKDAYS
from solver.worktime.workdays import DAY

RATES = {
    "tool_price": "Price of a tool",
    "labour_per_h": "Labour, an hour",
    "overtime_per_h": "Overtime, an hour",
    "fixed_per_h": "Fixed cost, an hour",
    "energy_per_kwh": "Energy, a kWh",
}
FLOOR = {"tool_change_s": "Tool change, s", "mtbf_h": "Time between failures, h", "mttr_h": "Time to repair, h"}
FIRST_STATE = {"cycle_s": "Cycle time, s", "tool_life": "Tool life, units", "power_kw": "Power, kW"}
CLOCKS = {"real": "Follow the real clock", "own": "Practice: a clock of its own"}


def new_line(screen: Screen, arguments: Form) -> Dialog:
    today = screen.services.plant.wall().date()
    body = [
        ui.fields(ui.field("Name of the line", "title", kind="text")),
        html.H3("Its first order"),
        ui.fields(*order_fields(None, today, today + 28 * DAY)),
    ]
    return Dialog("New line", body, [submit("Create the line", "new_line")])


def copy_line(screen: Screen, arguments: Form) -> Dialog:
    text = (
        "The copy gets the machines, today's prices, the calendar and the requirements, "
        "with a fresh log and an order like this one."
    )
    fields = ui.fields(
        ui.field("Name of the copy", "title", f"{screen.log.name[:190]} (copy)", kind="text"),
        ui.choices("Clock", "clock", CLOCKS, "real"),
    )
    return Dialog("Copy the line", [fields, ui.div("caption", text)], [submit("Copy", "copy_line")])


def machine(screen: Screen, arguments: Form) -> Dialog:
    line = screen.situation.line
    known = machine_in(screen, arguments) if arguments.text("machine") else None
    like = known or (line.machines[-1] if line.machines else None)  # a new machine starts from its neighbour's rates
    inline = [machine.id for machine in line.machines]
    others = [name for name in inline if not known or name != known.id]
    places = {str(i): f"After {others[i - 1]}" if i else "First" for i in range(len(others) + 1)} | (
        {"spare": "A spare, not in the line"} if others else {}
    )
    place = str(len(others)) if known is None else str(inline.index(known.id)) if known.id in inline else "spare"
    free = next(f"m{n}" for n in range(len(inline) + 1, 1000) if f"m{n}" not in line.by_id)
    identity = [
        None if known else ui.field("Short id", "id", free, kind="text"),
        ui.field("Name", "title", known and known.name, kind="text"),
        ui.select("Place", "place", places, place),
    ]
    body = [
        ui.fields(*identity),
        html.H3("Rates"),
        ui.fields(*(ui.field(label, key, like and getattr(like, key)) for key, label in RATES.items())),
    ]
    if known is None:
        body += [
            html.H3("One setting that you know"),
            ui.fields(*(ui.field(label, key) for key, label in FIRST_STATE.items())),
        ]
    body += [
        html.H3("On a real floor (optional)"),
        ui.fields(*(ui.field(label, key, known and (getattr(known, key) or None)) for key, label in FLOOR.items())),
    ]
    if known is None:
        return Dialog("Add a machine", body, [submit("Add the machine", "save_machine")])
    remove = ui.button("Remove it, with its covers", look="danger", do={"name": "remove_machine", "machine": known.id})
    return Dialog(f"Machine {known.id}", body, [remove, submit("Save", "save_machine", machine=known.id)])


def cover_in(screen: Screen, arguments: Form) -> Cover | None:
    if not (key := arguments.several("cover")):
        return None
    for known in screen.situation.line.covers:
        if [known.machine, known.by, known.mode] == key:
            return known
    raise Missing("This cover is no longer listed.")


def cover(screen: Screen, arguments: Form) -> Dialog:
    line, known, key = screen.situation.line, cover_in(screen, arguments), arguments.several("cover")
    machines = {machine.id: machine.id for machine in line.machines}
    fields = ui.fields(
        ui.select("If this machine fails", "machine", machines, known.machine if known else ""),
        ui.select(
            "This one takes over", "by", {name: name for name in line.by_id}, known.by if known else list(line.by_id)[1]
        ),
        ui.select(
            "How", "mode", {mode: text for mode, text in MODES.items() if mode != "wait"}, known.mode if known else ""
        ),
        ui.field("Set-up, h", "setup_h", known and known.setup_h),
        ui.field(
            "Handling, s",
            "handling_s",
            known and (known.handling_s or None),
            hint="Merged only: between the two operations",
        ),
    )
    hint = ui.div(
        "caption", "A neighbour can do the work in a second shift, or merged with its own. A spare stands in."
    )
    buttons = [ui.button("Remove", look="danger", do={"name": "remove_cover", "cover": key})] if known else []
    if known and known.mode == "merged":
        buttons.append(ui.button("Measured table", dialog={"name": "states", "cover": key}))
    return Dialog("Cover", [fields, hint], [*buttons, submit("Save the cover", "save_cover", cover=key)])


def calendar(screen: Screen, arguments: Form) -> Dialog:
    known = screen.situation.workdays.calendar
    fields = ui.fields(
        ui.field("Shift, h", "shift_h", known.shift_h),
        ui.field("Shift starts", "shift_start", f"{known.shift_start:%H:%M}", kind="text"),
        ui.field("Most overtime, h a day", "max_overtime_h", known.max_overtime_h),
        ui.field("Public holidays of", "country", known.country, kind="text", hint="A code such as PL or DE-BY"),
        ui.choices("Working days", "weekdays", {day: day.capitalize() for day in WEEKDAYS}, list(known.weekdays)),
        ui.text_area("Closed days", "closed", "\n".join(map(str, known.closed)), "One date a line, like 2025-12-24"),
    )
    return Dialog("Calendar", [fields], [submit("Save the calendar", "save_calendar")])


def settings(screen: Screen, arguments: Form) -> Dialog:
    line = screen.situation.line
    bases = {"machine": "For their machine's cycle", "line": "For the line's cycle"}
    fields = ui.fields(
        ui.field("Name of the line", "title", line.name, kind="text"),
        ui.field("Stations in step within, s", "sync_margin_s", line.sync_margin_s, hint="Empty if there are buffers"),
        ui.field("Availability, %", "availability", line.availability * 100, hint="Time that yields good units"),
        ui.select("Operators are paid", "labour_basis", bases, line.labour_basis),
        ui.field("Currency", "currency", line.currency, kind="text"),
        ui.field("CO2, kg a kWh", "co2_kg_per_kwh", line.co2_kg_per_kwh),
        ui.text_area("Note", "note", line.note),
    )
    return Dialog("How the line runs", [fields], [submit("Save", "save_settings")])
