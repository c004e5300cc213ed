"""Every import: a file is held, shown as it was understood, corrected by the user, and only then used."""

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from dash import ALL, Input, State, ctx, dcc, html, set_props
from pydantic import BaseModel, Field, Json

from dashboard.components.imports import preview
from dashboard.components.line_edits import Target
from dashboard.errors import Missing
from dashboard.frame import Action, Screen, Tap, action
from dashboard.widgets import ui
from dashboard.widgets.dialog import Dialog
from solver import CaseError
from solver.files import NONE, FileImport, Unclear, tables_read

T = TypeVar("T")
_MOST_REMEMBERED = 2000
_OF_ONE_LINE = ("machine.", "product.")  # what a name stands for holds on its own line only
IMPORTERS: dict[str, "Importer[Any]"] = {}


class Held(BaseModel):
    """A file that waits for its confirmation, with what the user has said about it."""

    importer: str
    ticket: str
    target: Target
    answers: dict[str, str] = {}


@dataclass(frozen=True, kw_only=True)
class Importer(Generic[T]):
    """One kind of import. `confirm` is the action that takes a `Held` file, and from `result` what to record."""

    name: str
    title: str
    read: Callable[[Screen, Target, bytes, FileImport], T]
    summary: Callable[[Screen, Target, T], Sequence[Any]]
    confirm: Action[...]
    confirm_label: str

    def __post_init__(self) -> None:
        IMPORTERS[self.name] = self

    def button(self, label: str, target: Target | None = None, *, enabled: bool = True) -> Any:
        face = ui.span("btn btn-outline-dark" if enabled else "btn btn-outline-dark disabled", ui.icon("upload"), label)
        place = {
            "upload": self.name,
            "target": (target or Target()).model_dump_json(exclude_defaults=True),
            "place": "",
        }
        # The label opens the file's input, and gives it a name.
        return html.Label(dcc.Upload(face, id=place, disable_click=True), className="upload") if enabled else face

    def dialog(self, screen: Screen, data: bytes, target: Target) -> Dialog:
        held = Held(importer=self.name, ticket=screen.services.uploads.hold(data), target=target)
        body, buttons = self.preview(screen, held)
        places = ui.div("stack", *body, id="preview"), ui.div("row-of", *buttons, id="preview-buttons")
        return Dialog(self.title, [places[0]], [places[1]], "xl")

    def preview(self, screen: Screen, held: Held) -> tuple[list[Any], list[Any]]:
        """The dialog's body and buttons."""
        file_import, problems, summary = _file_import(screen, held), [], None
        try:
            summary = self.summary(screen, held.target, self._read(screen, held, file_import))
        except Unclear as unclear:
            problems = unclear.others
        except CaseError as error:
            problems = list(error.problems)
        tables = [table for table in tables_read(file_import) if table.rows or len(tables_read(file_import)) == 1]
        only = tables[0] if len(tables) == 1 else None
        body = [
            dcc.Store(id={"preview": "held"}, data=held.model_dump()),
            ui.div("", only and preview.columns(only)),  # first, so that it stays in place while questions come and go
            ui.div(
                "stack", *map(preview.question, file_import.questions[:6]), preview.problems(problems), role="status"
            ),
            ui.div("stack", *(summary or ())),
            preview.remarks(file_import),
            ui.div("stack", *([preview.rows(only)] if only else map(preview.one_of_several, tables))),
            ui.div("choices", *preview.choices(file_import), only and preview.heading_row(only)),
        ]
        confirm = self.confirm.id(held=held)
        buttons = [
            ui.caption("Nothing changes until you confirm."),
            self.button("Choose the mended file" if problems else "Choose another file", held.target),
            ui.submit(self.confirm_label, confirm, enabled=summary is not None),
        ]
        return ui.placed(body, "preview"), ui.placed(buttons, "preview-buttons")

    def result(self, tap: Tap, held: Held) -> T:
        """What the preview showed. The user's answers are remembered for the next file like it."""
        found = self._read(tap.screen, held, file_import := _file_import(tap.screen, held))
        if file_import.learnt and not tap.screen.in_trial:
            _remember(tap.screen, file_import.learnt)
        return found

    def _read(self, screen: Screen, held: Held, file_import: FileImport) -> T:
        return self.read(screen, held.target, screen.services.uploads.get(held.ticket), file_import)


def _shelves(screen: Screen) -> tuple[str, str]:
    return "mappings", f"mappings/{screen.address.line}"


def _file_import(screen: Screen, held: Held) -> FileImport:
    everywhere, here = map(screen.services.remembered.get, _shelves(screen))
    return FileImport(held.answers, everywhere | here)


def _remember(screen: Screen, learnt: Mapping[str, str]) -> None:
    for of_one_line, shelf in enumerate(_shelves(screen)):
        if new := {key: answer for key, answer in learnt.items() if key.startswith(_OF_ONE_LINE) == of_one_line}:
            old = {key: answer for key, answer in screen.services.remembered.get(shelf).items() if key not in new}
            screen.services.remembered.put(shelf, dict(list((old | new).items())[-_MOST_REMEMBERED:]))


def importer_named(name: str) -> Importer[Any]:
    if name not in IMPORTERS:
        raise Missing("This upload is no longer held. Choose the file again.")
    return IMPORTERS[name]


@action("operator", in_trial=True, on=Input({"upload": ALL, "target": ALL, "place": ALL}, "contents"))
def receive(tap: Tap, value: str | None, upload: str, target: Json[Target]) -> Dialog | None:
    if not value:
        return None
    set_props(ctx.triggered_id, {"contents": None})  # so that the same file can be chosen again
    return importer_named(upload).dialog(tap.screen, base64.b64decode(value.partition("base64,")[2]), target)


@action(
    "operator",
    in_trial=True,
    on=Input({"answer": ALL, "at": ALL}, "value"),
    state={"held": State({"preview": ALL}, "data")},
)
def answer(tap: Tap, value: str | None, answer: str, held: Annotated[list[Held], Field(min_length=1)]) -> None:
    """`answer` is the key of the question."""
    if not value:
        return
    file = held[0].model_copy(update={"answers": with_answer(held[0].answers, answer, value)})
    body, buttons = importer_named(file.importer).preview(tap.screen, file)
    set_props("preview", {"children": body})
    set_props("preview-buttons", {"children": buttons})
    set_props("refusal", {"children": None})


def with_answer(answers: Mapping[str, str], key: str, value: str) -> dict[str, str]:
    """A column that is given a meaning takes it from any other, and loses the unit that was chosen for the old one."""
    scope, is_mapping, name = key.partition("column.")
    if key == "sheet":
        return {key: value}
    if not is_mapping or key.startswith(_OF_ONE_LINE) or (value == NONE and name.islower()):
        return {**answers, key: value}
    letter, meaning = (value, name) if name.islower() else (name, value)
    outdated = {f"{scope}column.{meaning}", f"{scope}unit.{letter}"}
    outdated |= {k for k, given in answers.items() if k.startswith(f"{scope}column.") and given == meaning != NONE}
    return {k: given for k, given in answers.items() if k not in outdated} | {f"{scope}column.{letter}": meaning}
