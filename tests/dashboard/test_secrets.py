"""Secrets are encrypted in the database and its backups, with a key that lies apart."""

import sqlite3
from contextlib import closing

import pytest

from dashboard.errors import Trouble
from dashboard.installation import Services
from dashboard.signals import SourceKey
from dashboard.storage import Database, back_up, database_url
from dashboard.storage.backup import restore
from tests.dashboard.signals.floor import Floor

PASSWORD = "Zebra-7-Quartz"


@pytest.fixture
def floor(tmp_path):
    with closing(Floor(tmp_path / "old")) as floor:
        floor.connect("m2", username="reader", password=PASSWORD)
        yield floor


def files_with_the_password(folder):
    return [file.name for file in folder.rglob("*") if file.is_file() and PASSWORD.encode() in file.read_bytes()]


def link_in(folder):
    with closing(Services(Database(database_url(folder, None)))) as services:
        services.signals.load()
        return services.signals.link(SourceKey("rings", "m2"))


def test_no_file_holds_a_password_and_no_backup_the_key(floor, tmp_path):
    back_up(floor.services.database, tmp_path / "backup.db")
    key = floor.folder / "secret.key"
    assert (files_with_the_password(tmp_path), key.stat().st_mode & 0o077) == ([], 0)
    assert key.read_bytes() not in (tmp_path / "backup.db").read_bytes()
    assert link_in(floor.folder).source.password == PASSWORD


def test_a_password_that_was_stored_plainly_is_encrypted_and_leaves_no_trace(floor):
    floor.close()
    with closing(sqlite3.connect(floor.folder / "taktboard.db")) as file, file:
        file.execute("UPDATE sources SET secret = ?", (f'{{"password": "{PASSWORD}"}}',))
    assert files_with_the_password(floor.folder) == ["taktboard.db"]
    assert (link_in(floor.folder).source.password, files_with_the_password(floor.folder)) == (PASSWORD, [])


def test_a_restore_without_the_key_loses_only_the_secrets_until_the_key_is_brought(floor, tmp_path):
    back_up(floor.services.database, tmp_path / "backup.db")
    restored = restore(tmp_path / "backup.db", database_url(tmp_path / "new", None))
    assert restored.lost == ["the password or key of the source of m2 on line rings"]
    link = link_in(tmp_path / "new")
    assert (link.source.username, link.source.password, "enter it again" in link.problem) == ("reader", "", True)
    (tmp_path / "new" / "secret.key").write_bytes((floor.folder / "secret.key").read_bytes())
    assert link_in(tmp_path / "new").source.password == PASSWORD


def test_a_damaged_key_is_not_replaced(floor):
    (floor.folder / "secret.key").write_text("damaged")
    with pytest.raises(Trouble, match="is damaged"):
        floor.connect("m1", username="reader", password=PASSWORD)
    assert (floor.folder / "secret.key").read_text() == "damaged"
