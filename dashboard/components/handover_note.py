"""A note from one shift to the next. It stands on Dispatch and Shift until someone says that they have read it."""

from dash import html

from dashboard.frame import Done, Screen, Tap, action
from dashboard.service import Note
from dashboard.widgets import Content, Dialog, fields, ui
from solver import wording
from solver.language import plural, shown, tr

_LONGEST, _LONGEST_IN_SIGHT, _MOST_AT_ONCE = 1_000, 130, 20


def button(screen: Screen) -> Content:
    return ui.button(tr("Leave a note"), ask.id(), enabled=screen.may("operator") and not screen.in_trial)


def heading(screen: Screen, note: Note) -> str:
    return tr("Note from {who}, {when}:", who=shown(note.who), when=wording.clock_time(note.at, screen.now))


def _unread(screen: Screen) -> list[Note]:
    return [note for note in screen.log.notes if screen.is_the_present and not note.read_by][:_MOST_AT_ONCE]


def notice(screen: Screen) -> Content:
    if not (notes := _unread(screen)):
        return None
    first, text, allowed = notes[0], " ".join(notes[0].text.split()), screen.may("operator")
    if notes[1:] or len(text) > _LONGEST_IN_SIGHT:
        target = ui.button(plural(len(notes), "Open {count} note", "Open {count} notes"), read.id())
    else:
        target = ui.button(tr("I have read it"), mark_read.id(notes=[first.entry]), enabled=allowed)
    said = [html.Strong(heading(screen, first)), " ", wording.shortened(text, _LONGEST_IN_SIGHT)]
    return ui.div("help-call", ui.note(said, "info", target), role="status")


@action("operator")
def ask(tap: Tap) -> Dialog:
    hint = tr("It stands on Dispatch until it is read, and on this shift's handover sheet.")
    text = fields.text_area(tr("What should the next shift know?"), "text", hint=hint)
    return Dialog(tr("Note for the next shift"), [text], [ui.submit(tr("Leave the note"), write.id())])


@action("operator")
def write(tap: Tap) -> Done:
    screen, text = tap.screen, tap.form.text("text", needed=True)
    if len(text) > _LONGEST or not "".join(text.split()).isprintable():
        raise tap.form.refuse(
            "text", tr("must be plain text of up to {most} characters. Shorten it.", most=wording.whole(_LONGEST))
        )
    screen.services.store.mark(screen.log.key, "note", {"text": text}, screen.person, tap.request)
    return Done()


@action("viewer")
def read(tap: Tap) -> Dialog:
    screen, notes = tap.screen, _unread(tap.screen)
    body = [ui.note([html.Strong(heading(screen, note)), "\n", note.text], "calm") for note in notes]
    target = mark_read.id(notes=[note.entry for note in notes])
    return Dialog(
        tr("Notes from earlier shifts"), body, [ui.submit(tr("I have read it"), target, enabled=screen.may("operator"))]
    )


@action("operator")
def mark_read(tap: Tap, notes: list[int]) -> Done:
    screen = tap.screen
    for note in (note for note in _unread(screen) if note.entry in notes):
        screen.services.store.mark(screen.log.key, "read", {"note": note.entry}, screen.person)
    return Done()
