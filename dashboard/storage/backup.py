"""A backup is one SQLite file, whichever database it came from, and can be restored into either kind."""

import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import URL, delete, insert, select, update

from dashboard.errors import Trouble
from dashboard.storage.database import Database, file_url, put
from dashboard.storage.faults import Damaged
from dashboard.storage.schema import accounts, checkpoints, lines, metadata, sign_outs, tokens
from dashboard.storage.sealed_columns import lost_secrets, seal_plain_secrets

UNFINISHED = "unfinished-backup-"


class Restored(NamedTuple):
    """`tokens` and `accounts` name who can get in with something that did not work just before."""

    kept: Path | None  # what the database held before, if it held anything
    tokens: list[str]
    accounts: list[str]
    lost: list[str]  # the secrets that this installation's key does not open


def back_up(database: Database, target: Path) -> None:
    """Safe while the server runs. The file appears only once it is whole."""
    if target.exists():
        raise Trouble(f"{target} exists, and a backup never overwrites. Choose another name.")
    with _plain_file_faults(), tempfile.TemporaryDirectory(prefix=UNFINISHED, dir=target.parent) as folder:
        with closing(Database(file_url(Path(folder, "backup.db")))) as copy:
            _copy(database, copy)
            seal_plain_secrets(copy, database.vault)
        Path(folder, "backup.db").replace(target)


def restore(source: Path, url: URL, data_dir: Path | None = None) -> Restored:
    """Replaces everything in the database, except that those who have signed out stay so."""
    with _plain_file_faults(), tempfile.TemporaryDirectory() as folder:
        scratch = Path(shutil.copyfile(source, Path(folder, "backup.db")))  # an older backup is upgraded on a copy
        try:
            if not scratch.stat().st_size:
                raise Damaged
            backup = Database(file_url(scratch))
        except Damaged:
            raise Trouble(f"{source} is damaged or is no Taktboard backup. Nothing was changed. Use another.") from None
        home = Path(str(url.database)).parent if url.drivername == "sqlite" else source.parent
        kept = home / f"before-restore-{datetime.now():%Y%m%d-%H%M%S-%f}.db"
        with closing(backup):
            try:
                database = Database(url, patient=True, data_dir=data_dir)
            except Damaged:
                for suffix in ("", "-wal", "-shm"):
                    if (old := Path(f"{url.database}{suffix}")).exists():
                        shutil.move(old, f"{kept}{suffix}")
                database = Database(url, patient=True, data_dir=data_dir)
            with closing(database):
                with database.reading() as connection:
                    used = any(connection.execute(select(table).limit(1)).first() for table in metadata.sorted_tables)
                if used:
                    back_up(database, kept)
                before, after = _ways_in(database), _ways_in(backup)
                seal_plain_secrets(backup, database.vault)
                _copy(backup, database)
                lost = lost_secrets(database)
    revived = [sorted(name for name, *_ in then - now) for then, now in zip(after, before, strict=True)]
    return Restored(kept if kept.exists() else None, revived[0], revived[1], lost)


def _ways_in(database: Database) -> list[set[tuple[str, ...]]]:
    """The tokens, then the accounts."""
    with database.reading() as connection:
        return [{tuple(row) for row in connection.execute(select(table))} for table in (tokens, accounts)]


def _copy(source: Database, target: Database) -> None:
    with source.reading() as reader, target.writing() as writer:
        copied = [table for table in metadata.sorted_tables if table not in (checkpoints, sign_outs)]
        for table in (checkpoints, *reversed(copied)):
            writer.execute(delete(table))
        for table in copied:
            for rows in reader.execute(select(table).execution_options(yield_per=500)).mappings().partitions():
                writer.execute(insert(table), [dict(row) for row in rows])
        for row in reader.execute(select(sign_outs)).mappings():
            put(writer, sign_outs, **row)
        writer.execute(update(lines).values(epoch=uuid.uuid4().hex))  # tells a running server to read the logs anew


@contextmanager
def _plain_file_faults() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Trouble(
            f"{error.filename or 'The file'}: {error.strerror}. Check the name, the permissions and the free space."
        ) from None
