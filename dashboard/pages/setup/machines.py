"""The machines and spares: a tile for each, and the dialog that adds or edits one."""

from collections.abc import Mapping, Sequence
from functools import partial

from dash import html

from dashboard.charts.states import states_figure
from dashboard.components.imports.state_files import STATES, cycles_text
from dashboard.components.line_edits import Target, edit_line, is_queried, machine_named
from dashboard.components.line_fields import RATES
from dashboard.frame import Costly, Done, Screen, Tap, action, download_links
from dashboard.pages.setup import tools
from dashboard.pages.setup.builder import open_builder
from dashboard.pages.setup.state_grid import open_states
from dashboard.widgets import Content, Dialog, fields, ui
from solver import CaseError, wording
from solver.domain import Line, Machine
from solver.files import machine_doubts
from solver.language import marked, plural, stock, tr, tr_as
from solver.tooling import NO_TOOL_LIFE

_MOST_PLOTTED = 12  # machines
_OPTIONAL = {
    "reset_cost": marked("Cost of a change of setting"),
    "tool_change_s": marked("Tool change, s"),
    "mtbf_h": marked("Time between failures, h"),
    "mttr_h": marked("Time to repair, h"),
}
_FIRST_STATE = {
    "cycle_s": marked("Cycle time, s"),
    "tool_life": marked("Tool life, units"),
    "power_kw": marked("Power, kW"),
}
_HINTS = {"tool_price": marked("0 if it has no tool"), "reset_cost": marked("Each time its setting changes")}
_ADDED, _EDITED, _REMOVED = stock("Added a machine"), stock("Edited a machine"), stock("Removed a machine")


def card(screen: Screen) -> Costly:
    log, line, allowed = screen.log, screen.situation.line, screen.may("supervisor")

    def build() -> Content:
        buttons: list[Content] = [ui.button([ui.icon("plus-lg"), tr("Add a machine")], ask.id(), enabled=allowed)]
        if line.machines:
            buttons += [
                STATES.button(tr("Upload settings"), enabled=allowed),
                *download_links(screen, "states", tr("Settings") + ": "),
            ]
        tiles = ui.div("tiles", *(_tile(screen, machine) for machine in line.by_id.values()))
        return ui.placed(ui.card(tr("Machines"), tiles, tools=buttons), "machines")

    return Costly((log.key, log.head.epoch, log.material, allowed), build)


def _tile(screen: Screen, machine: Machine) -> Content:
    line, states, name = screen.situation.line, machine.states, machine.id
    estimates, far = sum(state.estimated for state in states), sum(state.try_first for state in states)
    rates = (machine.labour_per_h, machine.overtime_per_h, machine.fixed_per_h)
    facts = {
        tr("Table"): cycles_text(states),
        tr("Estimated (hollow)"): estimates
        and wording.commas(
            wording.whole(estimates), far and plural(far, "{count} to try first", "{count} to try first")
        ),
        tr("In parallel"): machine.count > 1 and plural(machine.count, "{count} machine", "{count} machines"),
        tr("Labour / overtime / fixed"): wording.in_currency(
            " / ".join(wording.number(rate, 2) for rate in rates), line.currency
        ),
        tr("Energy, a kWh"): wording.in_currency(wording.number(machine.energy_per_kwh, 4), line.currency),
        tr("Tool price"): tools.text(screen, machine),
        tr("A change of setting costs"): machine.reset_cost and wording.money(machine.reset_cost, line.currency),
        tr("Fails every / repair"): machine.mtbf_h
        and " / ".join(f"{wording.number(hours or 0, 2)} h" for hours in (machine.mtbf_h, machine.mttr_h)),
        tr("Short id"): line.label(name) != name and name,
    }
    title = wording.dotted(line.label(name), any(spare is machine for spare in line.spares) and tr("spare"))
    plotted = len(line.by_id) <= _MOST_PLOTTED and len(states) > 1 and machine.tool_price > 0
    target = Target(machine=name)
    edits = {
        tr("Edit"): ask.id(name=name),
        tr("Settings"): open_states.id(target=target),
        tr("Build settings"): open_builder.id(target=target),
    }
    buttons = (ui.button(label, edit, enabled=screen.may("supervisor")) for label, edit in edits.items())
    plot = plotted and ui.picture(states_figure(states), tr("Settings of {machine}", machine=line.label(name)))
    return ui.div("tile", html.H3(title), plot, ui.facts(facts), ui.row(*buttons), data_machine=name)


