"""Making lines and editing their set-up. An edit starts from the line as the log has it now."""

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.actions.call import Call, Data, Reply
from dashboard.actions.dispatching import order_in
from dashboard.dialogs.dialog import machine_in
from dashboard.dialogs.setup import FIRST_STATE, FLOOR, RATES, cover_in
from dashboard.dialogs.states import built, uploaded_case, uploaded_tables
from dashboard.storage.logs import Clock
from solver import Case, CaseError, parse_case, wording
from solver.domain.case import FORMAT, as_json
from solver.domain.line import Cover, Line, Machine, State
from solver.domain.order import Calendar
from solver.files.reading import Reading, Unclear
from solver.files.sheets import Sheet, text_sheet
from solver.files.state_table import STATE_COLUMNS, tables_in
from solver.files.values import Values


def _edit(call: Call, note: str, /, **changes: Any) -> Reply:
    line = call.form.checked(Line, dict(call.screen.situation.line) | changes)
    return call.record([{"type": "line", "line": as_json(line), "note": note}], toast=note)


def _create(call: Call, case: Case | Data, page: str) -> Reply:
    clock: Clock = "own" if call.form.text("clock") == "own" else "real"
    key = call.screen.services.plant.create(case, clock, call.screen.person, call.request)
    return {"href": f"/{page}/{key}", "toast": "The line is added"}


def new_line(call: Call) -> Reply:
    name = call.form.text("title", needed=True)
    if len(name) > 200 or not name.isprintable():
        raise call.form.refuse("title", "give up to 200 characters on one line.")
    return _create(
        call, {"format": FORMAT, "line": {"name": name, "machines": []}, "order": as_json(order_in(call))}, "line"
    )


def copy_line(call: Call) -> Reply:
    situation = call.screen.situation
    order, line = (
        situation.order,
        call.form.checked(Line, dict(situation.line) | {"name": call.form.text("title", needed=True)}),
    )
    start = order.start if call.form.text("clock") == "own" else call.screen.services.plant.wall().date()
    moved = order.model_copy(update={"start": start, "due": start + (order.due - order.start)})
    wanted = situation.requirements.model_copy(update={"pinned": None})
    case = {
        "format": FORMAT,
        "line": line,
        "order": moved,
        "calendar": situation.workdays.calendar,
        "requirements": wanted,
    }
    return _create(call, parse_case(case), "line")


def import_case(call: Call) -> Reply:
    return _create(call, uploaded_case(call.screen, call.form), "dispatch")


def archive(call: Call) -> Reply:
    screen, on = call.screen, bool(call.form.values.get("on"))
    screen.services.plant.switch(screen.log.key, "archive", {"on": on}, screen.person, call.request)
    return {"toast": "Archived. Its log is kept." if on else "The line is back"}


def save_machine(call: Call) -> Reply:
    form, line = call.form, call.screen.situation.line
    known = machine_in(call.screen, form) if form.text("machine") else None
    data: Data = {"id": known.id if known else form.text("id", needed=True), "name": form.text("title")}
    data |= {key: form.number(key) for key in RATES} | {key: value for key in FLOOR if (value := form.optional(key))}
    data["states"] = known.states if known else [{"id": "1", **{key: form.number(key) for key in FIRST_STATE}}]
    machine = form.checked(Machine, data)
    machines, spares = ([other for other in group if other is not known] for group in (line.machines, line.spares))
    if form.text("place") == "spare":
        spares.append(machine)
    else:
        machines.insert(form.whole("place") or 0, machine)
    return _edit(call, f"{'Edited' if known else 'Added'} {machine.id}", machines=machines, spares=spares)


def remove_machine(call: Call) -> Reply:
    gone, line = machine_in(call.screen, call.form), call.screen.situation.line
    machines, spares = ([other for other in group if other is not gone] for group in (line.machines, line.spares))
    if not machines:
        raise CaseError("A line needs a machine. Add another one first, or archive the line.")
    covers = [cover for cover in line.covers if gone.id not in (cover.machine, cover.by)]
    return _edit(call, f"Removed {gone.id}", machines=machines, spares=spares, covers=covers)


def _with_tables(call: Call, tables: Mapping[str, Sequence[State]], note: str) -> Reply:
    line = call.screen.situation.line.with_tables(tables)
    return _edit(call, f"{note} {wording.listing(list(tables))}", machines=line.machines, spares=line.spares)


