"""A backup is one SQLite file, whichever database it came from, and can be restored into either kind."""

import shutil
import tempfile
import uuid
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import URL, ColumnElement, Table, delete, exists, select, true, update

from dashboard.errors import Trouble
from dashboard.storage.copies import batches, copy_as_it_is, copy_rows, new_file, plain_file_faults
from dashboard.storage.database import Database, file_url, put
from dashboard.storage.faults import Damaged, Unreadable
from dashboard.storage.revisions import newest_revision
from dashboard.storage.schema import accounts, checkpoints, lines, metadata, remembered, sign_outs, tokens
from dashboard.storage.sealed_columns import lost_secrets, seal_plain_secrets
from dashboard.storage.server_lock import IS_SIGNATURE, SqliteLock


class Restored(NamedTuple):
    """`tokens` and `accounts` name who can get in with something that did not work just before."""

    kept: Path | None  # what the database held before, if it held anything
    tokens: list[str]
    accounts: list[str]
    lost: list[str]  # the secrets that this installation's key does not open


def back_up(database: Database, target: Path) -> None:
    """Safe while the server runs. The file has the database's revision, and appears only once it is whole."""
    if database.revision is None:
        raise Trouble("This database is empty, so there is nothing to back up. Check --data-dir or --database.")
    if database.revision != newest_revision():
        with database.reading() as reader:
            copy_as_it_is(reader, database.revision, target)
        return
    with new_file(target) as file, closing(Database(file_url(file), "scratch")) as copy:
        _copy(database, copy)
        seal_plain_secrets(copy, database.vault)


def restore(source: Path, url: URL, data_dir: Path | None = None) -> Restored:
    """Replaces everything in the database, except that those who have signed out stay so."""
    home = Path(str(url.database)).parent if url.drivername == "sqlite" else source.parent
    kept = home / f"before-restore-{datetime.now():%Y%m%d-%H%M%S-%f}.db"
    with (
        plain_file_faults(source),
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        closing(_upgraded_copy(source, Path(folder, "backup.db"))) as backup,
        closing(_open_target(url, data_dir, kept)) as database,
    ):
        _keep(database, kept)
        before, after = _ways_in(database), _ways_in(backup)
        seal_plain_secrets(backup, database.vault)
        _copy(backup, database)
        lost = lost_secrets(database)
    revived = [sorted(name for name, *_ in then - now) for then, now in zip(after, before, strict=True)]
    return Restored(kept if kept.exists() else None, revived[0], revived[1], lost)


def _upgraded_copy(source: Path, scratch: Path) -> Database:
    shutil.copyfile(source, scratch)
    with suppress(Damaged):
        if scratch.stat().st_size:
            return Database(file_url(scratch), "scratch")
    raise Trouble(f"{source} is damaged or is no Taktboard backup. Nothing was changed. Use another.")


def _open_target(url: URL, data_dir: Path | None, kept: Path) -> Database:
    """A damaged file is moved to `kept`, and an empty database takes its place."""
    with suppress(Damaged):
        return Database(url, patient=True, data_dir=data_dir)
    if not (lock := SqliteLock(Path(str(url.database)))).take():
        raise Trouble("The database is damaged, and a server is running on it. Stop the server, then restore.")
    try:
        for suffix in ("", "-wal", "-shm"):
            if (old := Path(f"{url.database}{suffix}")).exists():
                old.rename(f"{kept}{suffix}")
    finally:
        lock.release()
    return Database(url, patient=True, data_dir=data_dir)


def _keep(database: Database, kept: Path) -> None:
    """What the database holds, if anything. A value that cannot be read must not stand in the way of its mend."""
    with database.reading() as reader:
        if not any(reader.scalar(select(exists().select_from(table))) for table in metadata.sorted_tables):
            return
    try:
        back_up(database, kept)
    except Unreadable:
        with database.reading() as reader:
            copy_as_it_is(reader, newest_revision(), kept)


def _ways_in(database: Database) -> list[set[tuple[str, ...]]]:
    """The tokens, then the accounts."""
    with database.reading() as connection:
        return [{tuple(row) for row in connection.execute(select(table))} for table in (tokens, accounts)]


def _copy(source: Database, target: Database) -> None:
    with source.reading() as reader, target.writing() as writer:
        copied = [table for table in metadata.sorted_tables if table not in (checkpoints, sign_outs)]
        for table in (checkpoints, *reversed(copied)):
            writer.execute(delete(table).where(_is_copied(table)))
        for table in copied:
            copy_rows(reader, select(table).where(_is_copied(table)), writer, table)
        for rows in batches(reader, select(sign_outs), sign_outs):
            for row in rows:
                put(writer, sign_outs, **row)
        writer.execute(update(lines).values(epoch=uuid.uuid4().hex))  # tells a running server to read the logs anew


def _is_copied(table: Table) -> ColumnElement[bool]:
    return ~IS_SIGNATURE if table is remembered else true()
