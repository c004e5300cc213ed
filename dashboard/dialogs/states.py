"""State tables: the grid, the builder, and the preview of an upload."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import dash_ag_grid as dag
from dash import html

from dashboard import ui
from dashboard.dialogs.dialog import Dialog, machine_in, submit
from dashboard.dialogs.setup import CLOCKS, cover_in
from dashboard.figures.small import fit_figure, states_figure
from dashboard.forms import Form
from dashboard.screen import Screen
from solver import Case, CaseError, build_states, fit_tool_life, wording
from solver.domain.line import State
from solver.files.load import read_case
from solver.files.reading import Reading, Unclear
from solver.files.state_table import STATE_COLUMNS, read_state_tables
from solver.files.values import typed_number
from solver.taylor import MATERIALS

_KNOWN = {
    "speed": "Cutting speed, m/min",
    "feed": "Feed, mm/rev",
    "cutting_s": "Cutting time, s",
    "handling_s": "Handling time, s",
    "tool_life": "Tool life, units",
    "power_kw": "Power while cutting, kW",
    "idle_kw": "Idle power, kW",
}
_RANGES = {"speed_0": "Lowest speed", "speed_1": "Highest speed", "feed_0": "Lowest feed", "feed_1": "Highest feed"}
_STEPS = {"speeds": "Speeds to list", "feeds": "Feeds to list"}


def states(screen: Screen, arguments: Form) -> Dialog:
    cover = cover_in(screen, arguments)
    table = (cover.states or ()) if cover else machine_in(screen, arguments).states
    columns = [{"field": c.key, "headerName": c.title, "flex": 3 if c.key == "note" else 1} for c in STATE_COLUMNS]
    grid = dag.AgGrid(
        id="states-grid",
        columnDefs=columns,
        rowData=[*(dict(state) | {"estimated": "yes" * state.estimated} for state in table), {}, {}, {}],
        defaultColDef={
            "editable": True,
            "sortable": False,
            "cellDataType": False,
            "minWidth": 110,
            "suppressMovable": True,
        },
        dashGridOptions={"rowHeight": 44, "animateRows": False, "stopEditingWhenCellsLoseFocus": True},
        style={"height": "100%"},
    )
    hint = (
        "Type in a cell, or pick one and paste from Excel. "
        "Pasting a table with its headings replaces everything. To drop a state, clear its row."
    )
    hint += " With no states, the merged station is derived from both machines." * bool(cover)
    marks = ui.select(
        "Decimal mark in what you paste",
        "decimal",
        {"": "Work it out", "point": "Point: 1,250.5", "comma": "Comma: 1.250,5"},
    )
    body = [
        ui.div("caption", hint),
        ui.div("grid editing", grid),
        ui.div("row-of end", ui.button("Add rows", rows=5), ui.button("Clear all", rows=0), marks),
    ]
    title = f"{cover.by} doing both operations" if cover else f"States of {arguments.text('machine')}"
    return Dialog(
        title,
        body,
        [submit("Save the states", "save_states", machine=arguments.text("machine"), cover=arguments.several("cover"))],
        "xl",
    )


def builder(screen: Screen, arguments: Form) -> Dialog:
    name = machine_in(screen, arguments).id
    typed = {"speeds": "20", "feeds": "5", "material": "carbide", **arguments.values}

    def fields(labels: dict[str, str]) -> list[Any]:
        return [ui.field(label, key, typed.get(key)) for key, label in labels.items()]

    materials = ui.select(
        "Tool material", "material", {material: material.capitalize() for material in MATERIALS}, str(typed["material"])
    )
    trials = ui.text_area(
        "Measured trials (optional)",
        "trials",
        str(typed.get("trials", "")),
        "One a line: speed, feed, tool life in minutes. They replace the material's usual exponents.",
    )
    body = [
        html.H3("One setting that you know"),
        ui.fields(*fields(_KNOWN), materials),
        html.H3("What quality allows"),
        ui.fields(*fields(_RANGES), *fields(_STEPS), trials),
    ]
    return Dialog(f"Build states for {name}", body, [submit("Preview", "preview_states", machine=name)], "xl")


def _trials(form: Form) -> list[tuple[float, float, float]]:
    trials = []
    for number, line in enumerate(form.text("trials").splitlines(), 1):
        if not line.strip() or (number == 1 and not line.strip()[0].isdigit()):
            continue
        cells = re.split(r"\s*;\s*|,?\s+", line.strip())
        try:
            speed, feed, minutes = map(typed_number, cells if len(cells) > 1 else line.split(","))
        except ValueError:
            raise form.refuse("trials", f"line {number} needs three numbers: speed, feed and minutes.") from None
        trials.append((speed, feed, minutes))
    return trials


def built(form: Form) -> list[State]:
    fit = fit_tool_life(trials) if (trials := _trials(form)) else None
    known: dict[str, Any] = {key: form.number(key) for key in _KNOWN}
    known |= {f"{name}_range": (form.number(f"{name}_0"), form.number(f"{name}_1")) for name in ("speed", "feed")}
    known |= {"steps": tuple(map(form.whole, _STEPS)), "n": fit and fit.n, "m": fit and fit.m}
    try:
        return [State.model_validate(state) for state in build_states(**known, material=form.text("material"))]
    except CaseError as error:
        raise CaseError(
            *(re.sub(r"^\w+(?=:)", lambda key: _KNOWN.get(key[0], key[0]), text) for text in error.problems)
        ) from None


def built_states(screen: Screen, arguments: Form) -> Dialog:
    machine, table = machine_in(screen, arguments), built(arguments)
    charts = [
        ui.div(
            "stack",
            html.H3(f"{len(table)} estimated states"),
            ui.graph(states_figure(table), label="The estimated states"),
        )
    ]
    if trials := _trials(arguments):
        fit = fit_tool_life(trials)
        law = f"v · T^{fit.n:.3f}" + ("" if fit.m is None else f" · f^{fit.m:.3f}")
        charts.append(
            ui.div(
                "stack",
                html.H3(f"Fit: {law} is constant, R² {fit.r_squared:.2f}"),
                ui.graph(fit_figure(fit, trials), label="The fit"),
            )
        )
    typed = {key: value for key, value in arguments.values.items() if key != "name"}
    body = [
        ui.div("halves", *charts),
        _sample({machine.id: table}),
        ui.div("caption", "These are estimates. Check tool life on the machine before you rely on the faster ones."),
    ]
    use = submit(f"Replace {machine.id}'s {wording.count(len(machine.states), 'state')}", "use_built", **typed)
    return Dialog(
        f"Estimated states for {machine.id}", body, [ui.button("Back", dialog=typed | {"name": "builder"}), use], "xl"
    )


def _sample(tables: Mapping[str, Sequence[State]]) -> Any:
    rows = [
        [name, state.id, *(f"{value:g}" for value in (state.cycle_s, state.tool_life, state.power_kw)), state.note]
        for name, table in tables.items()
        for state in dict.fromkeys([*table[:2], table[-1]])
    ]
    return ui.table(["Machine", *(column.title for column in STATE_COLUMNS[:5])], rows[:30])


def _reading(arguments: Form) -> Reading:
    answers = arguments.values.get("answers")
    return Reading({key: str(value) for key, value in answers.items()} if isinstance(answers, dict) else {})


def uploaded_tables(screen: Screen, arguments: Form, reading: Reading | None = None) -> dict[str, tuple[State, ...]]:
    """With a machine among the arguments, only that machine's table."""
    data, only = screen.services.uploads.get(arguments.text("ticket")), arguments.text("machine")
    tables = read_state_tables(data, screen.situation.line.by_id, reading or _reading(arguments), only)
    if only and only not in tables:
        raise CaseError(f"The file has no states for {only}. Choose another file, or another machine.")
    return {only: tables[only]} if only else tables


