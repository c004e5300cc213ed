"""The line as a whole: what cannot work yet, and exporting, copying and archiving it."""

from dashboard.components.line_fields import clock_field, clock_in
from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import setup_warnings
from dashboard.widgets import Content, Dialog, fields, ui
from solver import parse_case
from solver.domain import FORMAT, Line, Order
from solver.language import shown, tr, tr_as


def card(screen: Screen) -> Content:
    log, line, supervisor = screen.log, screen.situation.line, screen.person.may("supervisor")
    files = {tr("Workbook"): "case.xlsx", tr("Case file"): "case.json"} if line.machines else {}
    tools = [
        *(ui.file_link(label, f"/download/{log.key}/{name}") for label, name in files.items()),
        ui.button(tr("Copy"), ask_copy.id(), enabled=supervisor and bool(line.machines)),
        ui.button(
            tr("Bring back") if log.archived else tr_as("verb", "Archive"),
            archive.id(on=not log.archived),
            enabled=supervisor,
        ),
        supervisor and ui.link([ui.icon("plus-lg"), tr("New line")], "/new"),
    ]
    return ui.card(log.name, line.note and ui.caption(shown(line.note)), tools=tools)


def notes(screen: Screen) -> list[Content]:
    """What stands in the way, or else the one next step."""
    situation = screen.situation
    if not (machines := situation.line.machines):
        return [
            ui.note(tr("Add the machines in the order in which a unit passes them. One known setting each is enough."))
        ]
    if found := setup_warnings(situation):
        return [ui.note(text, "warn") for text in found]
    if situation.run is None and situation.remaining:
        return [
            ui.note(tr("No plan is running yet."), "info", ui.link(tr("Go to Dispatch"), f"/dispatch/{screen.log.key}"))
        ]
    if all(len(machine.states) == 1 for machine in machines):
        return [
            ui.note(
                tr("Each machine has one setting, so there is one plan. Build or upload more settings to get a choice.")
            )
        ]
    return []


@action("supervisor")
def ask_copy(tap: Tap) -> Dialog:
    body = [
        fields.field(tr("Name of the copy"), "name", tr("{name} (copy)", name=tap.screen.log.name[:180]), kind="text"),
        clock_field("real"),
        ui.caption(
            tr("It gets the machines, today's prices, the working time and the rings, and an order like this one.")
        ),
    ]
    return Dialog(tr("Copy the line"), body, [ui.submit(tr("Copy"), copy.id())], None)


@action("supervisor")
def copy(tap: Tap) -> Done:
    screen, form = tap.screen, tap.form
    situation, store = screen.situation, screen.services.store
    start = situation.start_day if clock_in(form) == "own" else store.wall().date()
    dates = {"start": start, "due": start + (situation.due_day - situation.start_day)}
    case = {
        "format": FORMAT,
        "line": form.checked(Line, dict(situation.line) | {"name": form.text("name", needed=True)}),
        "order": form.checked(Order, dict(situation.order) | dates),
        "calendar": situation.workdays.calendar,
        "requirements": situation.requirements.model_copy(update={"pinned": None, **situation.hidden_rings}),
    }
    key = store.create(parse_case(case), clock_in(form), screen.person, tap.request)
    return Done(tr("The line is copied"), href=f"/line/{key}")


@action("supervisor")
def archive(tap: Tap, on: bool) -> Done:
    screen = tap.screen
    screen.services.store.mark(screen.log.key, "archive", {"on": on}, screen.person, tap.request)
    return Done(tr("Archived. Its log is kept.") if on else tr("The line is back"))