def save_states(call: Call) -> Reply:
    """The grid is read like a file, so a paste gets the same care and the same messages."""
    form, cover = call.form, cover_in(call.screen, call.form)
    name = cover.by if cover else machine_in(call.screen, form).id
    cells = [
        [(cell.strip() or None) if isinstance(cell, str) else cell for cell in row]
        for row in form.several("grid")
        if isinstance(row, list)
    ]
    rows = {number: row for number, row in enumerate(cells, 1) if any(cell is not None for cell in row)}
    reading = Reading({"decimal": form.text("decimal")} if form.text("decimal") else {})
    sheet = Sheet("", {0: [column.title for column in STATE_COLUMNS], **rows})
    try:
        table = tables_in([sheet], [name], reading, name)[name] if rows or not cover else None
    except Unclear as unclear:
        raise CaseError(
            *(f"{asked.text} Choose it below the grid." for asked in unclear.questions), *unclear.others
        ) from None
    if cover is None:
        return _with_tables(call, {name: table or ()}, "Edited the states of")
    covers = [
        other.model_copy(update={"states": table}) if other is cover else other
        for other in call.screen.situation.line.covers
    ]
    return _edit(call, f"Edited the merged table of {cover.by} and {cover.machine}", covers=covers)


def read_paste(call: Call) -> Reply:
    """A pasted table with headings, as rows for the grid."""
    reading = Reading({"decimal": call.form.text("decimal")} if call.form.text("decimal") else {})
    machines = list(call.screen.situation.line.by_id)
    name = call.form.text("machine") or machines[0]
    try:
        tables = tables_in([text_sheet(str(call.form.values.get("text")))], machines, reading, name)
    except Unclear as unclear:
        raise CaseError(
            *(f"{asked.text} Upload the table as a file to answer that." for asked in unclear.questions),
            *unclear.others,
        ) from None
    if name not in tables:
        raise CaseError(f"What you pasted has no states for {name}. Copy its rows.")
    return {"rows": [dict(state) | {"estimated": "yes" * state.estimated} for state in tables[name]], "stay": True}


def preview_states(call: Call) -> Reply:
    built(call.form)  # so that a mistake is reported beside the fields
    return {"dialog": {**call.form.values, "name": "built_states"}}


def use_built(call: Call) -> Reply:
    return _with_tables(call, {machine_in(call.screen, call.form).id: built(call.form)}, "Estimated the states of")


def import_states(call: Call) -> Reply:
    return _with_tables(call, uploaded_tables(call.screen, call.form), "Uploaded the states of")


def use_measured(call: Call) -> Reply:
    name = machine_in(call.screen, call.form).id
    table = uploaded_tables(call.screen, call.form)[name]
    return call.record([{"type": "states", "machine": name, "states": [as_json(state) for state in table]}])


def save_cover(call: Call) -> Reply:
    form, known = call.form, cover_in(call.screen, call.form)
    data: Data = {key: form.text(key) for key in ("machine", "by", "mode")} | {"setup_h": form.optional("setup_h") or 0}
    if data["mode"] == "merged":
        same = known and (known.machine, known.by) == (data["machine"], data["by"])
        data |= {"handling_s": form.optional("handling_s") or 0, "states": known.states if known and same else None}
    cover, covers = form.checked(Cover, data), call.screen.situation.line.covers
    edited = [cover if other is known else other for other in covers] if known else [*covers, cover]
    return _edit(call, f"{'Edited' if known else 'Added'} a cover for {cover.machine}", covers=edited)


def remove_cover(call: Call) -> Reply:
    gone = cover_in(call.screen, call.form)
    return _edit(
        call, "Removed a cover", covers=[cover for cover in call.screen.situation.line.covers if cover is not gone]
    )


def save_calendar(call: Call) -> Reply:
    form, lines = call.form, [line.strip() for line in call.form.text("closed").splitlines() if line.strip()]
    reading = Reading()
    dates = Values([Sheet("", {1: lines})], reading)
    try:
        closed = sorted({dates.moment(line, "") for line in lines}, key=str)
    except ValueError as error:
        raise form.refuse("closed", str(error)) from None
    if reading.questions:
        raise form.refuse("closed", "a date there can be read two ways. Write it like 2025-12-24.")
    data: Data = {
        "shift_h": form.number("shift_h"),
        "shift_start": form.clock("shift_start"),
        "weekdays": form.several("weekdays"),
    }
    data |= {
        "max_overtime_h": form.optional("max_overtime_h") or 0,
        "country": form.text("country").upper() or None,
        "closed": closed,
    }
    return call.record([{"type": "line", "calendar": as_json(form.checked(Calendar, data))}])


def save_settings(call: Call) -> Reply:
    form = call.form
    if not 0 < (percent := form.number("availability")) <= 100:
        raise form.refuse("availability", "must be above 0 and at most 100.")
    texts = {key: form.text(key) for key in ("labour_basis", "currency", "note")}
    numbers = {key: form.optional(key) for key in ("sync_margin_s", "co2_kg_per_kwh")}
    return _edit(
        call,
        "Edited how the line runs",
        name=form.text("title", needed=True),
        availability=round(percent / 100, 12),
        **texts,
        **numbers,
    )
