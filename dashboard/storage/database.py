"""Opens and upgrades the database, and turns its faults into plain messages."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Table, create_engine, event, exc, inspect, make_url
from sqlalchemy.dialects import postgresql, sqlite

from dashboard.errors import Trouble

BUSY_SECONDS = 5.0
_FAULTS = {
    ("is full", "no space", "disk i/o"): "The database's disk is full or failing. Free some space and try again.",
    ("is locked", "lock timeout"): "Another program has locked the database. Close that program and try again.",
    ("readonly", "unable to open"): "The database cannot be written. Check the permissions of its folder.",
}


class Damaged(Trouble):
    def __init__(self) -> None:
        super().__init__(
            "The database is damaged. It was left as it is. Bring back a backup with: taktboard restore FILE"
        )


def database_url(data_dir: Path | None, url: str | None) -> URL:
    if url is None:
        folder = data_dir or user_data_path("taktboard", appauthor=False)
        try:
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        except OSError as error:
            raise Trouble(
                f"The data folder {folder} cannot be made ({error.strerror}). Choose another with --data-dir."
            ) from None
        return file_url(folder / "taktboard.db")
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


class Database:
    def __init__(self, url: URL) -> None:
        self.file = Path(str(url.database)) if url.drivername == "sqlite" else None
        timeouts = (
            {"timeout": BUSY_SECONDS}
            if self.file
            else {"connect_timeout": 10, "options": f"-c lock_timeout={BUSY_SECONDS * 1000:.0f}"}
        )
        try:
            self.engine = create_engine(url, connect_args=timeouts, pool_pre_ping=not self.file, max_overflow=50)
        except ImportError:
            raise Trouble('PostgreSQL needs its driver. Install it with: pip install "psycopg[binary]"') from None
        if self.file:
            event.listen(self.engine, "connect", _prepare_sqlite)
        try:
            self._upgrade()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Sees one unchanging state throughout."""
        with _plain_faults(), self.engine.connect() as connection:
            connection.exec_driver_sql("BEGIN" if self.file else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All or nothing, and on disk when the block ends."""
        with _plain_faults(), self.engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def _upgrade(self) -> None:
        config = Config()
        config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
        scripts = ScriptDirectory.from_config(config)
        with self.reading() as connection:
            if self.file and connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() != "ok":
                raise Damaged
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
            with _plain_faults(), self.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")  # readers never wait for a writer


def put(connection: Connection, table: Table, **row: Any) -> None:
    """Adds the row, or replaces the one with its primary key."""
    dialect: Any = sqlite if connection.dialect.name == "sqlite" else postgresql
    statement = dialect.insert(table).values(row)
    connection.execute(statement.on_conflict_do_update(index_elements=list(table.primary_key), set_=row))


def _prepare_sqlite(connection: Any, _record: Any) -> None:
    connection.isolation_level = None  # transactions are begun by hand: the driver would leave reads and DDL outside
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA foreign_keys=ON")


@contextmanager
def _plain_faults() -> Iterator[None]:
    try:
        yield
    except exc.IntegrityError:
        raise
    except exc.DBAPIError as error:
        said = str(error.orig).strip().partition("\n")[0]
        if "malformed" in said or "not a database" in said:
            raise Damaged from None
        known = (text for signs, text in _FAULTS.items() if any(sign in said.lower() for sign in signs))
        advice = next(known, f"The database did not answer ({said}). Check that it is running, and try again.")
        raise Trouble(f"{advice} Nothing that was confirmed is lost.") from None
