"""A new line from a workbook or a case file."""

from dashboard.components.imports.importer import Held, Importer
from dashboard.components.imports.state_files import cycles_text
from dashboard.components.line_edits import Target
from dashboard.components.line_fields import CLOCKS, clock_in
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, fields, ui
from solver import Case, wording
from solver.domain import date_of
from solver.files import case_warnings, read_case


def _summary(screen: Screen, _: Target, case: Case) -> list[Content]:
    line, order, today = case.line, case.order, screen.services.store.wall().date()
    parts = {"machine": line.machines, "spare": line.spares, "cover": line.covers, "product": line.products}
    counts = {noun: len(part) for noun, part in parts.items()} | {
        "waiting order": len(case.queue),
        "event": len(case.events),
    }
    span = " to ".join(wording.day(date_of(day), today) for day in (order.start, order.due))
    facts = {
        "Line": line.name,
        "It has": wording.listing([wording.count(number, noun) for noun, number in counts.items() if number]),
        "Order": f"{order.quantity:,} units, {span}",
        **{f"{name} {machine.name}": cycles_text(machine.states) for name, machine in list(line.by_id.items())[:8]},
    }
    is_current = date_of(order.due) >= today and all(date_of(event.at) <= today for event in case.events)
    warnings = case_warnings(case)
    return [
        bool(warnings) and ui.note("\n".join(warnings), "warn"),
        ui.facts(facts),
        fields.choices("Clock", "clock", CLOCKS, "real" if is_current else "own"),
    ]


@action("supervisor")
def add_line(tap: Tap, held: Held) -> Done:
    key = tap.screen.services.store.create(CASE.result(tap, held), clock_in(tap.form), tap.screen.person, tap.request)
    return Done("The line is added", href=f"/dispatch/{key}")


CASE: Importer[Case] = Importer(
    name="case",
    title="Preview of the new line",
    read=lambda _screen, _target, data, file_import: read_case(data, file_import),
    summary=_summary,
    confirm=add_line,
    confirm_label="Add it as a new line",
)
