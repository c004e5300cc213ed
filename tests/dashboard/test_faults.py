"""What the server says, to people, to /health and to its log, when the database lets it down."""

import select
import socket
import stat
import threading
import uuid
from contextlib import closing, suppress
from pathlib import Path

import pytest
from sqlalchemy import create_engine
from sqlalchemy import event as engine_event

from dashboard.errors import Trouble
from dashboard.installation import Services
from dashboard.service import add_examples
from dashboard.storage import Database, database_file, database_url, health, place_of
from dashboard.storage import database as databases
from dashboard.storage.database import file_url
from dashboard.web.access import Access
from dashboard.web.server import build_server

COUNTS = "/api/v1/lines/bearing-rings/counts"


def test_a_locked_database_fails_the_health_check_until_it_is_free(url, monkeypatch, caplog):
    monkeypatch.setattr(databases, "BUSY_SECONDS", 0.05)
    monkeypatch.setattr(health, "_FRESH_SECONDS", 0)
    with closing(Services(Database(url))) as services:
        add_examples(services.store)
        client = build_server(services, Access()).test_client()
        with closing(Database(url)) as other, other.writing() as connection:
            connection.exec_driver_sql("UPDATE lines SET head = head")
            replies = [client.get("/health"), *(client.post(COUNTS, json={"produced": 1}) for _ in range(3))]
        assert all(reply.status_code == 503 and "locked" in reply.json["error"] for reply in replies)
        assert client.get("/health").status_code == 200
    assert [record.message[:26] for record in caplog.records] == [
        "Another program has locked",
        "The database works again.",
    ]


def test_a_full_disk_fails_the_health_check_and_is_logged(services, client, caplog):
    services.database.engine.dispose()
    engine_event.listen(
        services.database.engine, "connect", lambda opened, _: opened.execute("PRAGMA max_page_count=1")
    )
    statuses = [client.post(COUNTS, json={"produced": 1, "note": "x" * 2000}).status_code for _ in range(8)]
    assert statuses[-1] == client.get("/health").status_code == 503
    assert caplog.text.count("disk is full") == 1


def test_the_database_is_for_its_owner_alone(tmp_path):
    def modes():
        with closing(Database(database_url(tmp_path, None))) as database, database.reading() as connection:
            connection.exec_driver_sql("SELECT * FROM lines").all()
            return {stat.S_IMODE(file.stat().st_mode) for file in tmp_path.glob("taktboard.db*")}

    assert modes() == {0o600}
    (tmp_path / "taktboard.db").chmod(0o644)
    assert modes() == {0o600}


def test_an_empty_file_is_announced_and_a_new_one_is_not(tmp_path, caplog):
    Database(file_url(tmp_path / "new.db")).close()
    assert not caplog.text
    (tmp_path / "empty.db").touch()
    Database(file_url(tmp_path / "empty.db")).close()
    assert "empty.db is an empty file" in caplog.text and "taktboard restore" in caplog.text


def test_a_network_share_is_warned_of(tmp_path, monkeypatch, caplog):
    mounts = "/dev/sda1 / ext4 rw 0 0\n//nas/plant /mnt/the\\040plant cifs rw 0 0\n"
    kinds = [database_file.file_system_of(Path(file), mounts) for file in ("/mnt/the plant/a/b.db", "/mnt/b.db")]
    assert kinds == ["cifs", "ext4"]
    monkeypatch.setattr(database_file, "file_system_of", lambda *_: "cifs")
    Database(database_url(tmp_path, None)).close()
    assert "network share" in caplog.text


def test_a_message_names_the_database_without_its_password():
    address = database_url(None, "postgresql://ann:secret@localhost:5433/plant?password=secret")
    assert place_of(address) == "postgresql://ann@localhost:5433/plant"


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_postgres_must_hold_every_letter(postgres, encoding):
    with pytest.raises(Trouble, match=f"has the encoding {encoding}.*--encoding=UTF8"):
        Database(postgres(f"ENCODING '{encoding}' LOCALE 'C'"))


@pytest.mark.slow
def test_postgres_refusing_is_told_from_postgres_not_answering(postgres):
    address, user = postgres(), f"user_{uuid.uuid4().hex}"
    engine = create_engine(address, isolation_level="AUTOCOMMIT")
    with pytest.raises(Trouble, match=r"refused .*does not exist"):
        Database(address.set(username=user))
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE ROLE {user} LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC")
        try:
            for _ in ("while it is empty", "with the tables of another user"):
                with pytest.raises(Trouble, match="lacks a permission"):
                    Database(address.set(username=user))
                Database(address).close()
        finally:
            connection.exec_driver_sql(f"DROP ROLE {user}")
    engine.dispose()


class Relay:
    """Stands before the test's PostgreSQL, and can play one that is "down" or "frozen"."""

    def __init__(self, address):
        self.state, self._target = "up", (address.host, address.port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = address.set(host="127.0.0.1", port=self._listener.getsockname()[1])
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._pass_on, args=(self._listener.accept()[0],), daemon=True).start()

    def _pass_on(self, near):
        with suppress(OSError), near, socket.create_connection(self._target) as far:
            while True:
                for ready in select.select([near, far], [], [])[0]:
                    if not (data := ready.recv(65536)) or self.state == "down":
                        return
                    if self.state == "up":
                        (far if ready is near else near).sendall(data)


@pytest.mark.slow
@pytest.mark.parametrize("state", ["down", "frozen"])
def test_postgres_that_is_away_gives_plain_refusals_and_is_found_again(postgres, monkeypatch, caplog, state):
    with closing(Relay(postgres())) as relay, closing(Services(Database(relay.address))) as services:
        add_examples(services.store)
        services.accounts.add("Ann", "operator", "123456")
        client = build_server(services, Access(sign_in=True)).test_client()
        client.post("/sign-in", data={"name": "Ann", "password": "123456"})
        with monkeypatch.context() as patch:
            patch.setattr("dashboard.storage.postgres.SILENT_SECONDS", 0.2)
            patch.setattr(health, "BUSY_SECONDS", 0)
            relay.state = state
            for path in ("/health", "/", "/sign-in"):
                reply = client.get(path)
                assert reply.status_code == 503 and "did not answer" in reply.text, path
                assert path != "/health" or "127.0.0.1" not in reply.text
        relay.state = "up"
        services.health._probe.join()
        assert [client.get(path).status_code for path in ("/health", "/")] == [200, 200]
    assert "did not answer" in caplog.text and "works again" in caplog.text
