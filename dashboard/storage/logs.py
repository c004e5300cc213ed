"""Lines, their logs, and their saved trials."""

import json
import re
import unicodedata
import uuid
from collections.abc import Collection, Sequence
from datetime import datetime
from itertools import chain, count, pairwise, takewhile
from typing import Any

import orjson
from sqlalchemy import Connection, Row, Select, delete, exc, insert, select, update

from dashboard.errors import Conflict, Missing
from dashboard.storage import packs
from dashboard.storage.checkpoints import Checkpoints
from dashboard.storage.database import Database
from dashboard.storage.entries import ClockKind, Entry, Head, Request, is_inner
from dashboard.storage.schema import entries, lines, trials
from solver.language import tr

# Letters that Unicode does not take apart into a plain one and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "ŧ": "t", "æ": "ae", "œ": "oe", "þ": "th"}
)


class Logs:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.checkpoints = Checkpoints(database)

    def heads(self) -> dict[str, Head]:
        """Of every line, oldest first."""
        with self._database.reading() as connection:
            rows = connection.execute(
                select(lines.c.key, lines.c.epoch, lines.c.head).order_by(lines.c.created_at, lines.c.key)
            )
            return {key: Head(epoch, head) for key, epoch, head in rows}

    def create(
        self, name: str, base: dict[str, Any], clock: ClockKind, first: Sequence[Entry], request: Request | None
    ) -> str:
        """Returns the new line's key, which is made from its name."""
        with self._database.reading() as connection:
            if request and (made := connection.scalar(select(lines.c.key).where(lines.c.request_key == request.key))):
                return str(made)
        stem, taken = _slug(name), self.heads()
        key = next(key for n in count(1) if (key := stem if n == 1 else f"{stem}-{n}") not in taken)
        row = {
            "base": json.dumps(base),
            "clock": clock,
            "opening": len(first),
            "head": len(first),
            "epoch": uuid.uuid4().hex,
        }
        try:
            with self._database.writing() as connection:
                connection.execute(
                    insert(lines).values(key=key, created_at=datetime.now(), request_key=request and request.key, **row)
                )
                _insert(connection, key, 0, first, None)
        except exc.IntegrityError:
            raise Conflict(
                tr("A line of this name was made at the same moment. Look for it on the Plant page.")
            ) from None
        return key

    def base(self, line: str) -> tuple[dict[str, Any], ClockKind]:
        with self._database.reading() as connection:
            row = connection.execute(select(lines.c.base, lines.c.clock).where(lines.c.key == line)).first()
        if row is None:
            raise Missing(tr("There is no such line. Choose one on the Plant page."))
        return json.loads(row.base), row.clock

    def opening(self, line: str) -> list[Entry]:
        with self._database.reading() as connection:
            last = connection.scalar(select(lines.c.opening).where(lines.c.key == line))
        return self.between(line, 0, last or 0)

    def append(self, line: str, after: Head, new: Sequence[Entry], request: Request | None) -> bool:
        """False, with nothing written, if the log has moved on since `after`."""
        unmoved = (lines.c.key == line) & (lines.c.head == after.number) & (lines.c.epoch == after.epoch)
        with self._database.writing() as connection:
            if not connection.execute(update(lines).where(unmoved).values(head=after.number + len(new))).rowcount:
                return False
            _insert(connection, line, after.number, new, request)
        return True

    def recorded_by(self, line: str, request: Request) -> list[int]:
        """The numbers of the entries that this request has already made."""
        query = select(entries.c.number, entries.c.request_key, entries.c.request_digest).where(entries.c.line == line)
        with self._database.reading() as connection:
            if (first := connection.execute(query.where(entries.c.request_key == request.key)).first()) is None:
                return []
            after = connection.execute(
                query.where(entries.c.number > first.number).order_by(entries.c.number).limit(100)
            )
            rest = list(
                takewhile(lambda row: not row.request_key and row.request_digest == request.digest, after.all())
            )
        if first.request_digest != request.digest:
            raise Conflict(tr("This key was already used for something else. Send a new key with each new event."))
        return [row.number for row in (first, *rest)]

    def between(self, line: str, after: int, upto: int) -> list[Entry]:
        """Every entry, packed or not. Ask for a page at a time."""
        with self._database.reading() as connection:
            loose = map(_entry, connection.execute(_rows(line, after + 1, upto)).all())
            return sorted([*loose, *packs.packed_entries(connection, line, after + 1, upto)], key=lambda e: e.number)

    def marks(self, line: str, upto: int) -> list[Entry]:
        """The entries that are no events."""
        with self._database.reading() as connection:
            return [_entry(row) for row in connection.execute(_rows(line, 1, upto).where(entries.c.kind != "event"))]

    def events(self, line: str, first: int, upto: int, undone: Collection[int]) -> list[Entry]:
        """The entries that are events, less the inner counts. Those at either end or beside an undone entry stay."""
        found: dict[int, Entry] = {}
        needed = {first, upto, *(number + step for number in undone for step in (-1, 0, 1))}
        with self._database.reading() as connection:
            query = _rows(line, first, upto).where(entries.c.kind == "event").execution_options(yield_per=2000)
            rows = ((row.number, row, orjson.loads(row.body)) for row in connection.execute(query))
            end: tuple[int, Any, Any] = (-1, None, {})
            for ((earlier, _, before), (number, row, body)), (_, (later, _, after)) in pairwise(
                pairwise(chain([end], rows, [end]))
            ):
                if (
                    number in needed
                    or (earlier, later) != (number - 1, number + 1)
                    or not is_inner(before, body, after)
                ):
                    found[number] = _entry(row)
            for number in needed - found.keys():
                if first <= number <= upto:
                    found |= {entry.number: entry for entry in packs.packed_entries(connection, line, number, number)}
        return [found[number] for number in sorted(found)]

    def batches_due(self, line: str) -> int:
        with self._database.reading() as connection:
            waiting = connection.scalar(select(lines.c.head - lines.c.packed).where(lines.c.key == line))
        return max(0, (waiting or 0) - packs.LOOSE) // packs.BATCH

    def pack(self, line: str, most: int | None = None) -> None:
        """Packs what is due, a batch at a time so that others can write in between."""
        for _ in range(self.batches_due(line))[:most]:
            with self._database.writing() as connection:
                packs.pack_a_batch(connection, line)

    def pack_after(self, line: str, before: int, after: int) -> None:
        """After a write that took the head from one number to the other: packs a little, if that filled a batch."""
        if before // packs.BATCH != after // packs.BATCH:
            self.pack(line, most=10)

    def trials(self, line: str) -> dict[str, str]:
        """Each saved trial's events, as JSON, by name."""
        query = select(trials.c.name, trials.c.events).where(trials.c.line == line).order_by(trials.c.name)
        with self._database.reading() as connection:
            return {row.name: row.events for row in connection.execute(query)}

    def save_trial(self, line: str, name: str, events: str, who: str) -> None:
        if self.trials(line).get(name) != events:
            try:
                with self._database.writing() as connection:
                    connection.execute(insert(trials).values(line=line, name=name, events=events, who=who))
            except exc.IntegrityError:
                raise Conflict(
                    tr("A trial of this name is already saved. Choose another name, or delete that one.")
                ) from None

    def delete_trial(self, line: str, name: str) -> None:
        with self._database.writing() as connection:
            connection.execute(delete(trials).where(trials.c.line == line, trials.c.name == name))


