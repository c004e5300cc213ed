"""How the line runs: buffers, availability, labour, and its names for things."""

from collections.abc import Sequence

from dashboard.components.line_edits import edit_line, is_queried
from dashboard.components.line_fields import (
    BUFFERS,
    availability_doubt,
    availability_field,
    availability_in,
    late_cost_field,
)
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.files import doubt
from solver.plans import late_cost_per_day

_BASES = {"machine": "For their machine's cycle", "line": "For the line's cycle"}


def card(screen: Screen) -> Content:
    line = screen.situation.line
    if not line.machines:
        return None
    margin = line.sync_margin_s
    facts = {
        "Buffers": "Yes" if margin is None else f"No: in step within {wording.number(margin)} s",
        "Availability": f"{wording.number(line.availability * 100)} %",
        "Operators are paid": _BASES[line.labour_basis],
        "A day late costs": screen.situation.minimises_expected_cost
        and wording.money(late_cost_per_day(screen.situation)),
        "Currency": line.currency,
        "CO2": line.co2_kg_per_kwh is not None and f"{line.co2_kg_per_kwh:g} kg a kWh",
    }
    edit = ui.button("Edit", ask.id(), enabled=screen.may("supervisor"), hint="Edit how it runs")
    return ui.card("How it runs", ui.facts(facts), tools=[edit])


@action("supervisor")
def ask(tap: Tap) -> Dialog:
    line = tap.screen.situation.line
    body = fields.group(
        fields.field("Name of the line", "name", line.name, kind="text"),
        availability_field(line.availability),
        fields.select("Operators are paid", "labour_basis", _BASES, line.labour_basis),
        fields.choices(
            "Are there buffers between the machines?", "buffers", BUFFERS, "yes" if line.sync_margin_s is None else "no"
        ),
        fields.field("In step within, s", "sync_margin_s", line.sync_margin_s, hint="Only without buffers"),
        late_cost_field(line.late_cost_per_day),
        fields.field("Currency", "currency", line.currency, kind="text"),
        fields.field("CO2, kg a kWh", "co2_kg_per_kwh", line.co2_kg_per_kwh),
        fields.text_area("Reasons for a failure", "failure_reasons", "\n".join(line.failure_reasons), "One a line"),
        fields.text_area("Note", "note", line.note),
    )
    return Dialog("How the line runs", [body], [ui.submit("Save", save.id())])


@action("supervisor")
def save(tap: Tap, sure: Sequence[str] = ()) -> Done | None:
    form, line = tap.form, tap.screen.situation.line
    availability, co2 = availability_in(form), form.optional("co2_kg_per_kwh")
    changes = {
        **{key: form.text(key) for key in ("labour_basis", "currency", "note")},
        "name": form.text("name", needed=True),
        "availability": availability,
        "sync_margin_s": None if form.text("buffers") == "yes" else form.number("sync_margin_s"),
        "co2_kg_per_kwh": co2,
        "late_cost_per_day": form.optional("late_cost_per_day"),
        "failure_reasons": [text.strip() for text in form.text("failure_reasons").splitlines() if text.strip()],
    }
    doubts = availability_doubt(availability)
    if text := doubt("co2_kg_per_kwh", co2 or 0):
        doubts["co2_kg_per_kwh"] = text
    if is_queried(
        tap, {key: text for key, text in doubts.items() if changes[key] != getattr(line, key)}, sure, save.id
    ):
        return None
    return edit_line(tap, "Edited how the line runs", changes)
