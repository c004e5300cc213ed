"""Opens the database, and hands out its transactions."""

import logging
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote

from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, exc, inspect, make_url
from sqlalchemy.dialects import postgresql, sqlite

from dashboard.errors import Trouble
from dashboard.storage.database_file import keep_private, warn_of_risks
from dashboard.storage.faults import Damaged, NoAnswer, Replaced, in_plain_words
from dashboard.storage.revisions import known_revisions, migrate, newest_revision, revision_of
from dashboard.storage.server_lock import PostgresLock, Signature, SqliteLock
from dashboard.storage.upgrade import upgrade
from dashboard.storage.vault import KEY_FILE, Vault

Use = Literal["serve", "change", "read", "scratch"]

BUSY_SECONDS = 5.0
_LOG_AGAIN_AFTER = 60.0  # seconds; a gateway meets the same fault every second
_log = logging.getLogger(__name__)


def data_folder(data_dir: Path | None) -> Path:
    folder = data_dir or user_data_path("taktboard", appauthor=False)
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError as error:
        raise Trouble(
            f"The data folder {folder} cannot be made ({error.strerror}). Choose another with --data-dir."
        ) from None
    return folder


def database_url(data_dir: Path | None, url: str | None) -> URL:
    if url is None:
        return file_url(data_folder(data_dir) / "taktboard.db")
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        parsed = None
    if parsed and parsed.get_backend_name() in ("postgres", "postgresql"):
        return parsed.set(drivername="postgresql+psycopg")
    if parsed and parsed.drivername == "sqlite" and parsed.database not in (None, "", ":memory:"):
        return parsed
    raise Trouble("--database takes postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE.")


def file_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path))


def place_of(url: URL) -> str:
    """For a message: without any password."""
    if url.drivername == "sqlite":
        return str(Path(str(url.database)).absolute())
    return URL.create("postgresql", url.username, None, url.host, url.port, url.database).render_as_string()


