import threading
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from dashboard import commands
from dashboard.storage import Database, Logs, Nightly
from dashboard.storage import nightly as nightlies
from dashboard.storage.database import file_url
from tests.dashboard.visitor import Visitor

NIGHT = datetime(2025, 6, 2, 2, 5)


@pytest.fixture
def nightly(tmp_path):
    return Nightly(tmp_path / "backups", keep=2)


def kept(nightly):
    return sorted(path.name for path in nightly.folder.glob("*"))


def test_one_is_made_each_night_and_the_last_few_are_kept(services, nightly):
    nightly.back_up_if_due(services.database, NIGHT - timedelta(hours=1))
    assert kept(nightly) == []
    (nightly.folder / "unfinished-backup-x").mkdir(parents=True)
    (nightly.folder / "mine.db").touch()
    for hours in (0, 1, 24, 55):
        nightly.back_up_if_due(services.database, NIGHT + timedelta(hours=hours))
    assert kept(nightly) == ["mine.db", "nightly-2025-06-03.db", "nightly-2025-06-04.db"]
    with closing(Database(file_url(nightly.folder / "nightly-2025-06-04.db"))) as backup:
        assert list(Logs(backup).heads()) == list(services.store.logs.heads())


def test_backups_dated_by_a_wrong_clock_do_not_push_out_the_new_ones(services, nightly):
    for days in (365, 366, 0, 1):
        nightly.back_up_if_due(services.database, NIGHT + timedelta(days))
    assert kept(nightly) == ["nightly-2025-06-02.db", "nightly-2025-06-03.db"]


def test_without_room_it_says_so_and_keeps_the_old_ones(services, nightly, monkeypatch, caplog):
    nightly.back_up_if_due(services.database, NIGHT)
    monkeypatch.setattr(nightlies.shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    nightly.back_up_if_due(services.database, NIGHT + timedelta(1))
    assert kept(nightly) == ["nightly-2025-06-02.db"] and "nightly backup failed" in caplog.text


def test_it_is_on_by_default_for_sqlite_alone(services, tmp_path):
    postgres = SimpleNamespace(file=None)
    assert commands._nightly(services.database, None) == Nightly(tmp_path / "backups", 7)
    assert commands._nightly(services.database, None, keep=0) is commands._nightly(postgres, None) is None
    assert commands._nightly(postgres, tmp_path, keep=3) == Nightly(tmp_path / "backups", 3)


def test_a_started_server_makes_it_by_itself(services, nightly, monkeypatch):
    monkeypatch.setattr(nightlies, "_LOOK_EVERY", 0.01)
    monkeypatch.setattr(nightlies, "FROM_HOUR", 0)
    made = threading.Event()
    monkeypatch.setattr(nightlies, "back_up", lambda *_: made.set())
    services.start(nightly)
    assert made.wait(60)


def test_it_says_whether_its_last_try_failed_whatever_the_fault(services, nightly, monkeypatch):
    assert nightly.failure is None
    with monkeypatch.context() as patch:
        patch.setattr(nightlies, "back_up", lambda *_: 1 / 0)
        nightly.back_up_if_due(services.database, NIGHT)
    assert "ZeroDivisionError" in nightly.failure
    nightly.back_up_if_due(services.database, NIGHT)
    restarted = Nightly(nightly.folder, nightly.keep)
    restarted.back_up_if_due(services.database, NIGHT)
    assert nightly.failure == restarted.failure == ""


@pytest.mark.parametrize("cause", ["folder", "value"])
def test_a_failure_shows_in_the_health_check_and_on_the_plant_page_until_it_is_mended(
    services, client, nightly, caplog, cause
):
    def set_created_at(value):
        with services.database.writing() as connection:
            connection.exec_driver_sql("UPDATE lines SET created_at = ?", (value,))

    services.nightly = nightly
    nightly.folder.touch() if cause == "folder" else set_created_at("20.12.2026")
    screen = Visitor(client, "/plant")
    nightly.back_up_if_due(services.database, NIGHT)
    reply, place = client.get("/health"), str(nightly.folder) if cause == "folder" else "lines.created_at"
    assert (reply.status_code, reply.json) == (200, {"status": "ok", "backup": "failed"})
    assert place in caplog.text and place in screen.refresh().text("lines")
    nightly.folder.unlink() if cause == "folder" else set_created_at("2026-12-20 00:00:00")
    nightly.back_up_if_due(services.database, NIGHT + timedelta(hours=22))  # it does not wait for 02:00
    assert client.get("/health").json == {"status": "ok"} and "backup" not in screen.refresh().text("lines")


def test_a_backup_that_hangs_is_overdue(services, client, nightly, monkeypatch):
    services.start(nightly)
    assert client.get("/health").json == {"status": "ok"}
    monkeypatch.setattr(nightlies, "time", SimpleNamespace(monotonic=lambda: time.monotonic() + 7200))
    assert client.get("/health").json == {"status": "ok", "backup": "overdue"}
    assert "overdue" in Visitor(client, "/plant").text("lines")
    [trouble] = services.alerts._survey._backup(nightly, 0)
    assert "overdue" in trouble.text[1]


def test_an_old_backup_that_cannot_be_deleted_fails_no_new_one(services, nightly, monkeypatch, caplog):
    def in_use(_):
        raise PermissionError(13, "In use")

    monkeypatch.setattr(Path, "unlink", in_use)
    for days in range(3):
        nightly.back_up_if_due(services.database, NIGHT + timedelta(days))
    assert (len(kept(nightly)), nightly.failure) == (3, "") and "stays for another night" in caplog.text
