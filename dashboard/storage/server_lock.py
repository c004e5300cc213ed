"""One server to a database: a second one would count every part again.

A lock keeps the second one out, and ends with its process. It can also be lost, with a connection to PostgreSQL or
with a deleted file. So a server also signs the database, and writes only while the signature is its own.
"""

import json
import time
import uuid
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import Connection, Engine, exc, insert, select, update

from dashboard.errors import Trouble
from dashboard.storage.database_file import give_to_owner_of
from dashboard.storage.faults import Replaced
from dashboard.storage.schema import remembered

_SIGNATURE = "server"
IS_SIGNATURE = remembered.c.key == _SIGNATURE
GRACE_SECONDS = 2.0  # the lock of a process that has just ended may take a moment to go
_ADVISORY_KEY = int.from_bytes(b"Taktbord")
# With these, PostgreSQL notices within half a minute that the server's computer is gone.
_KEEPALIVES = (
    "SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3; "
    "SET tcp_user_timeout = 25000"
)


class SqliteLock:
    """The operating system's lock on a file beside the database. The file means nothing by itself."""

    def __init__(self, database_file: Path) -> None:
        self._database_file = database_file
        self._file = Path(f"{database_file.resolve()}.lock")
        self._lock = FileLock(self._file, mode=0o600, thread_local=False)

    def take(self) -> bool:
        """False if another process has it."""
        try:
            self._lock.acquire(timeout=GRACE_SECONDS)
        except Timeout:
            return False
        except OSError as error:
            raise Trouble(
                f"The lock {self._file} cannot be made ({error.strerror}). Check the permissions of it and its folder."
            ) from None
        give_to_owner_of(self._database_file, self._file)
        return True

    def renew(self) -> None:
        """It has no connection to lose."""

    def release(self) -> None:
        self._lock.release(force=True)


class PostgresLock:
    """An advisory lock, on a connection that does nothing else."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._connection: Connection | None = None
        self.backend = 0  # PostgreSQL's process for that connection

    def take(self) -> bool:
        """False if another process has it."""
        ends = time.monotonic() + GRACE_SECONDS
        while not self._try():
            if time.monotonic() >= ends:
                return False
            time.sleep(0.1)
        return True

    def renew(self) -> None:
        """Takes it again if its connection was lost. If that fails, the next call tries again."""
        if connection := self._connection:
            try:
                connection.exec_driver_sql("SELECT 1")
                return
            except exc.SQLAlchemyError:
                self.release()
        with suppress(exc.DBAPIError):
            self._try()

    def release(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            _end(connection)

    def _try(self) -> bool:
        connection = self._engine.connect().execution_options(isolation_level="AUTOCOMMIT")
        try:
            connection.exec_driver_sql(_KEEPALIVES)
            asked = f"SELECT pg_try_advisory_lock({_ADVISORY_KEY}), pg_backend_pid()"
            taken, self.backend = connection.exec_driver_sql(asked).one()
        except BaseException:
            _end(connection)
            raise
        if taken:
            self._connection = connection
        else:
            _end(connection)
        return bool(taken)


def _end(connection: Connection) -> None:
    """Merely closed, it would go back to the pool with its lock."""
    connection.invalidate()
    connection.close()


class Signature:
    """Says which server started last. A restore leaves it alone."""

    def __init__(self, connection: Connection) -> None:
        self._value = json.dumps({"id": uuid.uuid4().hex})
        if not connection.execute(update(remembered).where(IS_SIGNATURE).values(value=self._value)).rowcount:
            connection.execute(insert(remembered).values(key=_SIGNATURE, value=self._value))

    def check(self, connection: Connection, *, hold: bool) -> None:
        """With `hold`, no other server can sign until this transaction has ended."""
        query = select(remembered.c.value).where(IS_SIGNATURE)
        if connection.scalar(query.with_for_update(read=True) if hold else query) not in (None, self._value):
            raise Replaced
