"""How the line runs: buffers, availability, labour, and its names for things."""

from collections.abc import Sequence

from dashboard.components.line_edits import edit_line, is_queried
from dashboard.components.line_fields import (
    availability_doubt,
    availability_field,
    availability_in,
    buffers_field,
    late_cost_field,
    translated,
)
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.files import doubt
from solver.language import as_stored, marked, shown, stock, tr
from solver.plans import late_cost_per_day

_BASES = {"machine": marked("For their machine's cycle"), "line": marked("For the line's cycle")}
_EDITED = stock("Edited how the line runs")


def card(screen: Screen) -> Content:
    line = screen.situation.line
    if not line.machines:
        return None
    margin = line.sync_margin_s
    facts = {
        tr("Buffers"): tr("Yes")
        if margin is None
        else tr("No: in step within {seconds} s", seconds=wording.number(margin)),
        tr("Availability"): f"{wording.number(line.availability * 100)} %",
        tr("Operators are paid"): tr(_BASES[line.labour_basis]),
        tr("A day late costs"): screen.situation.minimises_expected_cost
        and wording.amount(late_cost_per_day(screen.situation), line.currency),
        tr("Currency"): line.currency,
        "CO2": line.co2_kg_per_kwh is not None and tr("{mass} kg a kWh", mass=wording.number(line.co2_kg_per_kwh, 6)),
    }
    edit = ui.button(tr("Edit"), ask.id(), enabled=screen.may("supervisor"), hint=tr("Edit how it runs"))
    return ui.card(tr("How it runs"), ui.facts(facts), tools=[edit])


@action("supervisor")
def ask(tap: Tap) -> Dialog:
    line = tap.screen.situation.line
    body = fields.group(
        fields.field(tr("Name of the line"), "name", line.name, kind="text"),
        availability_field(line.availability),
        fields.select(tr("Operators are paid"), "labour_basis", translated(_BASES), line.labour_basis),
        buffers_field(line.sync_margin_s is None),
        fields.field(tr("In step within, s"), "sync_margin_s", line.sync_margin_s, hint=tr("Only without buffers")),
        late_cost_field(line.late_cost_per_day, line.currency),
        fields.field(tr("Currency"), "currency", line.currency, kind="text"),
        fields.field(tr("CO2, kg a kWh"), "co2_kg_per_kwh", line.co2_kg_per_kwh),
        fields.text_area(
            tr("Reasons for a failure"), "failure_reasons", "\n".join(map(shown, line.failure_reasons)), tr("One a row")
        ),
        fields.text_area(tr("Note"), "note", shown(line.note)),
    )
    return Dialog(tr("How the line runs"), [body], [ui.submit(tr("Save"), save.id())])


@action("supervisor")
def save(tap: Tap, sure: Sequence[str] = ()) -> Done | None:
    form, line = tap.form, tap.screen.situation.line
    availability, co2 = availability_in(form), form.optional("co2_kg_per_kwh")
    changes = {
        **{key: form.text(key) for key in ("labour_basis", "currency")},
        "note": as_stored(form.text("note")),
        "name": form.text("name", needed=True),
        "availability": availability,
        "sync_margin_s": None if form.text("buffers") == "yes" else form.number("sync_margin_s"),
        "co2_kg_per_kwh": co2,
        "late_cost_per_day": form.optional("late_cost_per_day"),
        "failure_reasons": [
            as_stored(text.strip()) for text in form.text("failure_reasons").splitlines() if text.strip()
        ],
    }
    doubts = availability_doubt(availability)
    if text := doubt("co2_kg_per_kwh", co2 or 0):
        doubts["co2_kg_per_kwh"] = text
    if is_queried(
        tap, {key: text for key, text in doubts.items() if changes[key] != getattr(line, key)}, sure, save.id
    ):
        return None
    return edit_line(tap, _EDITED, changes)
