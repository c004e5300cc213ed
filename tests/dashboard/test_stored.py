"""Databases and backups as released versions wrote them open whole, in SQLite and in PostgreSQL."""

import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, create_engine, delete, insert, select

from dashboard.installation import Services
from dashboard.service import effect_text, entry_text, log_replay
from dashboard.signals.store import SourceStore
from dashboard.storage import Database, packs
from dashboard.storage import database as databases
from dashboard.storage.backup import restore
from dashboard.storage.database import file_url
from dashboard.web import serving
from dashboard.web.serving import Options, prepared
from solver import load_case
from solver.timeline import Timeline
from tests.builders import ROOT, read

STORED = ROOT / "tests" / "stored"


def as_file(name, file):
    with closing(sqlite3.connect(file)) as old:
        old.executescript((STORED / f"{name}.sql").read_text(encoding="utf-8"))
    return file


def as_database(name, url, scratch):
    """PostgreSQL gets the tables of that revision from its migration, and the rows from the file."""
    if url.drivername == "sqlite":
        as_file(name, url.database)
        return
    source, target, tables = create_engine(file_url(as_file(name, scratch))), create_engine(url), MetaData()
    config = Config()
    config.set_main_option("script_location", str(Path(databases.__file__).with_name("migrations")))
    with source.connect() as reader, target.begin() as writer:
        config.attributes["connection"] = writer
        command.upgrade(config, name.split("-")[1])
        tables.reflect(reader)
        for table in tables.sorted_tables:
            writer.execute(delete(table))
            for row in reader.execute(select(table)).mappings():
                writer.execute(insert(table).values(**row))
    source.dispose()
    target.dispose()


@pytest.fixture(params=["in place", "as a backup"])
def stored(request, url, tmp_path):
    def stored(name):
        if request.param == "in place":
            as_database(name, url, tmp_path / "old.db")
        else:
            restore(as_file(name, tmp_path / "old.db"), url, tmp_path)
        return Database(url, data_dir=tmp_path)

    return stored


def has_all_of(old, new):
    """A later version may add keys."""
    if isinstance(old, dict):
        return all(has_all_of(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(has_all_of, old, new))
    assert new == (pytest.approx(old) if isinstance(old, float) else old)
    return True


def test_the_first_format(stored):
    with closing(Services(stored("database-0001"))) as services:
        log = services.store.log("test-line")
        situation = services.store.live(log).situation
        assert (situation.produced, situation.failed, situation.condition("m1").slowdown) == (6400, ["m2"], 0)
        assert (log.locked, situation.now) == (True, datetime(2025, 6, 24, 6))
        assert services.accounts.session_key("operator", "123456")
        assert list(services.store.logs.trials("test-line")) == ["Dearer energy"]


@pytest.mark.slow
def test_a_gateways_log_of_the_first_format_is_packed_and_keeps_its_numbers_and_answers(stored, monkeypatch, caplog):
    for module, name, value in (
        (packs, "BATCH", 8),
        (packs, "LOOSE", 0),
        (serving, "_MANY_BATCHES", 2),
        (log_replay, "STRIDE", 2),
        (log_replay, "MOST_RECENT", 3),
    ):
        monkeypatch.setattr(module, name, value)
    caplog.set_level("INFO", "dashboard")
    server, services = prepared(stored("database-0001-counts"), Options(), sign_in=False)
    with closing(services):
        services.store.wall = lambda: datetime(2025, 6, 6, 10)
        client, line = server.test_client(), "/api/v1/lines/ozyska"
        now = {"line": client.get(line).json} | {
            part: client.get(f"{line}/{part}").json for part in ("plan", "schedule")
        }
        then = read(STORED / "database-0001-counts.answers.json")
        then["schedule"][0] |= {"made": 184, "cumulative": 184}  # 0.1 shared out the hour's last count, not its first
        then["schedule"][1] |= {"made": 533}
        assert has_all_of(then, now)
        assert "Packing the old counts" in caplog.text and services.store.logs.batches_due("ozyska") == 0
        entries = services.store.logs.between("ozyska", 0, 99)
        assert [entry.number for entry in entries] == list(range(1, 71))
        said = entry_text(entries[40], services.store.log("ozyska").timeline.situation.line)
        assert said == "Counted 505 good units" and "per unit" in effect_text(
            entries[40], services.store.log("ozyska").line
        )
        assert services.store.log("ozyska").applied.changes == ()


def test_the_second_format_with_packs_a_checklist_a_rewind_and_a_source(stored):
    with closing(Services(stored("database-0002"))) as services:
        services.store.wall = lambda: datetime(2025, 6, 2, 10, 20)
        log, sources = services.store.log("rings"), SourceStore(services.database)
        situation = services.store.live(log).situation
        assert (situation.order.id, situation.working("m1"), situation.condition("m2").wear) == ("2", 1, 10)
        assert situation == Timeline(load_case(STORED / "case-1-shifts.json")).situation
        assert [entry.number for entry in services.store.logs.between("rings", 0, 99)] == list(range(1, 28))
        assert [(change.old.id, change.new.id, change.done.who) for change in log.applied.changes] == [
            ("1", "b", "Ann")
        ]
        [source] = sources.all()
        assert (source.source.count, source.checkpoint.has_counted) == ("plant/m2/parts", True)
        assert len(sources.stops("rings", 0, 2**31)) == 1 and services.remembered.get("tools/rings/m2")


def test_a_case_and_its_workbook_with_shifts_and_an_order_book():
    case = load_case(STORED / "case-1-shifts.json")
    assert load_case(STORED / "case-1-shifts.xlsx") == case
    assert {"stop", "extra", "scrap", "queue", "switch"} <= {event.type for event in case.events}
    assert (len(case.calendar.shifts), len(case.line.products), case.queue[0].weight) == (2, 2, 2)


def test_the_first_count_of_an_hour_comes_out_of_its_pack(stored, tmp_path):
    with closing(sqlite3.connect(as_file("database-0002", tmp_path / "seen.db"))) as old:
        first = min(number for (number,) in old.execute("SELECT first FROM packs"))
    with closing(Services(stored("database-0002"))) as services:
        assert first in [entry.number for entry in services.store.logs.events("rings", 1, 27, ())]
