"""Sources, their checkpoints and their machines' stops in the database."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError
from sqlalchemy import ColumnElement, Table, delete, select, update

from dashboard.signals.link import Link, SourceKey, SourceMemory
from dashboard.signals.settings import SECRETS, Source
from dashboard.signals.tracker import MachineStop
from dashboard.storage import NO_SECRET, Database, put, secrets, sources, stops

_CHECKPOINT = TypeAdapter(SourceMemory)


class Stored(NamedTuple):
    key: SourceKey
    source: Source
    checkpoint: SourceMemory
    who: str
    secret_lost: bool = False  # the key that it was sealed with is gone


class SourceStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> Iterator[Stored]:
        with self._database.reading() as connection:
            rows = connection.execute(select(sources)).all()
        for row in rows:
            secret, settings = self._database.vault.opened(row.secret), json.loads(row.settings)
            if secret is None:
                settings.pop("client_certificate", None)  # of no use without its key
            source = Source.model_validate(settings | json.loads(secret or NO_SECRET))
            try:
                checkpoint = _CHECKPOINT.validate_json(row.checkpoint)
            except ValidationError:  # the counter's next reading becomes a starting point
                checkpoint = SourceMemory()
            yield Stored(SourceKey(row.line, row.machine, row.unit), source, checkpoint, row.who, secret is None)

    def put(self, stored: Stored) -> None:
        secret = json.dumps(stored.source.model_dump(include=SECRETS, exclude_defaults=True))
        row = {
            "settings": json.dumps(stored.source.public()),
            "secret": secret if secret == NO_SECRET else self._database.vault.sealed(secret),
            "checkpoint": _CHECKPOINT.dump_json(stored.checkpoint).decode(),
        }
        with self._database.writing() as connection:
            put(connection, sources, **stored.key._asdict(), **row, who=stored.who)

    def delete(self, key: SourceKey) -> None:
        """Its machine's stops stay, as part of past shifts."""
        with self._database.writing() as connection:
            connection.execute(delete(sources).where(_of(sources, key)))

    def save(self, links: Sequence[Link]) -> None:
        """Their checkpoints, and the stops that have ended, all at once."""
        if not links:
            return
        taken = []
        for link in links:
            with link.lock:
                link.unsaved = False
                taken.append((link, _CHECKPOINT.dump_json(link.checkpoint).decode(), list(link.tracker.stops)))
        with self._database.writing() as connection:
            for link, checkpoint, ended in taken:
                connection.execute(update(sources).where(_of(sources, link.key)).values(checkpoint=checkpoint))
                for since, until, kind in ended:
                    put(connection, stops, **link.key._asdict(), since=round(since), until=round(until), kind=kind)
        for link, _, ended in taken:
            with link.lock:
                del link.tracker.stops[: len(ended)]

    def stops(self, line: str, since: float, until: float) -> list[tuple[SourceKey, MachineStop]]:
        """Those that overlap this time."""
        overlapping = select(stops).where(stops.c.line == line, stops.c.until > int(since), stops.c.since < int(until))
        with self._database.reading() as connection:
            rows = connection.execute(overlapping)
            return [
                (SourceKey(line, row.machine, row.unit), MachineStop(row.since, row.until, row.kind)) for row in rows
            ]

    def secret(self, name: str, make: Callable[[], dict[str, str]]) -> dict[str, str]:
        """Made on first use, and anew if its key is gone."""
        vault = self._database.vault
        with self._database.writing() as connection:
            stored = connection.scalar(select(secrets.c.value).where(secrets.c.name == name))
            if (value := stored and vault.opened(stored)) is None:
                put(connection, secrets, name=name, value=vault.sealed(value := json.dumps(make())))
        found: dict[str, str] = json.loads(value)
        return found


def _of(table: Table, key: SourceKey) -> ColumnElement[Any]:
    return (table.c.line == key.line) & (table.c.machine == key.machine) & (table.c.unit == key.unit)
