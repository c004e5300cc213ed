"""The database's secrets: sealing those that are still plain, and naming those that are lost."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from sqlalchemy import Column, Connection, Row, select, update

from dashboard.storage.database import Database
from dashboard.storage.schema import receivers, secrets, sources
from dashboard.storage.vault import Vault, is_sealed

NO_SECRET = "{}"
OPCUA_IDENTITY = "opcua_client"


class _Place(NamedTuple):
    column: Column[str]
    named: Callable[[Row[Any]], str | None]  # for a person; None for a row that is not for the vault


_PLACES = (
    _Place(sources.c.secret, lambda row: f"the password or key of the source of {row.machine} on line {row.line}"),
    _Place(receivers.c.secret, lambda row: f"the address of the receiver of alerts called {row.name}"),
    _Place(
        secrets.c.value,
        lambda row: "the trust of OPC UA servers in Taktboard's certificate" if row.name == OPCUA_IDENTITY else None,
    ),
)


def _stored(connection: Connection) -> Iterator[tuple[Column[str], str, str]]:
    """Each secret's column, stored text and name."""
    for column, named in _PLACES:
        for row in connection.execute(select(column.table)).all():
            if (text := getattr(row, column.name)) != NO_SECRET and (name := named(row)):
                yield column, text, name


def seal_plain_secrets(database: Database, vault: Vault) -> None:
    """Those that version 0.2 stored. An SQLite file is then rewritten, so that no trace of them stays in it."""
    with database.reading() as connection:
        plain = [(column, text) for column, text, _ in _stored(connection) if not is_sealed(text)]
    if plain:
        with database.writing() as connection:
            for column, text in plain:
                connection.execute(update(column.table).where(column == text).values({column: vault.sealed(text)}))
        database.shrink()


def lost_secrets(database: Database) -> list[str]:
    """The names of those that its key does not open."""
    with database.reading() as connection:
        return [name for _, text, name in _stored(connection) if database.vault.opened(text) is None]
