"""Only one server works on a database."""

import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

from dashboard import commands, installation
from dashboard.errors import Trouble
from dashboard.installation import Services
from dashboard.storage import Accounts, Database, Remembered, Replaced, back_up, server_lock
from dashboard.storage.backup import restore
from tests.dashboard.test_upgrades import connected, contents, text
from tests.harness import APP, Server


@pytest.fixture
def refused(url, monkeypatch):
    def refused():
        with monkeypatch.context() as patch, pytest.raises(Trouble, match="Another Taktboard is running"):
            patch.setattr(server_lock, "GRACE_SECONDS", 0)
            commands.wsgi_app(database=text(url))
        return True

    return refused


def lose_the_lock(url):
    if url.drivername == "sqlite":
        return Path(f"{url.database}.lock").unlink()
    with connected(url) as connection:
        return connection.exec_driver_sql(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_locks WHERE locktype = 'advisory' "
            "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
        ).one()


def test_a_second_server_is_refused_and_writes_nothing_until_the_first_has_gone(url, refused):
    with closing(Database(url, "serve")):
        before = contents(url)
        assert refused() and contents(url) == before
    Database(url, "serve").close()


def test_commands_work_beside_a_server_and_no_restore_unseats_it(url, tmp_path):
    with closing(Database(url, "serve")) as earlier:
        back_up(earlier, tmp_path / "earlier.db")
    with closing(Database(url, "serve")) as server:
        commands.add_token("MES", database=text(url))
        commands.backup(tmp_path / "backup.db", database=text(url))
        assert len(Accounts(server).token_holders()) == 1
        restore(tmp_path / "earlier.db", url)
        server.keep_serving()
        Accounts(server).add_token("MES", "operator")


@pytest.mark.slow
@pytest.mark.parametrize("url", ["postgresql"], indirect=True)
def test_a_lock_that_was_lost_with_its_connection_is_taken_again(url, refused):
    with closing(Database(url, "serve")) as server:
        lose_the_lock(url)
        Remembered(server).put("meanwhile", {})
        server.keep_serving()
        assert refused()


def test_a_server_whose_place_was_taken_meanwhile_never_writes_again(url, monkeypatch):
    monkeypatch.setattr(installation, "KEEP_LOCK_EVERY_S", 0.01)
    with closing(Services(Database(url, "serve"))) as first:
        lose_the_lock(url)
        Database(url, "serve").close()
        with pytest.raises(Replaced):
            first.remembered.put("a count", {})
        first.start(None, when_replaced=(told := threading.Event()).set)
        assert told.wait(60) and first.signals._closing.is_set()
        with pytest.raises(Trouble, match="records nothing any more"):
            first.health.check()
        Database(url, "serve").close()


@pytest.mark.slow
def test_real_servers_exit_with_a_reason_and_a_kill_leaves_no_lock(url, tmp_path):
    with closing(Server(tmp_path, "--database", text(url))) as server:
        command = [sys.executable, APP, "serve", "--no-browser", "--port", "0", "--database", text(url)]
        second = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert second.returncode == 2 and "Another Taktboard is running" in second.stderr
        server.kill()
        server.start()
        assert server.call("/health") == {"status": "ok"}
        with connected(url) as connection:
            server_lock.Signature(connection)
        assert server.process.wait(120) == 2 and "records nothing any more" in server.errors()
