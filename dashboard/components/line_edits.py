"""What the edits of a line share. Each starts from the line as the log has it now, and is one entry there."""

from collections.abc import Callable, Mapping, Sequence

from dash import set_props
from pydantic import BaseModel

from dashboard.errors import Missing
from dashboard.frame import Done, Screen, Tap
from dashboard.installation import Services
from dashboard.widgets import ButtonId, ui
from solver import wording
from solver.domain import NOW, Cover, Line, LineEdit, Machine, State
from solver.files import Owner, with_tables
from solver.language import shown, tr
from solver.tooling import Tool

_LONGEST_SUBJECT = 120


def table_of(line: Line, owner: Owner) -> tuple[State, ...]:
    """A product without a table of its own starts from the machine's."""
    product = line.product(owner[0])
    return (product.states.get(owner[1]) if product else None) or line.by_id[owner[1]].states


def owner_text(line: Line, owner: Owner) -> str:
    product, machine = owner
    return (
        tr("{machine} for {product}", machine=line.label(machine), product=product) if product else line.label(machine)
    )


CoverKey = tuple[str, str, str]


class Target(BaseModel):
    """Whose table a button means: a machine's own, a product's on that machine, or that of a merged cover."""

    machine: str = ""
    product: str = ""
    cover: CoverKey | None = None

    def owner(self, screen: Screen) -> Owner:
        if self.product and screen.situation.line.product(self.product) is None:
            raise Missing(tr("The line no longer has this product."))
        return self.product, machine_named(screen, self.machine).id


def machine_named(screen: Screen, name: str) -> Machine:
    if (machine := screen.situation.line.by_id.get(name)) is None:
        raise Missing(tr("The line no longer has this machine."))
    return machine


def cover_named(screen: Screen, key: CoverKey | None) -> Cover | None:
    cover = screen.situation.line.cover(*key) if key else None
    if key and cover is None:
        raise Missing(tr("This cover is no longer listed."))
    return cover


def cover_key(cover: Cover) -> CoverKey:
    return cover.machine, cover.by, cover.mode


def edit_line(tap: Tap, note: str, changes: Mapping[str, object], subject: str = "") -> Done:
    """`note` is `stock` text. `subject` names what was edited, and is stored after it, so it holds only names."""
    line = tap.form.checked(Line, dict(tap.screen.situation.line) | dict(changes))
    ending = f": {subject}" if subject else ""
    return tap.record([LineEdit(type="line", at=NOW, line=line, note=note + ending)], shown(note) + ending)


def save_tables(tap: Tap, tables: Mapping[Owner, Sequence[State]], note: str) -> Done:
    line = tap.screen.situation.line
    names = ", ".join(wording.remarked(line.label(machine), product) for product, machine in tables)
    return edit_line(tap, note, dict(with_tables(line, tables)), wording.shortened(names, _LONGEST_SUBJECT))


def ask_in_dialog(text: str, buttons: Mapping[str, Mapping[str, str]]) -> None:
    """A question beside the dialog's buttons, which leaves all that is typed in place."""
    answers = [ui.button(label, action_id) for label, action_id in buttons.items()]
    set_props("refusal", {"children": ui.placed(ui.note(text, "warn", *answers), "query")})


def is_queried(tap: Tap, doubts: Mapping[str, str], sure: Sequence[str], again: Callable[..., ButtonId]) -> bool:
    """Asks once about unlikely figures, given by field. `again(sure=...)` is the id of the button that keeps them."""
    texts = [str(tap.form.refuse(name, text)) for name, text in doubts.items()]
    if not texts or list(sure) == texts:
        return False
    ask_in_dialog(
        "\n".join(texts), {tr("Keep it as typed") if len(texts) == 1 else tr("Keep them as typed"): again(sure=texts)}
    )
    return True


def remember_tools(services: Services, line: str, machine: str, tools: Sequence[Tool]) -> None:
    services.remembered.put(f"tools/{line}/{machine}", {"tools": [tool.model_dump() for tool in tools]})
