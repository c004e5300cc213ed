"""A new line from a workbook or a case file."""

from dashboard.components.imports.importer import Held, Importer
from dashboard.components.imports.state_files import cycles_text
from dashboard.components.line_edits import Target
from dashboard.components.line_fields import clock_field, clock_in
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, ui
from solver import Case, wording
from solver.domain import date_of
from solver.files import case_warnings, read_case
from solver.language import marked, plural, tr


def _summary(screen: Screen, _: Target, case: Case) -> list[Content]:
    line, order, today = case.line, case.order, screen.services.store.wall().date()
    parts = [
        line.machines and plural(len(line.machines), "{count} machine", "{count} machines"),
        line.spares and plural(len(line.spares), "{count} spare", "{count} spares"),
        line.covers and plural(len(line.covers), "{count} cover", "{count} covers"),
        line.products and plural(len(line.products), "{count} product", "{count} products"),
        case.queue and plural(len(case.queue), "{count} waiting order", "{count} waiting orders"),
        case.events and plural(len(case.events), "{count} event", "{count} events"),
    ]
    days = wording.span(*(wording.day(date_of(day), today) for day in (order.start, order.due)))
    facts = {
        tr("Line"): line.name,
        tr("Contents"): wording.listing([part for part in parts if part]),
        tr("Order"): wording.commas(plural(order.quantity, "{count} unit", "{count} units"), days),
        **{line.label(name): cycles_text(machine.states) for name, machine in list(line.by_id.items())[:8]},
    }
    is_current = date_of(order.due) >= today and all(date_of(event.at) <= today for event in case.events)
    warnings = case_warnings(case)
    return [
        bool(warnings) and ui.note("\n".join(warnings), "warn"),
        ui.facts(facts),
        clock_field("real" if is_current else "own"),
    ]


@action("supervisor")
def add_line(tap: Tap, held: Held) -> Done:
    key = tap.screen.services.store.create(CASE.result(tap, held), clock_in(tap.form), tap.screen.person, tap.request)
    return Done(tr("The line is added"), href=f"/dispatch/{key}")


CASE: Importer[Case] = Importer(
    name="case",
    title=marked("Preview of the new line"),
    read=lambda _screen, _target, data, file_import: read_case(data, file_import),
    summary=_summary,
    confirm=add_line,
    confirm_label=marked("Add it as a new line"),
)
