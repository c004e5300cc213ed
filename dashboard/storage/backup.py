"""A backup is one SQLite file, whichever database it came from, and can be restored into either kind."""

import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from sqlalchemy import URL, delete, insert, select, update

from dashboard.errors import Trouble
from dashboard.storage.database import Damaged, Database, file_url
from dashboard.storage.schema import lines, metadata


def back_up(database: Database, target: Path) -> None:
    """Safe while the server runs. The file appears only once it is whole."""
    if target.exists():
        raise Trouble(f"{target} exists, and a backup never overwrites. Choose another name.")
    with _plain_file_faults(), tempfile.TemporaryDirectory(dir=target.parent) as folder:
        with closing(Database(file_url(Path(folder, "backup.db")))) as copy:
            _copy(database, copy)
        Path(folder, "backup.db").chmod(0o600)
        Path(folder, "backup.db").replace(target)


def restore(source: Path, url: URL) -> Path | None:
    """Replaces everything in the database. Returns where what it held before was kept, if it held anything."""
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
                database = Database(url)
            except Damaged:
                for suffix in ("", "-wal", "-shm"):
                    if (old := Path(f"{url.database}{suffix}")).exists():
                        shutil.move(old, f"{kept}{suffix}")
                database = Database(url)
            with closing(database):
                with database.reading() as connection:
                    used = any(connection.execute(select(table).limit(1)).first() for table in metadata.sorted_tables)
                if used:
                    back_up(database, kept)
                _copy(backup, database)
    return kept if kept.exists() else None


def _copy(source: Database, target: Database) -> None:
    with source.reading() as reader, target.writing() as writer:
        for table in reversed(metadata.sorted_tables):
            writer.execute(delete(table))
        for table in metadata.sorted_tables:
            for rows in reader.execute(select(table)).mappings().partitions(500):
                writer.execute(insert(table), [dict(row) for row in rows])
        writer.execute(update(lines).values(epoch=uuid.uuid4().hex))  # tells a running server to read the logs anew


@contextmanager
def _plain_file_faults() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Trouble(
            f"{error.filename or 'The file'}: {error.strerror}. Check the name, the permissions and the free space."
        ) from None