def uploaded_case(screen: Screen, arguments: Form, reading: Reading | None = None) -> Case:
    return read_case(screen.services.uploads.get(arguments.text("ticket")), reading or _reading(arguments))


def _previewed(arguments: Form, preview: Callable[[Reading], Dialog]) -> Dialog:
    """The preview, or else the file's first open question, or else all that is wrong with it."""
    reading = _reading(arguments)
    try:
        shown = preview(reading)
    except Unclear as unclear:
        asked = unclear.questions[0]
        answers = [
            ui.button(
                wording.capital(text),
                look="preset",
                dialog={**arguments.values, "answers": {**reading.answers, asked.key: key}},
            )
            for key, text in asked.options.items()
        ]
        return Dialog("One question about this file", [html.P(asked.text), ui.div("presets", *answers)])
    except CaseError as error:
        again = ui.button(
            "Choose the mended file",
            look="primary",
            upload={"name": arguments.text("name"), "machine": arguments.text("machine")},
        )
        problems = html.Ul([html.Li(line) for line in str(error).splitlines()], className="problems")
        return Dialog(
            f"This file has {wording.count(len(error.problems), 'problem')}. Nothing was changed.",
            [problems],
            [again],
            "xl",
        )
    remarks = [ui.note(text) for text in reading.remarks[:8]]
    return Dialog(
        shown.title,
        [*shown.body, *remarks, ui.div("caption", "Nothing changes until you confirm.")],
        shown.buttons,
        "xl",
    )


def import_states(screen: Screen, arguments: Form) -> Dialog:
    def preview(reading: Reading) -> Dialog:
        tables, known = uploaded_tables(screen, arguments, reading), screen.situation.line.by_id
        counts = wording.listing(
            [
                f"{name}: {wording.count(len(table), 'state')} in place of {len(known[name].states)}"
                for name, table in tables.items()
            ]
        )
        measured = bool(arguments.text("machine"))
        effect = " It clears the machine's slowdown and wear, and holds until the repair." * measured
        confirm = submit("Use these states", "use_measured" if measured else "import_states", **_passed_on(arguments))
        return Dialog("Preview of the states", [html.P(f"{counts}.{effect}"), _sample(tables)], [confirm])

    return _previewed(arguments, preview)


def import_case(screen: Screen, arguments: Form) -> Dialog:
    def preview(reading: Reading) -> Dialog:
        case = uploaded_case(screen, arguments, reading)
        line, order = case.line, case.order
        parts = {"machine": line.machines, "spare": line.spares, "cover": line.covers, "event": case.events}
        text = (
            f"{wording.listing([wording.count(len(part), noun) for noun, part in parts.items()])}. "
            f"{order.quantity:,} units from {order.start} to {order.due}."
        )
        clock = "real" if order.due >= screen.services.plant.wall().date() else "own"
        body = [
            html.P(text),
            _sample({name: machine.states for name, machine in line.by_id.items()}),
            ui.choices("Clock", "clock", CLOCKS, clock),
        ]
        return Dialog(
            f"Preview: {line.name or 'a new line'}",
            body,
            [submit("Add it as a new line", "import_case", **_passed_on(arguments))],
        )

    return _previewed(arguments, preview)


def _passed_on(arguments: Form) -> dict[str, Any]:
    return {key: arguments.values.get(key) for key in ("ticket", "machine", "answers")}