def _places(line: Line, known: Machine | None) -> Content:
    others = [machine.id for machine in line.machines if machine is not known]
    places = {"0": tr_as("place in the line", "First")} | {
        str(index): tr("After {machine}", machine=line.label(name)) for index, name in enumerate(others, 1)
    }
    now = next((str(index) for index, machine in enumerate(line.machines) if machine is known), "spare")
    spare = {"spare": tr("A spare, not in the line")} if others else {}
    return fields.select(tr("Place"), "place", places | spare, now if known else str(len(others)))


def _fields(labels: dict[str, str], values: Mapping[str, object]) -> Content:
    return fields.group(
        *(fields.field(tr(label), key, values.get(key), hint=tr(_HINTS.get(key, ""))) for key, label in labels.items())
    )


@action("supervisor")
def ask(tap: Tap, name: str = "") -> Dialog:
    line = tap.screen.situation.line
    known = machine_named(tap.screen, name) if name else None
    like = dict(known or (line.machines[-1] if line.machines else {}))  # a new one starts from its neighbour's rates
    free = next(f"m{number}" for number in range(len(line.machines) + 1, 1000) if f"m{number}" not in line.by_id)
    identity = fields.group(
        None if known else fields.field(tr("Short id"), "id", free, kind="text"),
        fields.field(tr("Name"), "name", known and known.name, kind="text"),
        _places(line, known),
        fields.field(
            tr("Machines in parallel"), "count", known.count if known else 1, hint=tr("Alike, sharing this work")
        ),
    )
    optional = {key: like.get(key) or None for key in _OPTIONAL if known or key == "reset_cost"}
    body = [
        identity,
        *([] if known else [html.H3(tr("One setting that you know")), _fields(_FIRST_STATE, {})]),
        html.H3(wording.remarked(tr("Rates, for one machine"), line.currency)),
        _fields(RATES, like),
        html.H3(tr("Optional")),
        _fields(_OPTIONAL, optional),
    ]
    if known is None:
        return Dialog(tr("Add a machine"), body, [ui.submit(tr("Add the machine"), save.id())])
    buttons = [
        ui.button(tr("Remove it, with its covers"), remove.id(name=known.id), look="danger"),
        ui.button(tr("Several tools"), tools.ask.id(name=known.id)),
        ui.submit(tr("Save"), save.id(name=known.id)),
    ]
    return Dialog(line.label(known.id), body, buttons)


@action("supervisor")
def save(tap: Tap, name: str = "", sure: Sequence[str] = ()) -> Done | None:
    form, line = tap.form, tap.screen.situation.line
    known = machine_named(tap.screen, name) if name else None
    figures = {key: form.number(key) for key in RATES} | {
        key: value for key in _OPTIONAL if (value := form.optional(key))
    }
    if ("mtbf_h" in figures) != ("mttr_h" in figures):
        raise form.refuse("mttr_h" if "mtbf_h" in figures else "mtbf_h", tr("is empty. Give both times, or neither."))
    if known and figures["tool_price"] and all(state.tool_life == NO_TOOL_LIFE for state in known.states):
        raise form.refuse("tool_price", tr("this machine has no tool life as yet. Give both under Several tools."))
    first = (
        {} if known else {key: form.number(key) for key in _FIRST_STATE if key != "tool_life" or figures["tool_price"]}
    )
    data = {
        "id": known.id if known else form.text("id", needed=True),
        "name": form.text("name"),
        "count": form.count("count"),
    }
    states = known.states if known else [{"id": "1", "tool_life": NO_TOOL_LIFE, **first}]
    machine = form.checked(Machine, {**data, **figures, "states": states})
    machines, spares = ([other for other in group if other is not known] for group in (line.machines, line.spares))
    doubts = machine_doubts(figures | first, [*machines, *spares])
    changed = {key: text for key, text in doubts.items() if not known or getattr(known, key) != figures[key]}
    if is_queried(tap, changed, sure, partial(save.id, name=name)):
        return None
    if form.text("place") == "spare":
        spares.append(machine)
    else:
        machines.insert(form.count("place"), machine)
    changes = {"machines": machines, "spares": spares}
    return edit_line(tap, _EDITED if known else _ADDED, changes, machine.name or machine.id)


@action("supervisor")
def remove(tap: Tap, name: str) -> Done:
    gone, line = machine_named(tap.screen, name), tap.screen.situation.line
    machines, spares = ([other for other in group if other is not gone] for group in (line.machines, line.spares))
    if not machines:
        raise CaseError(tr("A line needs a machine. Add another one first, or archive the line."))
    covers = [cover for cover in line.covers if gone.id not in (cover.machine, cover.by)]
    products = [
        product.model_copy(update={"states": {key: own for key, own in product.states.items() if key != name}})
        for product in line.products
    ]
    changes = {"machines": machines, "spares": spares, "covers": covers, "products": products}
    return edit_line(tap, _REMOVED, changes, line.label(gone.id))
