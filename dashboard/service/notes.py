"""Notes from one shift to the next."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from dashboard.storage import Entry


class Note(NamedTuple):
    entry: int
    who: str
    at: datetime  # on the line's clock
    text: str
    read_by: str = ""


def notes_after(notes: Sequence[Note], entry: Entry, instant: Callable[[datetime], datetime]) -> tuple[Note, ...]:
    """`entry` writes a note, or says that one was read."""
    if entry.kind == "note":
        at = instant(datetime.fromisoformat(entry.effect["at"]))
        return (*notes, Note(entry.number, entry.who, at, entry.body["text"]))
    return tuple(note._replace(read_by=entry.who) if note.entry == entry.body["note"] else note for note in notes)
