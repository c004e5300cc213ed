"""Lines, their logs, and their saved trials."""

import json
import re
import unicodedata
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, delete, exc, insert, select, update

from dashboard.errors import Conflict, Missing
from dashboard.storage.database import Database
from dashboard.storage.schema import entries, lines, trials

Kind = Literal["event", "undo", "clock", "restart", "lock", "archive"]
Clock = Literal["real", "own", "story"]


class Head(NamedTuple):
    epoch: str
    number: int


class Request(NamedTuple):
    """Identifies one request, so that sending it again records nothing. `digest` stands for its content."""

    key: str
    digest: str


@dataclass(frozen=True)
class Entry:
    kind: Kind
    body: dict[str, Any]
    who: str
    effect: dict[str, Any] = field(default_factory=dict)
    number: int = 0
    recorded_at: datetime = field(default_factory=datetime.now)


class Logs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def heads(self) -> dict[str, Head]:
        """Of every line, oldest first."""
        with self._database.reading() as connection:
            rows = connection.execute(
                select(lines.c.key, lines.c.epoch, lines.c.head).order_by(lines.c.created_at, lines.c.key)
            )
            return {key: Head(epoch, head) for key, epoch, head in rows}

    def create(
        self, name: str, base: dict[str, Any], clock: Clock, first: Sequence[Entry], request: Request | None
    ) -> str:
        """Returns the new line's key, which is made from its name."""
        with self._database.reading() as connection:
            if request and (made := connection.scalar(select(lines.c.key).where(lines.c.request_key == request.key))):
                return str(made)
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
        stem, taken = re.sub(r"[^a-z0-9]+", "-", plain)[:60].strip("-") or "line", self.heads()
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
            raise Conflict("A line of this name was made at the same moment. Look for it on the Plant page.") from None
        return key

    def base(self, line: str) -> tuple[dict[str, Any], Clock]:
        with self._database.reading() as connection:
            row = connection.execute(select(lines.c.base, lines.c.clock).where(lines.c.key == line)).first()
        if row is None:
            raise Missing("There is no such line. Choose one on the Plant page.")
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

    def recorded_by(self, line: str, request: Request) -> int | None:
        """The number of the first entry that this request has already made."""
        query = select(entries.c.number, entries.c.request_digest)
        with self._database.reading() as connection:
            row = connection.execute(query.where(entries.c.line == line, entries.c.request_key == request.key)).first()
        if row and row.request_digest != request.digest:
            raise Conflict("This key was already used for something else. Send a new key with each new event.")
        return int(row.number) if row else None

    def between(self, line: str, after: int, upto: int) -> list[Entry]:
        query = select(entries).where(entries.c.line == line, entries.c.number.between(after + 1, upto))
        with self._database.reading() as connection:
            rows = connection.execute(query.order_by(entries.c.number))
            return [
                Entry(r.kind, json.loads(r.body), r.who, json.loads(r.effect), r.number, r.recorded_at) for r in rows
            ]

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
                    "A trial of this name is already saved. Choose another name, or delete that one."
                ) from None

    def delete_trial(self, line: str, name: str) -> None:
        with self._database.writing() as connection:
            connection.execute(delete(trials).where(trials.c.line == line, trials.c.name == name))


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
