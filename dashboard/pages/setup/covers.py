"""Who takes over when a machine fails."""

from dashboard.components.line_edits import CoverKey, Target, cover_key, cover_named, edit_line
from dashboard.frame import Done, Screen, Tap, action
from dashboard.pages.setup.state_grid import open_states
from dashboard.widgets import Content, Dialog, fields, ui
from solver import CaseError, wording
from solver.domain import Cover

_MODES = {"second_shift": "In a second shift", "merged": "Merged with its own work", "spare": "As a spare"}


def card(screen: Screen) -> Content:
    line, allowed = screen.situation.line, screen.may("supervisor")
    if len(line.by_id) < 2:
        return None
    rows = [
        [
            cover.machine,
            wording.remarked(
                f"{cover.by}, {_MODES[cover.mode].lower()}",
                cover.states and wording.count(len(cover.states), "measured state"),
            ),
            f"{wording.number(cover.setup_h, 2)}\u00a0h",
            ui.button("Edit", ask.id(key=cover_key(cover)), enabled=allowed, hint=f"Edit cover {number}"),
        ]
        for number, cover in enumerate(line.covers, 1)
    ]
    bare = [machine.id for machine in line.machines if all(cover.machine != machine.id for cover in line.covers)]
    said = f"No cover for {wording.listing(bare)}." if rows else "Optional: who takes over when a machine fails."
    body = [
        bool(rows) and ui.table(["If this fails", "Cover", "Set-up", ""], rows),
        bool(bare) and ui.caption(f"{said} Without one, the line waits for the repair."),
    ]
    return ui.card("Covers", *body, tools=[ui.button("Add a cover", ask.id(), enabled=allowed)])


@action("supervisor")
def ask(tap: Tap, key: CoverKey | None = None) -> Dialog:
    line, known = tap.screen.situation.line, cover_named(tap.screen, key)
    names = {name: f"{name} {machine.name}".strip() for name, machine in line.by_id.items()}
    if len(names) < 2:
        raise CaseError("A cover needs a second machine. Add one first.")
    given = dict(known) if known else {"by": list(names)[1]}
    body = fields.group(
        fields.select(
            "If this machine fails", "machine", {m.id: names[m.id] for m in line.machines}, given.get("machine", "")
        ),
        fields.select("This one takes over", "by", names, given["by"]),
        fields.select("How", "mode", _MODES, given.get("mode", "")),
        fields.field("Set-up, h", "setup_h", given.get("setup_h")),
        fields.field("Handling, s", "handling_s", given.get("handling_s") or None, hint="Merged only: between the two"),
    )
    hint = ui.caption("A neighbour can do the work in a second shift, or merged with its own. A spare stands in.")

    buttons = [ui.button("Remove", remove.id(key=key), look="danger")] if key else []
    if known and known.mode == "merged":
        buttons.append(ui.button("Measured table", open_states.id(target=Target(machine=known.by, cover=key))))
    return Dialog("Cover", [body, hint], [*buttons, ui.submit("Save the cover", save.id(key=key))])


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
    note = f"Edited a cover for {cover.machine}" if known else f"Added a cover for {cover.machine}"
    return edit_line(tap, note, {"covers": edited})


@action("supervisor")
def remove(tap: Tap, key: CoverKey) -> Done:
    gone = cover_named(tap.screen, key)
    return edit_line(tap, "Removed a cover", {"covers": [c for c in tap.screen.situation.line.covers if c is not gone]})