class Database:
    def __init__(self, url: URL, use: Use = "change", *, patient: bool = False, data_dir: Path | None = None) -> None:
        """Only one process at a time can "serve" a database, while others may "change" it. Both upgrade an older one,
        and keep a copy first. A "scratch" file needs no copy, and to "read" leaves every byte as it is.

        Unless `patient`, as a restore must be, PostgreSQL is given up on when it is silent for some seconds.

        The key of its secrets lies in the file that TAKTBOARD_KEY_FILE names, else beside an SQLite file, else in
        the data folder.
        """
        self.file = Path(str(url.database)) if url.drivername == "sqlite" else None
        folder = self.file.parent if self.file else data_dir or user_data_path("taktboard", appauthor=False)
        self.vault = Vault(Path(os.environ.get("TAKTBOARD_KEY_FILE") or folder / KEY_FILE))
        self.written_at: float | None = None  # by the monotonic clock; None since a fault
        self._fault: Trouble | None = None
        self._logged, self._log_shows_a_fault = ("", 0.0), False
        self._trying_again = threading.RLock()
        self.revision: str | None = None  # None only if it is read, and empty
        self._lock: SqliteLock | PostgresLock | None = None
        self._signature: Signature | None = None
        if self.file and use in ("serve", "change"):
            warn_of_risks(self.file)
            keep_private(self.file)
        self.engine = (
            _sqlite_engine(url, only_reads=use == "read") if self.file else _postgres_engine(url, patient=patient)
        )
        self._is_open = False  # until then, a fault goes to the one who opens it and not to the log
        try:
            self._open(use, data_dir)
        except BaseException:
            self.close()
            raise
        self._is_open = True

    def close(self) -> None:
        self.engine.dispose()
        self._release_lock()

    def keep_serving(self) -> None:
        """For a server to call every few seconds. Raises Replaced if another one has started on this database."""
        if self._signature and (lock := self._lock):
            try:
                with self.reading() as connection:
                    self._signature.check(connection, hold=False)
            except Replaced:
                self.written_at = None
                raise
            lock.renew()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Sees one unchanging state throughout."""
        with self._plain_faults(), self.engine.connect() as connection:
            connection.exec_driver_sql("BEGIN" if self.file else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection
        if isinstance(self._fault, NoAnswer):
            self._recovered()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All or nothing, and on disk when the block ends."""
        with self._plain_faults(), self.engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            if self._signature:
                self._signature.check(connection, hold=True)
            yield connection
        self.written_at = time.monotonic()
        self._recovered()

    def shrink(self) -> None:
        """Gives an SQLite file's unused space back to the disk. PostgreSQL reuses its own."""
        if self.file:
            with self._plain_faults(), self.engine.connect() as connection:
                connection.exec_driver_sql("VACUUM")
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def _plain_faults(self) -> Iterator[None]:
        """While a server does not answer, one thread at a time tries it again, so that the others stay free."""
        silent = self._fault if isinstance(self._fault, NoAnswer) and not self.file else None
        if silent and not self._trying_again.acquire(timeout=0.2):
            raise NoAnswer(silent.said)
        try:
            yield
        except exc.IntegrityError:
            raise
        except exc.DBAPIError as error:
            raise self._noted(in_plain_words(error.orig)) from None
        finally:
            if silent:
                self._trying_again.release()

    def _noted(self, fault: Trouble) -> Trouble:
        said, at = self._logged
        if self._is_open and (str(fault) != said or time.monotonic() - at > _LOG_AGAIN_AFTER):
            self._logged, self._log_shows_a_fault = (str(fault), time.monotonic()), True
            _log.error("%s", fault)
        self._fault, self.written_at = fault, None
        return fault

    def _recovered(self) -> None:
        if self._log_shows_a_fault:
            _log.warning("The database works again.")
        self._fault, self._log_shows_a_fault = None, False

    def _open(self, use: Use, data_dir: Path | None) -> None:
        if use == "serve":
            self._take_lock()
        self.revision = self._checked_revision()
        if use == "read":
            return
        if self.revision is None or (use == "scratch" and self.revision != newest_revision()):
            with self.writing() as connection:
                migrate(connection, newest_revision())
        elif self.revision != newest_revision():
            self._upgrade(self.file.parent if self.file else data_folder(data_dir), has_lock=use == "serve")
        self.revision = newest_revision()
        if self.file:
            with self._plain_faults(), self.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")  # readers never wait for a writer
        if use == "serve":
            with self.writing() as connection:
                self._signature = Signature(connection)

    def _take_lock(self) -> None:
        self._lock = SqliteLock(self.file) if self.file else PostgresLock(self.engine)
        with self._plain_faults():
            if not self._lock.take():
                raise Trouble(
                    f"Another Taktboard is running on {place_of(self.engine.url)}. Nothing was changed. Two servers "
                    "would count every part twice, so stop that one first, or give this one other data."
                )

    def _release_lock(self) -> None:
        lock, self._lock = self._lock, None
        if lock:
            lock.release()

    def _checked_revision(self) -> str | None:
        with self.reading() as connection:
            if self.file and connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
                raise Damaged
            if not self.file and (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
                raise Trouble(
                    f"This database has the encoding {encoding}, which cannot hold every name. Make one with: "
                    "createdb --encoding=UTF8 --template=template0 NAME"
                )
            revision = revision_of(connection)
            if revision is None and inspect(connection).get_table_names():
                raise Trouble("This database holds another program's tables. Give Taktboard an empty one.")
        if revision and revision not in known_revisions():
            raise Trouble(
                "This database is from a newer version of Taktboard. It was left as it is. Upgrade Taktboard."
            )
        return revision

    def _upgrade(self, folder: Path, *, has_lock: bool) -> None:
        if not has_lock:
            self._take_lock()
        with self._plain_faults():
            upgrade(self.engine, folder, self._lock.backend if isinstance(self._lock, PostgresLock) else 0)
        if not has_lock:
            self._release_lock()


def put(connection: Connection, table: Table, **row: Any) -> None:
    """Adds the row, or replaces the one with its primary key."""
    dialect: Any = sqlite if connection.dialect.name == "sqlite" else postgresql
    statement = dialect.insert(table).values(row)
    connection.execute(statement.on_conflict_do_update(index_elements=list(table.primary_key), set_=row))


def _sqlite_engine(url: URL, *, only_reads: bool) -> Engine:
    engine = create_engine(url, connect_args={"timeout": BUSY_SECONDS}, max_overflow=-1, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, _record: Any) -> None:
        connection.isolation_level = (
            None  # transactions are begun by hand: the driver would leave reads and DDL outside
        )
        try:
            connection.execute("PRAGMA synchronous=FULL")
            connection.execute("PRAGMA foreign_keys=ON")
            connection.execute("PRAGMA journal_size_limit=16777216")
            connection.execute(f"PRAGMA query_only={only_reads}")
        except sqlite3.Error:
            connection.close()  # Windows cannot move a damaged file aside while it is open
            raise

    # An ordinary connection would fold this file into the database when it closes. A read-only one would leave a new
    # one behind where there was none.
    if only_reads and Path(f"{Path(str(url.database)).resolve()}-wal").exists():
        address = f"file:{quote(os.fsencode(str(url.database)), safe='')}?mode=ro"
        event.listen(engine, "do_connect", lambda _, __, ___, named: sqlite3.connect(address, uri=True, **named))

    return engine


def _postgres_engine(url: URL, *, patient: bool) -> Engine:
    try:
        from dashboard.storage.postgres import ImpatientConnection
    except ImportError:
        raise Trouble('PostgreSQL needs its driver. Install it with: pip install "psycopg[binary]"') from None
    options = {"connect_timeout": 5, "client_encoding": "utf8", "options": f"-c lock_timeout={BUSY_SECONDS * 1000:.0f}"}
    engine = create_engine(url, connect_args=options, pool_pre_ping=True, max_overflow=60, hide_parameters=True)
    if not patient:
        event.listen(engine, "do_connect", lambda _, __, given, named: ImpatientConnection.connect(*given, **named))
    return engine
