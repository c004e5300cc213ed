"""State tables from a file: for the line's set-up, or as one machine has been measured anew."""

from collections.abc import Sequence

from dashboard.components.imports.importer import Held, Importer
from dashboard.components.line_edits import Target, cover_key, cover_named, edit_line, owner_text, save_tables, table_of
from dashboard.frame import Done, Screen, Tap, action
from dashboard.widgets import Content, ui
from solver import CaseError, wording
from solver.domain import NOW, Cover, NewStates, State
from solver.files import FileImport, StateTables, read_state_tables
from solver.language import marked, plural, stock, tr

_MOST_LISTED = 20
_UPLOADED, _MERGED_EDITED = stock("Uploaded settings"), stock("Edited a merged table")


def _read(screen: Screen, target: Target, data: bytes, file_import: FileImport) -> StateTables:
    """If the target is a machine, only that table."""
    if not (line := screen.situation.line).machines:
        raise CaseError(tr("This line has no machines yet. Add them first."))
    only = target.owner(screen) if target.machine else None
    tables = read_state_tables(data, line, file_import, only or (target.product, ""))
    if only and only not in tables:
        raise CaseError(
            tr(
                "The file has no settings for {machine}. Choose another file, or another machine.",
                machine=owner_text(line, only),
            )
        )
    if only and len(tables) > 1:
        file_import.remark(tr("Only the settings of {machine} are used here.", machine=owner_text(line, only)))
    return {only: tables[only]} if only else tables


def cycles_text(states: Sequence[State]) -> str:
    """Such as "12 settings, 55 to 70 s"."""
    cycles = wording.span(*(wording.number(end(state.cycle_s for state in states)) for end in (min, max)))
    return plural(len(states), "{count} setting, {cycles} s", "{count} settings, {cycles} s", cycles=cycles)


def _summary(screen: Screen, target: Target, tables: StateTables) -> list[Content]:
    line, cover, rows = screen.situation.line, cover_named(screen, target.cover), []
    for owner, states in list(tables.items())[:_MOST_LISTED]:
        old = cover.states if cover else table_of(line, owner)
        rows.append(
            [
                owner_text(line, owner),
                cycles_text(old) if old else tr("worked out from both machines"),
                cycles_text(states),
            ]
        )
    more = len(tables) > _MOST_LISTED and ui.caption(
        plural(len(tables) - _MOST_LISTED, "And {count} more table.", "And {count} more tables.")
    )
    return [ui.table([tr("Machine"), tr("Now"), tr("From the file")], rows), more]


def save_merged(tap: Tap, cover: Cover, states: Sequence[State] | None) -> Done:
    covers = [
        other.model_copy(update={"states": states and tuple(states)}) if cover_key(other) == cover_key(cover) else other
        for other in tap.screen.situation.line.covers
    ]
    both = " + ".join(map(tap.screen.situation.line.label, (cover.by, cover.machine)))
    return edit_line(tap, _MERGED_EDITED, {"covers": covers}, both)


@action("supervisor")
def use_states(tap: Tap, held: Held) -> Done:
    tables = STATES.result(tap, held)
    if cover := cover_named(tap.screen, held.target.cover):
        return save_merged(tap, cover, next(iter(tables.values())))
    return save_tables(tap, tables, _UPLOADED)


@action("operator", in_trial=True)
def use_measured(tap: Tap, held: Held) -> Done:
    (_, machine), states = next(iter(MEASURED.result(tap, held).items()))
    return tap.record([NewStates(type="states", at=NOW, machine=machine, states=states)])


STATES: Importer[StateTables] = Importer(
    name="states",
    title=marked("Preview of the settings"),
    read=_read,
    summary=_summary,
    confirm=use_states,
    confirm_label=marked("Use these settings"),
)
MEASURED: Importer[StateTables] = Importer(
    name="measured",
    title=marked("Preview of the measured table"),
    read=_read,
    summary=lambda screen, target, tables: [
        *_summary(screen, target, tables),
        ui.caption(tr("It clears the machine's slowdown and wear, and holds until the repair.")),
    ],
    confirm=use_measured,
    confirm_label=marked("Use these settings"),
)
