"""What the edits of a line share. Each starts from the line as the log has it now, and is one entry there."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import set_props

from dashboard.actions import Action, Done, Tap
from dashboard.components import ui
from dashboard.errors import Missing
from dashboard.forms import Form
from dashboard.screen import Screen
from solver import wording
from solver.domain.case import as_json
from solver.domain.line import Cover, Line, Machine, State
from solver.files.owners import Owner
from solver.files.state_table import with_tables


def machine_in(screen: Screen, form: Form) -> Machine:
    if (machine := screen.situation.line.by_id.get(form.text("machine"))) is None:
        raise Missing("The line no longer has this machine.")
    return machine


def owner_in(screen: Screen, form: Form) -> Owner:
    """Whose table the arguments name."""
    if (product := form.text("product")) and screen.situation.line.product(product) is None:
        raise Missing("The line no longer has this product.")
    return product, machine_in(screen, form).id


def table_of(line: Line, owner: Owner) -> tuple[State, ...]:
    """A product without a table of its own starts from the machine's."""
    product = line.product(owner[0])
    return (product.states.get(owner[1]) if product else None) or line.by_id[owner[1]].states


def owner_text(owner: Owner) -> str:
    return owner[1] + f" for {owner[0]}" * bool(owner[0])


def cover_in(screen: Screen, form: Form) -> Cover | None:
    if not (key := form.several("cover")):
        return None
    for cover in screen.situation.line.covers:
        if cover_key(cover) == key:
            return cover
    raise Missing("This cover is no longer listed.")


def cover_key(cover: Cover) -> list[str]:
    return [cover.machine, cover.by, cover.mode]


def edit_line(tap: Tap, note: str, changes: Mapping[str, Any]) -> Done:
    line = tap.form.checked(Line, dict(tap.screen.situation.line) | dict(changes))
    return tap.record([{"type": "line", "line": as_json(line), "note": note}], toast=note)


def save_tables(tap: Tap, tables: Mapping[Owner, Sequence[State]], verb: str) -> Done:
    names = [owner_text(owner) for owner in tables]
    whose = wording.listing(names) if len(names) <= 6 else f"{len(names)} tables"
    return edit_line(tap, f"{verb} the states of {whose}", dict(with_tables(tap.screen.situation.line, tables)))


def ask_in_dialog(text: str, buttons: Mapping[str, Mapping[str, str]]) -> None:
    """A question beside the dialog's buttons, which leaves all that is typed in place."""
    answers = [ui.button(label, action_id) for label, action_id in buttons.items()]
    set_props("refusal", {"children": ui.placed(ui.note(text, "warn", *answers), "query")})


def is_queried(tap: Tap, doubts: Mapping[str, str], again: Action, **arguments: Any) -> bool:
    """Asks once about unlikely figures, given by field. The button that keeps them calls `again`."""
    texts = [str(tap.form.refuse(name, text)) for name, text in doubts.items()]
    if not texts or tap.form.several("sure") == texts:
        return False
    keep = "Keep it as typed" if len(texts) == 1 else "Keep them as typed"
    ask_in_dialog("\n".join(texts), {keep: again.id(**arguments, sure=texts)})
    return True
