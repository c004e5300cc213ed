"""Opens and upgrades the database, and hands out its transactions."""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, exc, inspect, make_url
from sqlalchemy.dialects import postgresql, sqlite

from dashboard.errors import Trouble
from dashboard.storage.database_file import keep_private, warn_of_risks
from dashboard.storage.faults import Damaged, NoAnswer, in_plain_words
from dashboard.storage.vault import KEY_FILE, Vault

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
    def __init__(self, url: URL, *, patient: bool = False, data_dir: Path | None = None) -> None:
        """Unless `patient`, as a restore must be, PostgreSQL is given up on when it is silent for some seconds.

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
        if self.file:
            warn_of_risks(self.file)
            keep_private(self.file)
        self.engine = _sqlite_engine(url) if self.file else _postgres_engine(url, patient=patient)
        self._is_open = False  # until then, a fault goes to the one who opens it and not to the log
        try:
            self._upgrade()
        except BaseException:
            self.close()
            raise
        self._is_open = True

    def close(self) -> None:
        self.engine.dispose()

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
            raise Trouble(str(silent))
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

    def _upgrade(self) -> None:
        config = Config()
        config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
        scripts = ScriptDirectory.from_config(config)
        with self.reading() as connection:
            if self.file and connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
                raise Damaged
            if not self.file and (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
                raise Trouble(
                    f"This database has the encoding {encoding}, which cannot hold every name. Make one with: "
                    "createdb --encoding=UTF8 --template=template0 NAME"
                )
            version = MigrationContext.configure(connection).get_current_revision()
            if version is None and inspect(connection).get_table_names():
                raise Trouble("This database holds another program's tables. Give Taktboard an empty one.")
        if version and version not in {script.revision for script in scripts.walk_revisions()}:
            raise Trouble(
                "This database is from a newer version of Taktboard. It was left as it is. Upgrade Taktboard."
            )
        if version != scripts.get_current_head():
            with self.writing() as connection:
                config.attributes["connection"] = connection
                command.upgrade(config, "head")
        if self.file:
            with self._plain_faults(), self.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")  # readers never wait for a writer


def put(connection: Connection, table: Table, **row: Any) -> None:
    """Adds the row, or replaces the one with its primary key."""
    dialect: Any = sqlite if connection.dialect.name == "sqlite" else postgresql
    statement = dialect.insert(table).values(row)
    connection.execute(statement.on_conflict_do_update(index_elements=list(table.primary_key), set_=row))


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(url, connect_args={"timeout": BUSY_SECONDS}, max_overflow=-1, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, _record: Any) -> None:
        connection.isolation_level = (
            None  # transactions are begun by hand: the driver would leave reads and DDL outside
        )
        connection.execute("PRAGMA synchronous=FULL")
        connection.execute("PRAGMA foreign_keys=ON")
        connection.execute("PRAGMA journal_size_limit=16777216")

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
