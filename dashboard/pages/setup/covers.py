"""Who takes over when a machine fails."""

from dashboard.components.line_edits import CoverKey, Target, cover_key, cover_named, edit_line
from dashboard.components.line_fields import translated
from dashboard.frame import Done, Screen, Tap, action
from dashboard.pages.setup.state_grid import open_states
from dashboard.widgets import Content, Dialog, fields, ui
from solver import CaseError, wording
from solver.domain import Cover
from solver.language import marked, plural, stock, tr

_MODES = {
    "second_shift": marked("In a second shift"),
    "merged": marked("Merged with its own work"),
    "spare": marked("As a spare"),
}
_COVERED = {
    "second_shift": marked("{machine}, in a second shift"),
    "merged": marked("{machine}, merged with its own work"),
    "spare": marked("{machine}, as a spare"),
}
_ADDED, _EDITED, _REMOVED = stock("Added a cover"), stock("Edited a cover"), stock("Removed a cover")


def card(screen: Screen) -> Content:
    line, allowed = screen.situation.line, screen.may("supervisor")
    if len(line.by_id) < 2:
        return None
    rows = [
        [
            line.label(cover.machine),
            wording.remarked(
                tr(_COVERED[cover.mode], machine=line.label(cover.by)),
                cover.states and plural(len(cover.states), "{count} measured setting", "{count} measured settings"),
            ),
            f"{wording.number(cover.setup_h, 2)}\u00a0h",
            ui.button(
                tr("Edit"), ask.id(key=cover_key(cover)), enabled=allowed, hint=tr("Edit cover {number}", number=number)
            ),
        ]
        for number, cover in enumerate(line.covers, 1)
    ]
    bare = [machine.id for machine in line.machines if all(cover.machine != machine.id for cover in line.covers)]
    said = (
        tr("No cover for {machines}.", machines=line.labels(bare))
        if rows
        else tr("Optional: who takes over when a machine fails.")
    )
    body = [
        bool(rows) and ui.table([tr("If this fails"), tr("Cover"), tr("Set-up time"), ""], rows),
        bool(bare) and ui.caption(wording.sentences(said, tr("Without one, the line waits for the repair."))),
    ]
    return ui.card(tr("Covers"), *body, tools=[ui.button(tr("Add a cover"), ask.id(), enabled=allowed)])


@action("supervisor")
def ask(tap: Tap, key: CoverKey | None = None) -> Dialog:
    line, known = tap.screen.situation.line, cover_named(tap.screen, key)
    names = {name: line.label(name) for name in line.by_id}
    if len(names) < 2:
        raise CaseError(tr("A cover needs a second machine. Add one first."))
    given = dict(known) if known else {"by": list(names)[1]}
    body = fields.group(
        fields.select(
            tr("If this machine fails"), "machine", {m.id: names[m.id] for m in line.machines}, given.get("machine", "")
        ),
        fields.select(tr("This one takes over"), "by", names, given["by"]),
        fields.select(tr("How"), "mode", translated(_MODES), given.get("mode", "")),
        fields.field(tr("Set-up time, h"), "setup_h", given.get("setup_h")),
        fields.field(
            tr("Handling, s"), "handling_s", given.get("handling_s") or None, hint=tr("Merged only: between the two")
        ),
    )
    hint = ui.caption(tr("A neighbour can do the work in a second shift, or merged with its own. A spare stands in."))

    buttons = [ui.button(tr("Remove"), remove.id(key=key), look="danger")] if key else []
    if known and known.mode == "merged":
        buttons.append(ui.button(tr("Measured table"), open_states.id(target=Target(machine=known.by, cover=key))))
    return Dialog(tr("Cover"), [body, hint], [*buttons, ui.submit(tr("Save the cover"), save.id(key=key))])


@action("supervisor")
def save(tap: Tap, key: CoverKey | None) -> Done:
    form, known = tap.form, cover_named(tap.screen, key)
    data: dict[str, object] = {name: form.text(name) for name in ("machine", "by", "mode")}
    data["setup_h"] = form.optional("setup_h") or 0
    if data["mode"] == "merged":
        same = known and (known.machine, known.by) == (data["machine"], data["by"])
        data |= {"handling_s": form.optional("handling_s") or 0, "states": known.states if known and same else None}
    cover, covers = form.checked(Cover, data), tap.screen.situation.line.covers
    edited = [cover if other is known else other for other in covers] if known else [*covers, cover]
    return edit_line(
        tap, _EDITED if known else _ADDED, {"covers": edited}, tap.screen.situation.line.label(cover.machine)
    )


@action("supervisor")
def remove(tap: Tap, key: CoverKey) -> Done:
    gone, line = cover_named(tap.screen, key), tap.screen.situation.line
    return edit_line(tap, _REMOVED, {"covers": [c for c in line.covers if c is not gone]}, line.label(key[0]))
