"""Copying a database into a private SQLite file, in the revision that it has."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    MetaData,
    NullPool,
    Select,
    Table,
    create_engine,
    exc,
    insert,
    select,
)

from dashboard.errors import Trouble
from dashboard.storage.database_file import keep_private
from dashboard.storage.faults import Unreadable
from dashboard.storage.revisions import migrate
from dashboard.storage.schema import checkpoints
from solver.language import tr

UNFINISHED = "unfinished-backup-"
_WITH_PLAIN_PASSWORDS = "0002"


@contextmanager
def new_file(target: Path) -> Iterator[Path]:
    """Gives an empty file to write to. It becomes `target` only once it is whole."""
    if target.exists():
        raise Trouble(f"{target} exists, and a backup never overwrites. Choose another name.")
    with (
        plain_file_faults(target),
        tempfile.TemporaryDirectory(prefix=UNFINISHED, dir=target.parent, ignore_cleanup_errors=True) as folder,
    ):
        keep_private(file := Path(folder, "backup.db"))
        yield file
        file.replace(target)
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)  # so that the new name outlasts a power cut
        finally:
            os.close(descriptor)


def copy_as_it_is(reader: Connection, revision: str, target: Path) -> None:
    """The version of Taktboard that wrote the database can open the file, and restore it."""
    with new_file(target) as file:
        try:
            if reader.dialect.name == "sqlite":
                _copy_pages(reader, file)
            else:
                _copy_tables(reader, revision, file)
        except (sqlite3.Error, exc.DBAPIError) as error:
            if not isinstance(cause := getattr(error, "orig", error), sqlite3.Error):
                raise
            raise Trouble(
                tr("{file} cannot be written ({reason}). Check the free space.", file=target, reason=cause)
            ) from None


def privacy_warning(revision: str | None) -> str:
    """To follow a sentence that names a copy in this revision."""
    if revision != _WITH_PLAIN_PASSWORDS:
        return ""
    return " It holds any passwords of machines in the clear. Keep it private, and delete it once you do not need it."


def copy_rows(reader: Connection, query: Select[Any], writer: Connection, table: Table) -> None:
    try:
        for rows in batches(reader, query, table):
            writer.execute(insert(table), rows)
    except exc.IntegrityError:
        raise Unreadable(table.name) from None


def batches(reader: Connection, query: Select[Any], table: Table) -> Iterator[list[dict[str, Any]]]:
    """The rows, some hundreds at a time. A refusal names the column whose value cannot be read."""
    try:
        yield from _read(reader, query)
    except Unreadable:
        column = next((each.name for each in query.selected_columns if not _is_readable(reader, each)), None)
        raise Unreadable(table.name, column) from None


@contextmanager
def plain_file_faults(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        name = error.filename if error.filename and UNFINISHED not in str(error.filename) else file
        raise Trouble(
            tr(
                "{file}: {reason}. Check the name, the permissions and the free space.",
                file=name,
                reason=error.strerror,
            )
        ) from None


def _copy_pages(reader: Connection, file: Path) -> None:
    source = reader.connection.driver_connection
    assert source is not None
    with closing(sqlite3.connect(file)) as copy:
        source.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")  # then reading it makes no side files


def _copy_tables(reader: Connection, revision: str, file: Path) -> None:
    theirs, ours = MetaData(), MetaData()
    engine = create_engine(URL.create("sqlite", database=str(file)), poolclass=NullPool, hide_parameters=True)
    with engine.begin() as writer:
        migrate(writer, revision)
        ours.reflect(writer)
        tables = [table for table in ours.sorted_tables if table.name not in ("alembic_version", checkpoints.name)]
        theirs.reflect(reader, only=[table.name for table in tables])
        for table in tables:
            copy_rows(reader, select(theirs.tables[table.name]), writer, table)


def _read(reader: Connection, query: Select[Any]) -> Iterator[list[dict[str, Any]]]:
    try:
        with reader.execute(query.execution_options(yield_per=500)) as result:
            for rows in result.mappings().partitions():
                yield [dict(row) for row in rows]
    except (ValueError, TypeError, exc.DataError):
        raise Unreadable from None
    except exc.OperationalError as error:
        if "decode" in str(error.orig):  # SQLite's text would quote the value, which may be a secret
            raise Unreadable from None
        raise


def _is_readable(reader: Connection, column: ColumnElement[Any]) -> bool:
    try:
        for _ in _read(reader, select(column)):
            pass
    except Unreadable:
        return False
    return True
