"""An upgrade can be taken back, and a backup only reads."""

import shutil
import sqlite3
from contextlib import closing, contextmanager

import pytest
from sqlalchemy import MetaData, NullPool, create_engine, select

from dashboard import commands
from dashboard.errors import Trouble
from dashboard.storage import Database, Logs, back_up, copies, server_lock, upgrade
from dashboard.storage.backup import restore
from dashboard.storage.database import file_url
from dashboard.storage.revisions import newest_revision
from tests.dashboard.test_stored import as_database, as_file

RELEASED = ["0001", "0002"]
PASSWORD = "Zebra-7-Quartz"


@contextmanager
def connected(url):
    with create_engine(url, poolclass=NullPool).begin() as connection:
        yield connection


def contents(url):
    """Every row of every table, with the revision. Checkpoints are only a cache."""
    with connected(url) as connection:
        (tables := MetaData()).reflect(connection)
        rows = {
            name: {tuple(row) for row in connection.execute(select(table))} for name, table in tables.tables.items()
        }
    return rows | {"checkpoints": None}


def revision(url):
    return contents(url)["alembic_version"].pop()[0]


def text(url):
    return url.render_as_string(hide_password=False)


@pytest.fixture
def old(url, tmp_path):
    """Fills the database as a released version left it, and gives its contents."""

    def old(released="0002"):
        as_database(f"database-{released}", url, tmp_path / "stored.db")
        with connected(url) as connection:
            if url.drivername == "sqlite":
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            if released == "0002":
                connection.exec_driver_sql(f"""UPDATE sources SET secret = '{{"password": "{PASSWORD}"}}'""")
        return contents(url)

    return old


@pytest.mark.parametrize("released", RELEASED)
def test_a_private_copy_in_the_old_revision_is_kept_and_named(old, url, tmp_path, caplog, released):
    before = old(released)
    for _ in range(2):
        Database(url, "serve", data_dir=tmp_path).close()
    [copy] = tmp_path.glob("before-upgrade-*")
    assert (copy.stat().st_mode & 0o077, contents(file_url(copy)), revision(url)) == (0, before, newest_revision())
    assert str(copy) in caplog.text and ("in the clear" in caplog.text) == (released == "0002")


@pytest.mark.parametrize("command", ["token", "create_app", "restore"])
def test_every_way_to_an_upgrade_keeps_the_copy(old, url, tmp_path, command):
    before = old()
    if command == "token":
        commands.add_token("MES", data_dir=tmp_path, database=text(url))
    elif command == "restore":
        commands.restore(as_file("database-0001", tmp_path / "backup.db"), tmp_path, text(url))
    else:
        with pytest.raises(Trouble, match="--url"):
            commands.wsgi_app(tmp_path, text(url), "no address")
    assert [contents(file_url(copy)) for copy in tmp_path.glob("before-upgrade-*")] == [before]
    Database(url, "serve").close()  # none of them has left a lock


def test_without_a_copy_nothing_is_upgraded(old, url, tmp_path, monkeypatch):
    before = old()
    monkeypatch.setattr(copies, "UNFINISHED", "no such folder/")
    with pytest.raises(Trouble, match="not upgraded, because no copy"):
        Database(url, data_dir=tmp_path)
    assert contents(url) == before


def test_an_upgrade_that_fails_leaves_the_database_and_no_copy(old, url, tmp_path, monkeypatch):
    before, migrate = old(), upgrade.migrate
    monkeypatch.setattr(upgrade, "migrate", lambda *given: (migrate(*given), 1 / 0))
    with pytest.raises(Trouble, match="left as it is"):
        Database(url, data_dir=tmp_path)
    assert (contents(url), list(tmp_path.glob("before-upgrade-*"))) == (before, [])


@pytest.mark.parametrize("use", ["serve", "change"])
def test_nothing_is_upgraded_under_an_older_server(old, url, tmp_path, monkeypatch, use):
    before = old()
    monkeypatch.setattr(server_lock, "GRACE_SECONDS", 0)
    with connected(url) as older_server:
        older_server.exec_driver_sql("SELECT * FROM lines").all()
        with pytest.raises(Trouble, match="server of the older version"):
            Database(url, use, data_dir=tmp_path)
        commands.backup(tmp_path / "backup.db", tmp_path, text(url))
    assert contents(url) == contents(file_url(tmp_path / "backup.db")) == before


@pytest.mark.parametrize("released", RELEASED)
def test_a_backup_stays_in_its_revision(old, url, tmp_path, capsys, released):
    before = old(released)
    commands.backup(backup := tmp_path / "backup.db", tmp_path, text(url))
    assert contents(url) == contents(file_url(backup)) == before and not backup.stat().st_mode & 0o077
    assert ("in the clear" in capsys.readouterr().out) == (released == "0002")
    assert not (tmp_path / "secret.key").exists()


def test_a_backup_of_the_upgraded_database_has_no_password_in_the_clear(old, url, tmp_path):
    old()
    Database(url, data_dir=tmp_path).close()
    commands.backup(tmp_path / "backup.db", tmp_path, text(url))
    assert PASSWORD.encode() not in (tmp_path / "backup.db").read_bytes()


@pytest.mark.parametrize("upgraded", [False, True])
@pytest.mark.parametrize("killed", [False, True])
def test_a_backup_changes_no_byte(tmp_path, upgraded, killed):
    file, data = as_file("database-0001", tmp_path / "taktboard.db"), tmp_path / "50 % of #1?"
    if upgraded:
        Database(file_url(file), "scratch").close()
    with closing(sqlite3.connect(file, isolation_level=None)) as server:
        server.executescript("PRAGMA journal_mode=WAL; UPDATE trials SET who = 'the last to write'")
        if not killed:
            server.close()
        shutil.copytree(tmp_path, data, ignore=shutil.ignore_patterns(data.name, "*-shm"))

    def files():
        return {each.name: each.read_bytes() for each in data.glob("*.db*") if not each.name.endswith("-shm")}

    before = files()
    commands.backup(tmp_path / "backup.db", data)
    assert files() == before and ("taktboard.db-wal" in before) == killed
    assert contents(file_url(tmp_path / "backup.db"))["trials"].pop()[-1] == "the last to write"


def test_an_empty_postgres_is_not_backed_up_or_given_tables(postgres, tmp_path):
    with pytest.raises(Trouble, match="nothing to back up"):
        commands.backup(tmp_path / "backup.db", tmp_path, text(url := postgres()))
    assert list(contents(url)) == ["checkpoints"]


@pytest.mark.parametrize(
    ("damage", "place"),
    [
        ("lines SET created_at = '20.12.2026'", "lines.created_at"),
        ("entries SET recorded_at = 7", "entries.recorded_at"),
        ("entries SET who = CAST(x'ff' AS TEXT)", "entries.who"),
    ],
)
def test_a_value_that_cannot_be_read_is_named_and_a_restore_mends_it(services, tmp_path, damage, place):
    back_up(services.database, tmp_path / "good.db")
    with services.database.writing() as connection:
        connection.exec_driver_sql(f"UPDATE {damage}")
    with pytest.raises(Trouble, match=f"A value in {place} cannot be read"):
        back_up(services.database, tmp_path / "bad.db")
    assert restore(tmp_path / "good.db", file_url(services.database.file)).kept.exists()
    back_up(services.database, tmp_path / "bad.db")
    assert len(Logs(services.database).heads()) == 2