def _slug(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).casefold().translate(_PLAIN_LETTERS).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain)[:60].strip("-") or "line"


def _rows(line: str, first: int, last: int) -> Select[Any]:
    columns = (entries.c[name] for name in ("number", "kind", "body", "effect", "who", "recorded_at"))
    continues = (entries.c.request_key.is_(None) & entries.c.request_digest.is_not(None)).label("continues")
    return (
        select(*columns, continues)
        .where(entries.c.line == line, entries.c.number.between(first, last))
        .order_by(entries.c.number)
    )


def _entry(row: Row[Any]) -> Entry:
    body, effect = json.loads(row.body), json.loads(row.effect)
    return Entry(row.kind, body, row.who, effect, row.number, row.recorded_at, bool(row.continues))


def _insert(connection: Connection, line: str, after: int, new: Sequence[Entry], request: Request | None) -> None:
    rows = [
        {
            "line": line,
            "number": number,
            "kind": entry.kind,
            "body": json.dumps(entry.body),
            "effect": json.dumps(entry.effect),
            "who": entry.who,
            "recorded_at": entry.recorded_at,
            "request_key": request.key if request and number == after + 1 else None,
            "request_digest": request and request.digest,
        }
        for number, entry in enumerate(new, after + 1)
    ]
    if rows:
        connection.execute(insert(entries), rows)
