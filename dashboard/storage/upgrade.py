"""Upgrading a database that an older version wrote, so that the upgrade can be taken back."""

import logging
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, Engine, exc, text

from dashboard.errors import Trouble
from dashboard.storage import server_lock
from dashboard.storage.copies import copy_as_it_is, privacy_warning
from dashboard.storage.database_file import give_to_owner_of
from dashboard.storage.revisions import migrate, newest_revision, revision_of

# Tools such as psql and pg_dump give their name. Taktboard gives none, unless its URL or PGAPPNAME does.
_OTHER_SESSIONS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND usesysid IS NOT NULL "
    "AND pid NOT IN (pg_backend_pid(), :own) AND application_name IN ('', current_setting('application_name'))"
)
_log = logging.getLogger(__name__)


def upgrade(engine: Engine, folder: Path, own_backend: int) -> None:
    """Keeps a copy in `folder` first. The caller holds the server's lock, in PostgreSQL on `own_backend`.

    A server of version 0.1 or 0.2 takes no lock, and is known by its open connections.
    """
    is_sqlite = engine.dialect.name == "sqlite"
    engine.dispose()  # its own idle connections would count as another program's
    with engine.connect() as connection:
        try:
            if not (_has_the_file_alone(connection) if is_sqlite else _is_the_only_session(connection, own_backend)):
                raise Trouble(
                    "This database needs an upgrade, but another program has it open, probably a server of the older "
                    "version. Nothing was changed. Stop that server and try again, or use its version's commands."
                )
            if not is_sqlite:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            if (revision := revision_of(connection)) and revision != newest_revision():
                copy = _keep_a_copy(connection, revision, folder)
                if is_sqlite:
                    give_to_owner_of(Path(str(engine.url.database)), copy)
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                _migrate(connection, copy)
                connection.commit()
        finally:
            connection.invalidate()  # which ends SQLite's exclusive hold on the file


def _has_the_file_alone(connection: Connection) -> bool:
    """And from then on, until the connection ends."""
    try:
        connection.exec_driver_sql(f"PRAGMA busy_timeout={server_lock.GRACE_SECONDS * 1000:.0f}")
        connection.exec_driver_sql("PRAGMA locking_mode=EXCLUSIVE")
        connection.exec_driver_sql("BEGIN EXCLUSIVE")
    except exc.OperationalError as error:
        if "is locked" in str(error.orig):
            return False
        raise
    connection.commit()
    return True


def _is_the_only_session(connection: Connection, own_backend: int) -> bool:
    ends = time.monotonic() + server_lock.GRACE_SECONDS
    while True:
        others = connection.scalar(_OTHER_SESSIONS, {"own": own_backend})
        connection.rollback()  # within a transaction the list stays as it was
        if not others or time.monotonic() >= ends:
            return not others
        time.sleep(0.1)


def _keep_a_copy(connection: Connection, revision: str, folder: Path) -> Path:
    copy = folder.absolute() / f"before-upgrade-{revision}-{datetime.now():%Y%m%d-%H%M%S-%f}.db"
    try:
        copy_as_it_is(connection, revision, copy)
    except Trouble as trouble:
        raise Trouble(f"The database was not upgraded, because no copy of it could be kept. {trouble}") from None
    _log.warning(
        "Upgrading the database. A copy is kept in %s for the older version to restore.%s",
        copy,
        privacy_warning(revision),
    )
    return copy


def _migrate(connection: Connection, copy: Path) -> None:
    try:
        migrate(connection, newest_revision())
    except Exception as error:
        with suppress(OSError):
            copy.unlink()  # nothing has changed, and a service that restarts would fill the disk with copies
        if isinstance(error, exc.OperationalError | exc.ProgrammingError):
            raise
        _log.exception("The upgrade failed.")
        raise Trouble(
            "The database cannot be upgraded, and was left as it is. Go on with the older version, and report the "
            "fault that the log shows."
        ) from None
